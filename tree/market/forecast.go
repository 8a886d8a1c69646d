package market

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/tree/internal/forecast"
)

func (c Config) views() forecast.Views {
	names := c.Factors()
	v := forecast.Views{Forecasts: forecast.List(c.Forecasts), Factors: names, Classify: func(factor string) (isYield, known bool) {
		k := slices.Index(names, factor)
		return k < len(c.Yields), k >= 0
	}}
	for _, crash := range c.Crashes {
		v.Crashes = append(v.Crashes, forecast.Crash{Name: crash.Name, Probability: crash.Probability, Moves: forecast.List(crash.Moves)})
	}
	return v
}

// A condition says that Y(to) - Y(from) = target for one factor Y or, unless it
// is relative, that Y(to) = target.
type condition struct {
	factor, anchor   int // places in the state
	from, to, target float64
	relative         bool
}

func (m *Process) condition(f forecast.Forecast, factor, anchor int) condition {
	return condition{factor: factor, anchor: anchor, from: f.From, to: f.To, target: f.Target(factor < m.yields), relative: f.Kind != forecast.Level}
}

// ahead returns the part of the condition's quantity that is still to come.
func (c condition) ahead(now float64) []term {
	terms := []term{{c.factor, c.to - now, 1}}
	if c.relative && c.from > now+sameTime {
		terms = append(terms, term{c.factor, c.from - now, -1})
	}
	return terms
}

// A gap is by how much a condition would be missed, on average, if the factors
// ran on freely from some state.
type gap struct {
	factor, anchor int
	slope, offset  float64
}

func (g gap) at(state []float64) float64 { return g.offset + state[g.anchor] - g.slope*state[g.factor] }

// outlook returns what is still to come of each condition that has not yet been met, and its gap.
func (l *law) outlook(conditions []condition, now float64) (ahead [][]term, gaps []gap) {
	for _, c := range conditions {
		if c.to <= now+sameTime {
			continue
		}
		terms, g := c.ahead(now), gap{factor: c.factor, anchor: c.anchor, offset: c.target}
		for _, t := range terms {
			slope, offset := l.expected(t.factor, t.after)
			g.slope, g.offset = g.slope+t.weight*slope, g.offset-t.weight*offset
		}
		ahead, gaps = append(ahead, terms), append(gaps, g)
	}
	return ahead, gaps
}

// surprises returns the covariances of some conditions, and how far each lies from its mean, as seen today.
func (m *Process) surprises(conditions []condition) (covariances [][]float64, misses []float64) {
	state := make([]float64, m.layout.StateSize)
	copy(state, m.start)
	setAnchors(state, m.opening(0))
	ahead, gaps := m.outlook(conditions, 0)
	misses = make([]float64, len(gaps))
	for k, g := range gaps {
		misses[k] = g.at(state)
	}
	return m.covariances(ahead, ahead), misses
}

// opening returns the relative windows that open at a time.
func (m *Process) opening(now float64) []condition {
	var windows []condition
	for _, c := range m.windows {
		if c.relative && math.Abs(c.from-now) <= sameTime {
			windows = append(windows, c)
		}
	}
	return windows
}

func setAnchors(state []float64, opening []condition) {
	for _, c := range opening {
		state[c.anchor] = state[c.factor]
	}
}
