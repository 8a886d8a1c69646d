package ipm

import (
	"fmt"
	"os"
	"strconv"
)

func env(name string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("IPM_"+name), 64); err == nil {
		return v
	}
	return d
}

var debug = env("DEBUG", 0) > 0

func debugf(format string, args ...any) {
	if debug {
		fmt.Printf(format, args...)
	}
}

func (m *method) dump() {
	if env("DUMP", 0) == 0 {
		return
	}
	f := m.form
	for unknown, k := range m.factor.Position {
		if (unknown < 60 || unknown%97 == 0 || f.tree.owner[unknown] == 0) && f.source[unknown] >= 0 {
			name := f.p.ColName
			if unknown >= f.cols {
				name = f.p.RowName
			}
			un := float64(m.unit[k])
			fmt.Printf("%-40s unit %.0e u %.1e s %.1e r %.0e\n", name(int(f.source[unknown])), un, m.u[k]/un, m.s[k]/un, m.r[k]/un)
		}
	}
}
