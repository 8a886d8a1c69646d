package solutionfile

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"Model status\nOptimal\n# Primal solution values\nObjective -36\n# Columns 1\nx 2\n# Dual solution values\n# Rows 1\nfirst 0\n",
		"Model status\nOptimal\n# Primal solution values\nObjective 36\n# Columns -2\nC1 2 0\nC2 6 1\n",
		"Optimal - objective value -30\n 0 first 0 0\n 1 second 12 -2.5\n 1 x 6 0\n",
		"s bas 3 3 f f -36\ni 1 b 2 0\nj 1 b 2 0\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		l, err := parse("model.sol", text)
		if err != nil && !fault.Is(err) {
			t.Fatalf("the error is not a fault: %v", err)
		}
		for i := 0; err == nil && i < len(l.columns); i++ {
			if e := l.columns[i]; e.index < 0 || math.IsNaN(e.value) {
				t.Fatalf("read the column %+v", e)
			}
		}
	})
}
