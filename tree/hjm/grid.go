package hjm

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/tree/internal/years"
)

// step is one step of the scheme.
type step struct {
	// noiseAt is the time to which the curve is rolled before the noise.
	noiseAt, end float64
	// trading is the years of volatility in the step.
	trading float64
}

// steps cuts the time between dates into equal steps.
func (c *Config) steps() []step {
	var steps []step
	start, traded := 0.0, 0.0
	for i, end := range c.Dates {
		trading := end - traded
		if c.TradingTimes != nil {
			trading = c.TradingTimes[i] - traded
		}
		count := max(math.Ceil((end-start-years.Instant)/c.maxStep()), 1)
		length := (end - start) / count
		for k := count - 1; k >= 0; k-- {
			s := step{end: end - k*length, trading: trading / count}
			s.noiseAt = s.end - length*c.rollAfterNoise(s.trading)
			steps = append(steps, s)
		}
		start, traded = end, traded+trading
	}
	return steps
}

// rollAfterNoise returns the share of a step that follows its noise. A past
// move is measured at the end of its row, so the middle of a step of n rows is
// the mean of their n ends.
func (c *Config) rollAfterNoise(trading float64) float64 {
	if c.Scheme == Euler {
		return 0
	}
	return max(1-c.Spacing/trading, 0) / 2
}

// grid holds, in order, today and the dates at which a currency's curve is
// kept. They are all that a price depends on, so no price is interpolated.
type grid []float64

// newGrid also has the history's maturities as seen from the first date and
// the last, which carry the shape of the curve and give its yields exactly there.
func newGrid(steps []step, dates, maturities []float64, bonds []Bond) grid {
	times := []float64{0}
	for _, s := range steps {
		times = append(times, s.noiseAt, s.end)
	}
	for _, b := range bonds {
		times = append(times, b.Times...)
	}
	for _, maturity := range maturities {
		times = append(times, dates[0]+maturity, dates[len(dates)-1]+maturity)
	}
	slices.Sort(times)
	g := grid{0}
	for _, t := range times {
		if t > g[len(g)-1]+years.Instant {
			g = append(g, t)
		}
	}
	return g
}

// index returns the place of a time that is on the grid.
func (g grid) index(t float64) int {
	j, _ := slices.BinarySearch(g, t-years.Instant)
	return j
}

// locate returns the stretch, from knot k to knot k+1, that holds x or ends
// nearest to it, and how far along it x lies. Knot 0 is 0, and knots lists the others.
func locate(knots []float64, x float64) (k int, share float64) {
	k, _ = slices.BinarySearch(knots[:len(knots)-1], x)
	from := 0.0
	if k > 0 {
		from = knots[k-1]
	}
	return k, (x - from) / (knots[k] - from)
}
