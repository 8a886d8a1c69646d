package policy

import (
	"context"
	"errors"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/selection"
)

// searchHold chooses a few assets among many, to be bought today and held.
func (f *fitter) searchHold(ctx context.Context) (*attempt, error) {
	f.progressf("Choosing the assets")
	program := f.outline
	settings := selection.Settings{Solver: f.Solver, Quick: f.Quick, Threads: f.Threads, Deadline: f.fitUntil}
	if f.Paths != nil {
		h := &holding{fitter: f}
		if err := h.draw(ctx, f.Paths.Scenarios()); err != nil {
			return nil, err
		}
		program = h.program
	} else {
		settings.Draw = func(ctx context.Context, block, paths int) (*portfolio.Program, error) {
			drawn, _, err := f.source.block(ctx, fitting, block, paths)
			if err != nil {
				return nil, err
			}
			return drawn.Held(), nil
		}
	}
	search, err := selection.Start(ctx, program.Held(), settings)
	if err != nil {
		return nil, err
	}
	a := &attempt{targets: f.limits(), refit: func(ctx context.Context, targets []float64) (*table, error) {
		plan, err := search.Plan(ctx, targets)
		f.drawn, f.stopped = search.Paths(), f.stopped || search.Stopped()
		if errors.Is(err, selection.ErrNoPortfolio) {
			return nil, ErrNoPortfolio
		} else if err != nil {
			return nil, err
		}
		return f.purchase(plan, program.Tree().Sizes(0)), nil
	}}
	a.rule, err = a.refit(ctx, a.targets)
	return a, err
}

// mayBlend reports whether every rule between two meets the integer rules.
func (f *fitter) mayBlend(from, to *table) bool {
	if len(f.IntegerKeys) == 0 {
		return true
	}
	a, b := from.dates[0].row(from.parameters, 0, f.assets), to.dates[0].row(to.parameters, 0, f.assets)
	either := 0
	for i := range f.assets {
		if a[i] > 0 || b[i] > 0 {
			either++
		}
		if a[i] > 0 != (b[i] > 0) && f.MinPosition+f.FixedCost > 0 || a[i] != b[i] && f.Holdings[i] > 0 && f.FixedCost > 0 {
			return false
		}
	}
	return f.MaxHoldings == 0 || either <= f.MaxHoldings
}
