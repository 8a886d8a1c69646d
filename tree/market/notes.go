package market

import (
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// describe adds the notes on the bond indices, forecasts and crashes.
func (m *Process) describe(c Config) {
	note := func(format string, args ...any) { m.notes = append(m.notes, fmt.Sprintf(format, args...)) }
	for _, b := range c.BondIndices {
		if longest, last := slices.Max(b.Maturities), slices.Max(m.curve.maturities); longest > last {
			note("The bond index %s holds bonds of %s, beyond the longest yield; the curve is taken to be flat from %s.", b.Name, units.FormatTime(longest), units.FormatTime(last))
		}
	}
	m.notes = append(m.notes, c.views().Notes(m.surprises(m.given))...)
}
