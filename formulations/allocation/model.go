package allocation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/modeling"
)

const (
	optimisedName = "Optimised mix"
	// smallestWeight is the weight at or below which a solver's answer is taken as 0.
	smallestWeight = 1e-8
	// exactBinaries and exactRows are the largest sizes at which Exact is the default.
	// Beyond them it takes minutes, where Cuts takes a second.
	exactBinaries = 300
	exactRows     = 20_000
)

// Model is the choice as a linear or mixed-integer problem, whose objective is the expected return.
type Model struct {
	Problem *modeling.Problem
	// Candidates has the verdict on each of [Settings.Portfolios].
	Candidates []Verdict
	// Method is empty if the problem only picks among the candidates.
	Method Method
	// Proven says that the problem's optimum, or its infeasibility, is that of the
	// choice itself on these scenarios. Otherwise better weights may exist.
	Proven bool

	program *Program
	// columns are the weights of the choices, or the picks of the candidates.
	columns []modeling.Var
}

// SolveFunc returns an optimal point of a small linear program, or nil if it has
// none. It is the SolveFunc of package portfolio without the duals, which cutting
// planes do not use.
type SolveFunc func(*modeling.Problem) ([]float64, error)

// Build judges the candidates and states the model. It calls solve for the
// method [Cuts], and for a safety margin.
func (p *Program) Build(ctx context.Context, solve SolveFunc) (*Model, error) {
	m := &Model{program: p, Proven: true}
	for _, portfolio := range p.settings.Portfolios {
		verdict, err := p.Judge(ctx, portfolio)
		if err != nil {
			return nil, err
		}
		m.Candidates = append(m.Candidates, verdict)
	}
	if p.settings.Optimise == nil {
		return m, m.pickCandidate()
	}
	return m, m.optimise(ctx, solve)
}

// pickCandidate states the choice among the candidates. Its optimum is integral, so it needs no binaries.
func (m *Model) pickCandidate() (err error) {
	lp := modeling.New("allocation")
	objective := new(modeling.Expr)
	for _, c := range m.Candidates {
		pick := lp.For(c.Name).Var("pick", modeling.NonNegative)
		m.columns = append(m.columns, pick)
		objective.Add(c.Objective, pick)
	}
	lp.Maximize(objective)
	lp.Constrain("pick_one", modeling.Sum(m.columns...).Equals(1))
	for k, r := range m.program.requirements {
		var failing []modeling.Var
		for i, c := range m.Candidates {
			if !c.Tests[k].Passes {
				failing = append(failing, m.columns[i])
			}
		}
		if failing != nil {
			r.label(lp.Scope).Constrain("none_that_fail", modeling.Sum(failing...).AtMost(0))
		}
	}
	m.Problem, err = lp.Compile()
	return err
}

// label names rows and columns for a requirement, as in cvar(limit2,5y).
func (r requirement) label(s modeling.Scope) modeling.Scope {
	return s.For(fmt.Sprint("limit", r.number+1)).For(units.FormatTime(r.time))
}

func (m *Model) optimise(ctx context.Context, solve SolveFunc) error {
	growth, err := m.program.growth(ctx)
	if err != nil {
		return err
	}
	requirements, err := m.withSafety(ctx, growth, solve)
	if err != nil {
		return err
	}
	if m.Method = m.program.method(); m.Method == Exact {
		m.Proven = true
		return m.stateExactly(ctx, growth, requirements)
	}
	return m.cut(ctx, growth, requirements, solve)
}

func (p *Program) method() Method {
	if p.settings.Optimise.Method != "" {
		return p.settings.Optimise.Method
	}
	rows, binaries := p.exactSize()
	if !p.settings.Return.linear() || rows > exactRows || binaries > exactBinaries ||
		slices.ContainsFunc(p.settings.Limits, func(l Limit) bool { return !l.exact() }) {
		return Cuts
	}
	return Exact
}

// withSafety returns the requirements, tightened by the standard errors that
// their figures have at the optimum without a margin.
func (m *Model) withSafety(ctx context.Context, g growth, solve SolveFunc) ([]requirement, error) {
	p := m.program
	safety, requirements := p.settings.Optimise.Safety, slices.Clone(p.requirements)
	if safety == 0 {
		return requirements, nil
	}
	if err := m.cut(ctx, g, requirements, solve); err != nil {
		return nil, err
	}
	x, err := solve(m.Problem)
	if x == nil {
		return requirements, err
	}
	verdict, err := p.Judge(ctx, m.optimum(x))
	for k, test := range verdict.Tests {
		r := &requirements[k]
		r.Bound -= r.sign() * safety * p.errorAtBound(*r, test.Estimate)
		if r.Measure != ExpectedReturn && r.Measure != VaR && r.Measure != CVaR {
			r.Bound = max(r.Bound, 0)
		}
	}
	return requirements, err
}

// invest starts a model with the weights, which spend the budget.
func (m *Model) invest() *modeling.Model {
	lp := modeling.New("allocation")
	m.columns = nil
	for _, c := range m.program.choices {
		m.columns = append(m.columns, lp.For(m.program.names[c.asset]).Var("weight", modeling.Between(c.min, c.max)))
	}
	lp.Constrain("budget", modeling.Sum(m.columns...).Equals(1))
	return lp
}

// Choice returns the portfolio that a solution x of the problem stands for,
// judged again from its weights alone.
func (m *Model) Choice(ctx context.Context, x []float64) (Verdict, error) {
	if m.Method == "" {
		return m.Candidates[floats.MaxIdx(x[:len(m.columns)])], nil
	}
	return m.program.Judge(ctx, m.optimum(x))
}

func (m *Model) optimum(x []float64) Portfolio {
	portfolio := Portfolio{Name: optimisedName, Weights: map[string]float64{}}
	for slices.ContainsFunc(m.Candidates, func(c Verdict) bool { return c.Name == portfolio.Name }) {
		portfolio.Name += " anew"
	}
	for k, c := range m.program.choices {
		if weight := x[m.columns[k]]; weight > smallestWeight {
			portfolio.Weights[m.program.names[c.asset]] = weight
		}
	}
	return portfolio
}

// growth holds the value of 1 invested in each choice, bought and held. A
// portfolio's value is the sum of these, each times its weight.
type growth []*Outcomes

func (p *Program) growth(ctx context.Context) (growth, error) {
	const bytesPerNode = 2 * 8 // a value in each set
	bytes := bytesPerNode * float64(len(p.choices)) * float64(p.scenarios.Normal.Len())
	if err := memory.Require(bytes, "optimise", "optimising these assets", "use fewer assets or scenarios"); err != nil {
		return nil, err
	}
	var g growth
	for _, c := range p.choices {
		outcomes, err := p.Follow(Portfolio{Weights: map[string]float64{p.names[c.asset]: 1}})
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		g = append(g, outcomes)
	}
	return g, nil
}

// at returns the value of each choice in each scenario of a requirement, and their probabilities.
func (g growth) at(r requirement) (values [][]float64, probabilities []float64) {
	for _, outcomes := range g {
		sample := outcomes.Values(r.Scenarios, r.stage)
		values, probabilities = append(values, sample.Values), sample.Weights
	}
	return values, probabilities
}
