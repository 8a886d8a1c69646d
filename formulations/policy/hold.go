package policy

import (
	"context"
	"errors"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/selection"
	"github.com/recourse-alm/recourse/internal/wording"
)

const (
	// firstSample is the number of paths in the first linear program, and growth how many times more the next has.
	firstSample, growth = 2000, 4
	// mostEntries bounds the paths times the losses times the assets of a linear program.
	mostEntries = 6e6
	// precision is the standard error, as a share of a tail's depth, at which a sample is large enough.
	precision = 0.015
)

// holding is the fit of a portfolio that is bought today and held.
type holding struct {
	*fitter
	program *portfolio.Program
}

// fitHold solves a linear program on a sample that grows until it shows each tail clearly. If a
// sample admits no portfolio, the ascent finds the one that comes nearest to the limits.
func (f *fitter) fitHold(ctx context.Context) (*attempt, error) {
	if f.Solver == nil {
		return nil, errors.New("policy: a hold rule needs the settings' Solver")
	}
	if selection.Suits(f.outline) {
		return f.searchHold(ctx)
	}
	h, most := &holding{fitter: f}, f.largestSample()
	a := &attempt{targets: f.limits(), refit: func(ctx context.Context, targets []float64) (*table, error) {
		rule, _, err := h.solve(ctx, targets)
		return rule, err
	}}
	for paths := min(firstSample, most); ; paths = min(growth*paths, most) {
		if f.Paths != nil {
			paths = most
		}
		f.progressf("Choosing a portfolio on %s", wording.Plural(paths, "path"))
		if err := h.draw(ctx, paths); err != nil {
			return nil, err
		}
		rule, plan, err := h.solve(ctx, a.targets)
		switch {
		case err != nil:
			return nil, err
		case rule == nil && f.stopped && a.rule != nil:
			return a, nil
		case rule == nil && len(f.IntegerKeys) > 0 && f.stopped:
			return nil, context.DeadlineExceeded
		case rule == nil && len(f.IntegerKeys) > 0:
			return nil, ErrNoPortfolio
		case rule == nil:
			nearest, err := f.ascend(ctx, Hold, nil)
			if err != nil {
				return nil, err
			}
			return nearest.attempt(), nil
		}
		if a.rule = rule; paths == most || paths > firstSample && h.isClear(plan) || f.outOfTime() {
			return a, nil
		}
	}
}

func (f *fitter) largestSample() int {
	const most, mostWithIntegers = 128_000, 8000
	losses := 0
	for _, c := range f.checks {
		if c.limited() || c.risk < 0 && (f.objective.IsCVaR() || f.PerExcess != 0) {
			losses++
		}
	}
	paths := min(int(mostEntries)/(max(losses, 1)*(f.assets+4)), most, poolBlocks*blockBytes/f.pathBytes())
	if len(f.IntegerKeys) > 0 {
		paths = min(paths, mostWithIntegers)
	}
	if f.Quick {
		paths /= quickShare
	}
	return f.source.available(fitting, max(paths, tinyBatch))
}

func (h *holding) draw(ctx context.Context, paths int) error {
	program, leaves, err := h.source.block(ctx, fitting, 0, paths)
	if err != nil {
		return err
	}
	if h.Paths != nil {
		t, err := h.Paths.Paths(leaves)
		if err != nil {
			return err
		}
		if program, err = h.Program(t); err != nil {
			return err
		}
	}
	h.program, h.drawn = program, len(leaves)
	return nil
}

// solve returns nil if no portfolio meets the targets, or time runs out.
func (h *holding) solve(ctx context.Context, targets []float64) (*table, *portfolio.Plan, error) {
	program := h.program.Held()
	program.Risks = nil
	for j, c := range h.checks[:len(h.checks)-1] {
		r := h.program.Risks[c.risk]
		r.Stages, r.Limit = []int{c.stage}, targets[j]
		program.Risks = append(program.Risks, r)
	}
	model, err := program.Build(ctx)
	if err != nil {
		return nil, nil, err
	}
	timed := ctx
	if !h.fitUntil.IsZero() {
		var cancel context.CancelFunc
		timed, cancel = context.WithDeadline(ctx, h.fitUntil)
		defer cancel()
	}
	x, _, err := h.Solver(timed)(model.Problem)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		h.stopped, err = true, nil
	}
	if x == nil || err != nil {
		return nil, nil, err
	}
	plan := model.Plan(x, nil, nil)
	return h.purchase(plan, program.Tree().Sizes(0)), plan, nil
}

// isClear reports whether the sample shows each tail that matters, and the objective, precisely enough.
func (h *holding) isClear(plan *portfolio.Plan) bool {
	risks := append([]portfolio.Risk{h.program.Objective.Risk()}, h.program.Risks...)
	return !slices.ContainsFunc(h.checks, func(c check) bool {
		if !c.limited() && (c.risk >= 0 || !h.objective.IsCVaR()) {
			return false
		}
		losses := plan.Losses(risks[c.risk+1], c.stage)
		losses.Paired = true
		cvar := losses.CVaR(c.confidence)
		depth := cvar.Value - losses.Mean().Value
		matters := !c.limited() || c.limit-cvar.Value < depth
		return matters && cvar.StandardError > precision*depth+h.rounding(c.unit)
	})
}

// purchase returns the rule that makes a plan's decision today, and never trades again.
func (p *problem) purchase(plan *portfolio.Plan, sizes []float64) *table {
	rule := &table{kind: Hold, dates: make([]*tradingDate, p.horizon+1), tilts: absent, exact: true}
	available := plan.Wealth[0] + plan.Contribution(0)
	shares := make([]float64, p.assets+1)
	for i, t := range plan.Trades {
		if t.After > 0 {
			shares[i] = t.After * sizes[i] / available
		}
	}
	if available != 0 {
		shares[p.assets] = plan.Cash[0] / available
	}
	rule.dates[0] = &tradingDate{levels: []float64{0}, shares: rule.add(shares...), contributions: absent, pace: absent}
	if p.MostContribution[0] > 0 {
		rule.dates[0].contributions = rule.add(plan.Contribution(0) / p.fund)
	}
	return rule
}
