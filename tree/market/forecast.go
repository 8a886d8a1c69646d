package market

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// A condition says that Y(to) - Y(from) = target for one factor Y or, unless it
// is relative, that Y(to) = target.
type condition struct {
	factor, anchor   int // places in the state
	from, to, target float64
	relative         bool
}

func (m *Process) condition(f Forecast, factor, anchor int) condition {
	c := condition{factor: factor, anchor: anchor, from: f.From, to: f.To, target: f.Value, relative: f.Kind != Level}
	switch {
	case f.Kind == Return:
		c.target = math.Log1p(f.Value)
	case f.Kind == Level && factor >= m.yields:
		c.target = math.Log(f.Value)
	}
	return c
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

// requireIndependent refuses a condition that the model, or the earlier ones, already decide.
func (l *law) requireIndependent(key string, conditions []condition) error {
	var faults fault.List
	ahead, _ := l.outlook(conditions, 0)
	covariances := l.covariances(ahead, ahead)
	for k, row := range correlation.InverseCholesky(covariances) {
		key := fmt.Sprint(key, ".", k)
		if faults.Require(covariances[k][k] > 0, key, "this factor has no volatility, so it cannot be made to move; give it one, or change its theta") {
			faults.Require(row[k] != 0, key, "the entries before this one already fix its value, so it repeats or contradicts them; remove one")
		}
	}
	return faults.Err()
}

// distance returns how many standard deviations the conditions lie from the
// mean, taken together: their Mahalanobis distance.
func (m *Process) distance(conditions []condition) float64 {
	state := make([]float64, m.layout.StateSize)
	copy(state, m.start)
	setAnchors(state, m.opening(0))
	ahead, gaps := m.outlook(conditions, 0)
	misses := make([]float64, len(gaps))
	for k, g := range gaps {
		misses[k] = g.at(state)
	}
	distance := 0.0
	for _, row := range correlation.InverseCholesky(m.covariances(ahead, ahead)) {
		distance = math.Hypot(distance, floats.Dot(row, misses))
	}
	return distance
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
