package allocation

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/modeling"
)

// Building and solving take about these many bytes for each row, and for each entry.
const bytesPerRow, bytesPerEntry = 300, 40

// isChanceConstraint reports whether a limit on a figure depends only on which
// scenarios fall short. They are the same under every definition of return, and
// each needs a binary.
func (f Figure) isChanceConstraint() bool {
	return f.Measure == ShortfallProbability || f.Measure == VaR
}

// exact reports whether the method Exact can limit a figure.
func (f Figure) exact() bool {
	return f.isChanceConstraint() || f.Return.linear() && f.Measure != StandardDeviation && f.Measure != Semivariance
}

// chance restates a chance constraint as P(R < below) <= probability.
func (l Limit) chance() (below, probability float64) {
	if l.Measure == VaR {
		return -l.Bound, 1 - l.Confidence
	}
	return l.Below, l.Bound
}

// exactSize returns the most rows and binaries that the method Exact would need.
func (p *Program) exactSize() (rows, binaries int) {
	for _, r := range p.requirements {
		scenarios := len(p.scenarios.of(r.Scenarios).Probabilities(r.stage))
		if r.Measure != ExpectedReturn {
			rows += scenarios
		}
		if r.isChanceConstraint() {
			binaries += scenarios
		}
	}
	return rows, binaries
}

func (m *Model) stateExactly(ctx context.Context, g growth, requirements []requirement) (err error) {
	rows, _ := m.program.exactSize()
	bytes := float64(rows) * (bytesPerRow + bytesPerEntry*float64(len(g)))
	if err := memory.Require(bytes, "optimise.method", "the exact model", "use method: cuts, or fewer scenarios"); err != nil {
		return err
	}
	lp := m.invest()
	lp.Maximize(m.scenarioModel(lp, g, m.program.objective()).expectedReturn())
	for _, r := range requirements {
		switch s := m.scenarioModel(lp, g, r); r.Measure {
		case ExpectedReturn:
			s.linking.Constrain("expected_return", s.expectedReturn().AtLeast(r.Bound))
		case MeanShortfall:
			s.limitMeanShortfall()
		case CVaR:
			s.limitCVaR()
		default:
			s.limitChance()
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	m.Problem, err = lp.Compile()
	return err
}

// scenarioModel states one requirement, scenario by scenario.
type scenarioModel struct {
	requirement
	lp            *modeling.Model
	linking       modeling.Scope
	choices       []choice
	weights       []modeling.Var
	values        [][]float64
	probabilities []float64
	firstNode     int
}

func (m *Model) scenarioModel(lp *modeling.Model, g growth, r requirement) *scenarioModel {
	s := &scenarioModel{requirement: r, lp: lp, linking: r.label(lp.Scope), choices: m.program.choices, weights: m.columns}
	s.values, s.probabilities = g.at(r)
	s.firstNode, _ = m.program.scenarios.of(r.Scenarios).Stage(r.stage)
	return s
}

func (s *scenarioModel) scope(scenario int) modeling.Scope {
	return s.label(s.lp.At(s.firstNode + scenario))
}

// valuesIn returns the value of each choice in a scenario.
func (s *scenarioModel) valuesIn(scenario int) []float64 {
	values := make([]float64, len(s.values))
	for k := range values {
		values[k] = s.values[k][scenario]
	}
	return values
}

// returnOf returns the portfolio's return, which is linear, if its choices have these values.
func (s *scenarioModel) returnOf(values []float64) *modeling.Expr {
	return modeling.Dot(values, s.weights).AddConstant(-1).Scale(s.Return.slope(1, s.time))
}

func (s *scenarioModel) expectedReturn() *modeling.Expr {
	means := make([]float64, len(s.values))
	for k := range means {
		means[k] = floats.Dot(s.values[k], s.probabilities)
	}
	return s.returnOf(means)
}

// limitMeanShortfall states  shortfall >= below - R,  E[shortfall] <= bound.
func (s *scenarioModel) limitMeanShortfall() {
	mean := new(modeling.Expr)
	for scenario, probability := range s.probabilities {
		at := s.scope(scenario)
		shortfall := at.Var("shortfall", modeling.NonNegative)
		at.Constrain("target", s.returnOf(s.valuesIn(scenario)).Add(1, shortfall).AtLeast(s.Below))
		mean.Add(probability, shortfall)
	}
	s.linking.Constrain("mean_shortfall", mean.AtMost(s.Bound))
}

func (s *scenarioModel) limitCVaR() {
	cvar := s.linking.CVaR("cvar", s.Confidence)
	for scenario, probability := range s.probabilities {
		cvar.Outcome(s.firstNode+scenario, probability, s.returnOf(s.valuesIn(scenario)).Scale(-1))
	}
	s.linking.Constrain("cvar", cvar.Expr().AtMost(s.Bound))
}

// limitChance states  V + (target - worst V) short >= target,  E[short] <= bound,
// with a binary short for each scenario whose shortfall depends on the weights.
func (s *scenarioModel) limitChance() {
	below, bound := s.chance()
	target, chance := s.Return.value(below, s.time), new(modeling.Expr)
	tolerated := s.Return.value(below-returnTolerance, s.time)
	for scenario, probability := range s.probabilities {
		values := s.valuesIn(scenario)
		switch worst, best := s.extreme(values, 1), s.extreme(values, -1); {
		case worst >= tolerated:
		case best < tolerated:
			chance.AddConstant(probability)
		default:
			at := s.scope(scenario)
			short := at.Var("short", modeling.Binary)
			at.Constrain("target", modeling.Dot(values, s.weights).Add(target-worst, short).AtLeast(target))
			chance.Add(probability, short)
		}
	}
	s.linking.Constrain(string(s.Measure), chance.AtMost(bound))
}

// extreme returns the least value that the weight limits allow or, with sign -1, the greatest.
func (s *scenarioModel) extreme(values []float64, sign float64) float64 {
	order, value, unspent := make([]int, len(values)), 0.0, 1.0
	for k, c := range s.choices {
		order[k], value, unspent = k, value+c.min*values[k], unspent-c.min
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(sign*values[a], sign*values[b]) })
	for _, k := range order {
		more := min(unspent, s.choices[k].max-s.choices[k].min)
		value, unspent = value+more*values[k], unspent-more
	}
	return value
}
