package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// implausible is the distance from the mean, in standard deviations for each
// forecast, beyond which a slip in typing is the likelier cause.
const implausible = 4

// describe adds the notes on the bond indices, forecasts and crashes.
func (m *Process) describe(c Config) {
	note := func(format string, args ...any) { m.notes = append(m.notes, fmt.Sprintf(format, args...)) }
	for _, b := range c.BondIndices {
		if longest, last := slices.Max(b.Maturities), slices.Max(m.curve.maturities); longest > last {
			note("The bond index %s holds bonds of %s, beyond the longest yield; the curve is taken to be flat from %s.", b.Name, units.FormatTime(longest), units.FormatTime(last))
		}
	}
	if len(c.Forecasts) > 0 {
		distance, caution := m.distance(m.given), ""
		if distance > implausible*math.Sqrt(float64(len(m.given))) {
			caution = ", so the moves that it implies for other factors may be extreme: check its units, and that it agrees with the correlations"
		}
		note("The forecast is that %s. That is %.1f standard deviations from what the model expects%s.", c.inWords(c.Forecasts), distance, caution)
	}
	for i, crash := range c.Crashes {
		name := ""
		if crash.Name != "" {
			name = " (" + crash.Name + ")"
		}
		note("Crash %d%s is added with probability %s: %s.", i+1, name, units.FormatRate(crash.Probability), c.inWords(crash.Moves))
	}
}

func (c Config) inWords(forecasts []Forecast) string {
	clauses := make([]string, len(forecasts))
	for i, f := range forecasts {
		figure, from, to := units.FormatRate(f.Value), "today", units.FormatTime(f.To)
		if f.From > 0 {
			from = units.FormatTime(f.From)
		}
		switch {
		case f.Kind != Level:
			clauses[i] = fmt.Sprintf("%s has a %s of %s from %s to %s", f.Factor, strings.ReplaceAll(string(f.Kind), "_", " "), figure, from, to)
		case slices.Index(c.Factors(), f.Factor) < len(c.Yields):
			clauses[i] = fmt.Sprintf("%s stands at %s in %s", f.Factor, figure, to)
		default:
			clauses[i] = fmt.Sprintf("%s stands at %g in %s", f.Factor, f.Value, to)
		}
	}
	return strings.Join(clauses, ", and ")
}
