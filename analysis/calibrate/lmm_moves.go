package calibrate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

// forwardMoves follows each forward rate over each step of a history. It is the
// same rate before and after, one step nearer to its reset.
type forwardMoves struct {
	// before and after have a row for each step, and a column for each time to reset.
	before, after [][]float64
	// lowest is the lowest of all these rates, and of today's.
	lowest float64
}

func newForwardMoves(ctx context.Context, history *series.Series, today *curve.Curve, in lmmInput) (*forwardMoves, error) {
	const rounding = 1e-6
	factors := cmp.Or(in.Factors, defaultFactors)
	columns := history.Columns
	if in.index != nil {
		columns = columns[:len(columns)-1]
	}
	yields, err := quoted.OneCurve(columns, in.convention, quoted.ByFlags)
	if err != nil {
		return nil, err
	}
	longest := slices.Max(today.Maturities())
	rates := int(longest/in.Tenor+rounding) - 1
	if rates < max(in.Factors, 1) {
		return nil, fault.Setting("--factors", "a curve to %s has %d moving forward rates, too few for %d factors; give longer maturities, a shorter tenor or fewer factors",
			units.FormatTime(longest), max(rates, 0), factors)
	}
	m := &forwardMoves{lowest: math.Inf(1)}
	var previous *curve.Curve
	for row := range history.Len() {
		next, err := quotesIn(yields, row).curve()
		if err != nil {
			return nil, yields.Locate(history.Dates[row], err)
		}
		if history.Follows(row) {
			m.before = append(m.before, m.forwards(previous, in.Tenor, in.Tenor, rates))
			m.after = append(m.after, m.forwards(next, in.Tenor-history.Step(), in.Tenor, rates))
		}
		if previous = next; ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	m.forwards(today, 0, in.Tenor, rates+1)
	return m, history.RequireSteps(max(fewestChanges, factors+2))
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

// displacement checks the one given, or else returns the likeliest multiple of 0.5%.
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
		return 0, fault.Errorf("forward rates fall to %.3g%%, which is too low to be plausible; check the yields and their unit", 100*m.lowest)
	}
	return best, nil
}

// logLikelihood is that of each rate's own moves, up to a constant, if its
// displaced logarithm has normal changes. The second term is the Jacobian.
func (m *forwardMoves) logLikelihood(displacement float64) float64 {
	changes, sum := m.logChanges(displacement), 0.0
	for k := range m.before[0] {
		sum -= float64(len(m.after)) * math.Log(stat.StdDev(mat.Col(nil, k, changes), nil))
		for _, after := range m.after {
			sum -= math.Log(after[k] + displacement)
		}
	}
	return sum
}
