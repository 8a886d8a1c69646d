package portfolio

import (
	"context"
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/formulations/internal/mandate"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/modeling"
)

// Model is a program as a linear or mixed-integer problem.
type Model struct {
	// Problem has its objective in the program's own terms, and its columns in
	// multiples of Scale.
	Problem *modeling.Problem
	// Scale is the money, and the units of an asset, that 1 in a column stands
	// for. It is the power of ten that keeps a fund of billions within every
	// solver's tolerances, and 1 for a fund from 1 up to 10,000.
	Scale float64

	program *Program
	// made holds the holdings chosen at the first stages, which are now past.
	made [][]float64
	// contributed holds what the sponsor paid at them, and may be nil.
	contributed []float64
	// positions has an entry for each node of the stages that decide.
	positions [][]position
	limits    []*limit
	// budget is the row that balances today's cash, unless today is past.
	budget modeling.Row
	today  mandate.Today
}

// position is the portfolio after trading at a node.
type position struct {
	hold []modeling.Var // or none, where the asset cannot be held
	cash modeling.Var
	// contribution is none where the sponsor does not pay.
	contribution modeling.Var
}

const none modeling.Var = -1

// builder holds what is needed only while a model is being built.
type builder struct {
	*Model
	*Program
	lp *modeling.Model
	// boundsSales says that no later node may sell more than it holds, for the reason that today may not.
	boundsSales bool
	// Scratch space.
	expr, units, turnover modeling.Expr
	flows, coefs          []float64
	vars                  []modeling.Var
}

// Build returns the program's model.
func (p *Program) Build(ctx context.Context) (*Model, error) { return p.BuildAfter(ctx, nil) }

// BuildAfter returns the model of what is still to be decided once the first
// stages are past. The tree must have one node in each of them, and made holds
// the units held on leaving it. Limits that can no longer be affected are left out.
func (p *Program) BuildAfter(ctx context.Context, made [][]float64) (*Model, error) {
	return p.BuildAfterContributions(ctx, made, nil)
}

// BuildAfterContributions is [Program.BuildAfter] where the sponsor has paid, at each of the
// first stages, the amount given.
func (p *Program) BuildAfterContributions(ctx context.Context, made [][]float64, contributions []float64) (*Model, error) {
	return p.build(ctx, made, contributions, nil)
}

func (p *Program) build(ctx context.Context, made [][]float64, contributions []float64, extend func(*modeling.Model, *Variables)) (*Model, error) {
	if contributions != nil && len(contributions) != len(made) {
		return nil, fmt.Errorf("portfolio: there are %d contributions for %d stages", len(contributions), len(made))
	}
	if first, _ := p.tree.Stage(min(len(made), p.tree.Horizon())); first != len(made) {
		return nil, fmt.Errorf("portfolio: the tree's first %d stages are not a single path before the horizon", len(made))
	}
	m := &Model{Scale: scaleFor(p.Size()), program: p, made: made, contributed: contributions, positions: make([][]position, p.tree.Horizon())}
	b := &builder{Model: m, Program: p, lp: modeling.New(p.name), boundsSales: p.mayConflictLater(), flows: make([]float64, len(p.holdings))}
	b.lp.SetTree(p.tree.Skeleton())
	if err := b.reserve(); err != nil {
		return nil, err
	}
	for _, step := range []func(context.Context) error{b.rebalance, b.limitExposures, b.limitRisks, b.setObjective, b.chargeRisks} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	if v := (&Variables{b: b}); extend != nil {
		if extend(b.lp, v); v.err != nil {
			return nil, v.err
		}
	}
	var err error
	m.Problem, err = b.lp.Compile()
	return m, err
}

func scaleFor(wealth float64) float64 {
	if wealth >= 1 && wealth < 1e4 {
		return 1
	}
	return math.Pow(10, math.Floor(math.Log10(wealth))-2)
}

// reserve bounds the model's size from above, and refuses one that memory cannot hold.
func (b *builder) reserve() error {
	assets, costly := len(b.cost), 0
	for _, cost := range b.cost {
		if cost > 0 || b.settings.TurnoverLimit != nil {
			costly++
		}
	}
	var deciding, outcomes int
	for stage := range b.tree.Horizon() {
		if b.decides(stage) {
			deciding += len(b.tree.Probabilities(stage))
		}
	}
	for _, r := range b.Risks {
		for _, stage := range r.Stages {
			if !math.IsInf(r.Limit, 1) {
				outcomes += len(b.tree.Probabilities(stage))
			}
		}
	}
	if !b.Objective.linear() {
		outcomes += b.tree.Scenarios()
	}
	const spare = 1000 // for the CVaR rows and today's rules
	limitRows, limitEntries := b.exposureSize()
	if b.settings.TurnoverLimit != nil {
		limitRows, limitEntries = limitRows+1, limitEntries+3*assets+2
	}
	if b.boundsSales {
		limitRows, limitEntries = limitRows+costly, limitEntries+2*costly
	}
	sponsor := 0
	if b.sponsored() {
		sponsor, limitRows = 1, limitRows+1
	}
	rows := spare + outcomes + deciding*(1+costly+limitRows)
	cols := spare + outcomes + deciding*(1+sponsor+assets+2*costly)
	nonzeros := spare + outcomes*(assets+4) + deciding*(2+2*sponsor+2*assets+5*costly+limitEntries)
	what := fmt.Sprintf("a model of about %d rows, %d columns and %d nonzeros", rows, cols, nonzeros)
	bytes := 32*float64(rows) + 60*float64(cols) + 12*float64(nonzeros)
	if err := memory.Require(bytes, "", what, "use fewer scenarios, assets or trading dates"); err != nil {
		return err
	}
	b.lp.Reserve(rows, cols, nonzeros)
	return nil
}

// eachNode calls visit on the nodes of a stage, until ctx ends.
func (b *builder) eachNode(ctx context.Context, stage int, visit func(node int)) error {
	const checkEvery = 1 << 12
	first, end := b.tree.Stage(stage)
	for node := first; node < end; node++ {
		if node%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		visit(node)
	}
	return nil
}

// eachDecision calls visit on the nodes that have yet to choose their holdings.
func (b *builder) eachDecision(ctx context.Context, visit func(stage, node int)) error {
	for stage := len(b.made); stage < b.tree.Horizon(); stage++ {
		if !b.decides(stage) {
			continue
		}
		if err := b.eachNode(ctx, stage, func(node int) { visit(stage, node) }); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) position(stage, node int) position {
	first, _ := m.program.tree.Stage(stage)
	return m.positions[stage][node-first]
}
