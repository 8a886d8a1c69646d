package hjm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/moments"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/scratch"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// stepper takes the model from one date to a later one, in one or more steps.
type stepper struct {
	*valuer
	steps []step
	// ahead holds, for each step and market, the part of the curve that the step moves.
	ahead [][]liveCurve
	// shares holds the root of each step's share of the trading time.
	shares []float64

	// The rest is scratch space: a family's draws, vectors over the directions,
	// the noise at the knots and at the live dates, and a state.
	totals, bridges, tilts, clocks []float64
	motion, own, tilted            []float64
	atKnots, shock, central        []float64
}

// liveCurve is the dates of a grid from the time of a step's noise onwards.
type liveCurve struct {
	first    int
	left     []float64
	exposure []blend
	variance []float64
}

// Stepper implements [tree.Process]. What it returns is a [tree.Expecter].
func (p *Process) Stepper(from, to float64) (tree.Stepper, error) {
	endingAt := func(t float64) int {
		return slices.IndexFunc(p.steps, func(s step) bool { return math.Abs(s.end-t) <= years.Instant })
	}
	before, last := endingAt(from), endingAt(to)
	if from != 0 && before < 0 || last <= before {
		return nil, fault.Setting("dates", "the model has no step from %.6g to %.6g years; use its own dates, at least a minute apart", from, to)
	}
	s := &stepper{
		valuer: p.newValuer(from, to), steps: p.steps[before+1 : last+1],
		motion: make([]float64, p.rank), own: make([]float64, p.rank), tilted: make([]float64, p.rank),
	}
	for _, step := range s.steps {
		curves := make([]liveCurve, len(p.markets))
		for k := range curves {
			curves[k] = p.liveCurve(&p.markets[k], step.noiseAt)
		}
		s.ahead, s.shares = append(s.ahead, curves), append(s.shares, math.Sqrt(step.trading))
	}
	floats.Scale(1/floats.Norm(s.shares, 2), s.shares)
	return s, nil
}

func (p *Process) liveCurve(m *market, now float64) liveCurve {
	c := liveCurve{first: m.grid.index(now)}
	c.left = slices.Clone(m.grid[c.first:])
	floats.AddConst(-c.left[0], c.left)
	c.exposure = p.dynamics.exposure(m.knots, c.left)
	c.variance = m.variances(c.exposure)
	return c
}

// variances returns the yearly variance of each blend.
func (m *market) variances(exposure []blend) []float64 {
	variances, vector := make([]float64, len(exposure)), make([]float64, len(m.exchange))
	for j := range exposure {
		m.volatility(&exposure[j], vector)
		variances[j] = floats.Dot(vector, vector)
	}
	return variances
}

// Branch implements [tree.Stepper].
func (s *stepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	steps := len(s.steps)
	s.draw(draws, len(children))
	for c := range children {
		state, normals := children[c].State, s.increments(c)
		copy(state, parent.State)
		for i := range steps {
			elapsed := s.clocks[i*len(children)+c]
			floats.ScaleTo(s.motion, math.Sqrt(elapsed), normals[i*s.rank:(i+1)*s.rank])
			floats.AddScaled(s.motion, elapsed, s.premium)
			s.advance(state, i, elapsed, s.tilts[c*steps+i])
		}
		s.describe(&children[c])
	}
}

// draw makes all the random numbers of a family.
func (s *stepper) draw(draws *tree.Draws, children int) {
	normals := func(z []float64, dimension int) []float64 {
		z = scratch.Resize(z, children*dimension)
		draws.Normals(z, dimension)
		return z
	}
	steps := len(s.steps)
	s.totals, s.tilts = normals(s.totals, s.rank), normals(s.tilts, steps)
	if steps > 1 {
		s.bridges = normals(s.bridges, steps*s.rank)
	}
	s.clocks = scratch.Resize(s.clocks, steps*children)
	for i, step := range s.steps {
		s.drawClocks(draws, step.trading, s.clocks[i*children:(i+1)*children])
	}
}

// drawClocks gives each child the time that a gamma process runs in a step.
// The drift follows the same clock, so that prices stay martingales.
func (s *stepper) drawClocks(draws *tree.Draws, trading float64, clocks []float64) {
	const least = 1e-100 // keeps a matched family's sum above 0
	for c := range clocks {
		if clocks[c] = trading; s.clockScale > 0 {
			clocks[c] = least + distuv.Gamma{Alpha: trading / s.clockScale, Beta: 1 / s.clockScale, Src: draws.Rand()}.Rand()
		}
	}
	if draws.Matched() {
		moments.MatchMean(trading, len(clocks), func(c int) (*float64, float64) { return &clocks[c], 1 / float64(len(clocks)) })
	}
}

// increments returns a child's standard normals for each step, as a Brownian
// bridge to its totals, which are the draws that a matched tree matches best.
func (s *stepper) increments(child int) []float64 {
	total, size := s.totals[child*s.rank:(child+1)*s.rank], len(s.steps)*s.rank
	if len(s.steps) == 1 {
		return total
	}
	bridge := s.bridges[child*size : (child+1)*size]
	for i, share := range s.shares {
		floats.AddScaled(total, -share, bridge[i*s.rank:(i+1)*s.rank])
	}
	for i, share := range s.shares {
		floats.AddScaled(bridge[i*s.rank:(i+1)*s.rank], share, total)
	}
	return bridge
}

// advance applies the Brownian motion of one step to every market. A foreign
// curve is free of arbitrage under its own measure, whose Brownian motion lags
// the home one by the exchange rate's volatility: that is the quanto drift.
func (s *stepper) advance(state []float64, step int, elapsed, tilt float64) {
	for k := range s.markets {
		m, live := &s.markets[k], &s.ahead[step][k]
		logAccount, curve := m.split(state)
		curve = curve[live.first:]
		*logAccount += floats.Dot(m.exchange, s.motion) - floats.Dot(m.exchange, m.exchange)*elapsed/2

		floats.AddScaledTo(s.own, s.motion, -elapsed, m.exchange)
		if j := s.dynamics.tilt(curve, tilt); j >= 0 {
			m.volatility(&live.exposure[j], s.tilted)
			floats.AddScaled(s.own, elapsed, s.tilted)
		}
		s.dynamics.diffuse(curve, noise{live.left, s.shockFrom(m, live, s.own), live.variance, elapsed})
	}
}

// shockFrom returns the noise on each live date from a motion in all directions.
func (s *stepper) shockFrom(m *market, live *liveCurve, motion []float64) []float64 {
	s.atKnots, s.shock = scratch.Resize(s.atKnots, len(m.directions)), scratch.Resize(s.shock, len(live.exposure))
	for knot, direction := range m.directions {
		s.atKnots[knot] = floats.Dot(direction, motion)
	}
	for j := range s.shock {
		s.shock[j] = live.exposure[j].of(s.atKnots)
	}
	return s.shock
}
