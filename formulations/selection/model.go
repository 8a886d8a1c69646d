package selection

import (
	"context"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
)

// Result is what a search found for a model on a tree.
type Result struct {
	// X is a point that meets all of the model's limits, or nil if none was found.
	X []float64
	// Paths is how many paths the portfolio was chosen on, or 0 if it was chosen on the model's own tree.
	Paths int
	// Stopped says that the deadline cut the search short.
	Stopped bool
}

// Solve finds a good point of a program's model. A portfolio that is held is chosen on the settings' paths,
// and moved only as far as the tree's limits demand. If there are no paths, or it cannot meet those limits, the
// assets are chosen on the tree and given their best weights there.
func Solve(ctx context.Context, program *portfolio.Program, model *portfolio.Model, settings Settings) (Result, error) {
	terms := termsOf
	if stages := program.RebalanceStages(); len(stages) > 0 {
		relaxed, err := relax(ctx, model, settings)
		if relaxed == nil {
			return Result{}, err
		}
		terms, settings.Draw = shadowing(relaxed, stages[0]), nil
	}
	for {
		s, err := start(ctx, program, settings, terms)
		if err != nil {
			return Result{}, err
		}
		plan, err := s.Plan(ctx, nil)
		if err != nil {
			return Result{}, err
		}
		r := restriction{program, model, decision{plan.Holdings(0), plan.Contribution(0)}}
		x, err := r.solve(settings.Solver(ctx), r.choice(), settings.Draw != nil)
		switch {
		case settings.Draw == nil || err != nil:
			return Result{X: x, Stopped: s.stopped}, err
		case x != nil:
			return Result{x, s.Paths(), s.stopped}, nil
		}
		settings.Draw = nil
	}
}

// relax returns the best plan without the integer rules, or nil if there is none.
func relax(ctx context.Context, model *portfolio.Model, settings Settings) (*portfolio.Plan, error) {
	if !settings.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, settings.Deadline)
		defer cancel()
	}
	p := *model.Problem
	p.Integer = nil
	x, _, err := settings.Solver(ctx)(&p)
	if x == nil || err != nil {
		return nil, err
	}
	return model.Plan(x, nil, nil), nil
}

// shadowing returns the terms for a program that rebalances at a stage. Today's assets matter only until then,
// so they are chosen to fall as little as can be below the wealth that a better plan has there, within the
// limits that no later trade can affect.
func shadowing(better *portfolio.Plan, stage int) func(*portfolio.Program) []*term {
	return func(p *portfolio.Program) []*term {
		first, _ := p.Tree().Stage(stage)
		terms := slices.DeleteFunc(termsOf(p), func(t *term) bool {
			return !t.limited || t.stage > stage || t.stage == stage && (t.loss(first).PerCash != 0 || t.loss(first).PerContributed != 0)
		})
		const confidence = 0.5
		behind := portfolio.Risk{Unit: portfolio.Money, Confidence: confidence, Loss: func(node int) portfolio.Loss {
			// What the sponsor pays today is no gain.
			growth := 1.0
			for at := node; at > 0; at = p.Tree().Parent(at) {
				growth *= p.Tree().CashGrowth(at)
			}
			return portfolio.Loss{Constant: better.Wealth[node] - growth*better.Contribution(0), PerWealth: -1, PerContributed: 1}
		}}
		return append(terms, newTail(p, behind, stage))
	}
}
