package calibrate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

// forwardMoves follows each forward rate over each step of a history. It is the
// same rate before and after, one step nearer to its reset.
type forwardMoves struct {
	// before and after have a row for each step, and a column for each time to reset.
	before, after [][]float64
	// rows holds the row of the history at which each step ends.
	rows []int
	// lowest is the lowest of all these rates, and of today's.
	lowest float64
}

func newForwardMoves(ctx context.Context, history *series.Series, today *curve.Curve, o LMMOptions) (*forwardMoves, error) {
	const fewestChanges, rounding = 12, 1e-6
	columns := history.Columns
	if o.Equity != nil {
		columns = columns[:len(columns)-1]
	}
	yields, err := oneCurve(columns, o.Quoting, flagRemedies)
	if err != nil {
		return nil, err
	}
	longest := slices.Max(today.Maturities())
	rates := int(longest/o.Tenor+rounding) - 1
	if rates < o.Factors {
		return nil, fault.Setting("--factors", "a curve to %s has %d moving forward rates, too few for %d factors; give longer maturities, a shorter tenor or fewer factors",
			units.FormatTime(longest), max(rates, 0), o.Factors)
	}
	m := &forwardMoves{lowest: math.Inf(1)}
	var previous *curve.Curve
	for row := range history.Len() {
		next, err := yields.curveOn(history, row)
		if err != nil {
			return nil, err
		}
		if row > 0 && history.Follows(row) {
			m.before = append(m.before, m.forwards(previous, o.Tenor, o.Tenor, rates))
			m.after, m.rows = append(m.after, m.forwards(next, o.Tenor-history.Step(), o.Tenor, rates)), append(m.rows, row)
		}
		if previous = next; ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	m.forwards(today, 0, o.Tenor, rates+1)
	if len(m.rows) < max(fewestChanges, o.Factors+2) {
		return nil, fault.Errorf("the history has %d changes from one row to the next; give at least %d", len(m.rows), max(fewestChanges, o.Factors+2))
	}
	return m, nil
}

// curveOn returns the curve of one row of the history that t's columns come from.
func (t *termStructure) curveOn(history *series.Series, row int) (*curve.Curve, error) {
	c, err := t.quoting.curve(t.quotes(row))
	if err != nil {
		return nil, fault.Place{File: t.columns[0].File, Spot: units.FormatDate(history.Dates[row])}.Errorf("%v", err)
	}
	return c, nil
}

// forwards returns some consecutive forward rates, and keeps track of the lowest.
func (m *forwardMoves) forwards(c *curve.Curve, first, tenor float64, count int) []float64 {
	rates := make([]float64, count)
	for k := range rates {
		reset := first + float64(k)*tenor
		rates[k] = c.Forward(reset, reset+tenor, curve.Simple)
		m.lowest = min(m.lowest, rates[k])
	}
	return rates
}

// logChanges returns those of the displaced rates, with a row for each step.
func (m *forwardMoves) logChanges(displacement float64) *mat.Dense {
	changes := mat.NewDense(len(m.before), len(m.before[0]), nil)
	changes.Apply(func(step, k int, _ float64) float64 {
		return math.Log((m.after[step][k] + displacement) / (m.before[step][k] + displacement))
	}, changes)
	return changes
}

// displacement checks the one given, or else returns the likeliest of a grid.
// A small one makes moves grow with the level of rates, and a large one does not.
func (m *forwardMoves) displacement(given *float64) (float64, error) {
	const spacing, steps, clearance = 0.005, 20, 0.001
	if given != nil {
		if !(*given >= 0 && *given < 1 && m.lowest+*given > 0) {
			return 0, fault.Setting("--displacement", "found %s, and forward rates fall to %.3g%%; give one of 0 or more that lifts them well above 0, or leave it to be estimated",
				units.FormatRate(*given), 100*m.lowest)
		}
		return *given, nil
	}
	best, highest := math.NaN(), math.Inf(-1)
	for step := range steps + 1 {
		if d := spacing * float64(step); m.lowest+d > clearance {
			if likelihood := m.logLikelihood(d); likelihood > highest {
				best, highest = d, likelihood
			}
		}
	}
	if math.IsNaN(best) {
		return 0, fault.Errorf("forward rates fall to %.3g%%, which no market has seen; check the yields and their unit", 100*m.lowest)
	}
	return best, nil
}

// logLikelihood is that of each rate's own moves, up to a constant, if its
// displaced logarithm has normal changes. The second term is the Jacobian.
func (m *forwardMoves) logLikelihood(displacement float64) float64 {
	changes, sum := m.logChanges(displacement), 0.0
	for k := range m.before[0] {
		sum -= float64(len(m.rows)) * math.Log(stat.StdDev(mat.Col(nil, k, changes), nil))
		for _, after := range m.after {
			sum -= math.Log(after[k] + displacement)
		}
	}
	return sum
}
