package backtest

import (
	"context"
	"errors"
	"math"

	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// decide chooses a portfolio on the k-th date from the one that stands, and trades to it.
func (r *replay) decide(ctx context.Context, k int, process tree.Process) error {
	g, choose := r.generator, r.solve
	if r.valued != nil {
		g.Valuation = r.valued.from(r.elapsed(k))
	}
	if g.Process = process; r.job.Case.Policy != "" { // a rule draws its own paths, and one shows today's prices
		g.Branching, g.Paths, g.Antithetic, choose = nil, 1, false, r.fit
	}
	t, err := g.Generate(ctx)
	if err == nil && k == 0 {
		err = r.open(t)
	}
	if err != nil {
		return err
	}
	r.recordValue(t)
	var plan *portfolio.Plan
	if r.now.Portfolio > 0 || r.rules().Contributions != nil {
		if plan, err = choose(ctx, g, t, r.programOn(k, t)); err != nil {
			return err
		}
	}
	if plan == nil {
		r.now.Infeasible = true
		r.topUp(k)
		return nil
	}
	r.receive(plan.Contribution(0))
	for i, a := range r.Assets {
		if j := t.AssetIndex(a.Name); j >= 0 {
			trade := plan.Trades[j]
			change := (trade.After - trade.Before) * trade.Price
			r.hold(t, i, trade.After)
			r.now.Cash, r.now.Cost = r.now.Cash-change-trade.Cost, r.now.Cost+trade.Cost
			r.now.Traded += math.Abs((trade.After - trade.Before) * t.Sizes(0)[j])
		}
	}
	return nil
}

// open values the case's cash and holdings on the first date.
func (r *replay) open(t *tree.Tree) error {
	rules := r.rules()
	r.now.Cash, r.now.Portfolio = rules.Cash, rules.Cash
	r.now.Values = make([]float64, len(r.Assets))
	for i, a := range r.Assets {
		switch units := rules.Holdings[a.Name]; {
		case t.AssetIndex(a.Name) >= 0:
			r.hold(t, i, units)
			r.now.Portfolio += r.now.Values[i]
		case units > 0:
			return fault.Setting("holdings", "%s has matured by the first date; start earlier, or give its value as cash", a.Name)
		}
	}
	r.now.Index = r.now.Portfolio
	return nil
}

// hold records the units of the i-th asset of the case: as a value, or for a swap as a notional.
func (r *replay) hold(t *tree.Tree, i int, units float64) {
	name := r.Assets[i].Name
	switch j := t.AssetIndex(name); {
	case !t.IsSwap(j):
		r.now.Values[i] = units * t.Prices(0)[j]
	case r.now.Notionals == nil:
		r.now.Notionals = map[string]float64{}
		fallthrough
	default:
		r.now.Notionals[name] = units * t.Sizes(0)[j]
	}
}

// solve returns the best plan on the tree, or nil if none meets the limits, and records what it forecasts.
func (r *replay) solve(ctx context.Context, _ tree.Generator, t *tree.Tree, programOn func(*tree.Tree) (*portfolio.Program, error)) (*portfolio.Plan, error) {
	program, err := programOn(t)
	if err != nil {
		return nil, err
	}
	model, err := program.Build(ctx)
	if err != nil {
		return nil, err
	}
	x, _, err := r.job.SolveFunc(ctx)(model.Problem)
	if x == nil {
		return nil, err
	}
	plan := model.Plan(x, nil, nil)
	r.now.Forecasts = r.forecasts(program, func(risk portfolio.Risk, stage int) float64 {
		return max(1-plan.Losses(risk, stage).LowerPartialMoment(0, risk.Limit+rounding).Value, 0)
	})
	return plan, nil
}

// fit is solve for a case with a policy. The forecasts are from the rule's fresh paths.
func (r *replay) fit(ctx context.Context, g tree.Generator, t *tree.Tree, programOn func(*tree.Tree) (*portfolio.Program, error)) (*portfolio.Plan, error) {
	program, err := programOn(t)
	if err != nil {
		return nil, err
	}
	fitted, err := policy.Fit(ctx, policy.Settings{
		Kind: r.job.Case.Policy, Program: programOn, Generator: &g, Solver: r.job.SolveFunc, Quick: true, Threads: g.Threads, TimeLimit: r.job.TimeLimit,
	})
	switch {
	case errors.Is(err, policy.ErrNoPortfolio):
		return nil, nil
	case err != nil:
		return nil, err
	case fitted.Stopped:
		return nil, job.ErrStopped
	}
	plan, _, err := fitted.Rule.Follow(program)
	r.now.Broken = fitted.Fresh.Broken()
	r.now.Forecasts = r.forecasts(program, func(risk portfolio.Risk, stage int) float64 {
		// The rule's level is the funding ratio if that is limited, and else wealth over the index or the benchmark.
		mark := 1.0
		if r.alm != nil && r.alm.Funding != nil {
			if mark = r.alm.Funding.Floor; risk.Name != fundingRisk {
				return math.NaN()
			}
		}
		return fitted.Fresh.Dates[stage].Level.LowerPartialMoment(0, mark-risk.Limit-rounding).Value
	})
	return plan, err
}

// forecasts takes the probability that a loss is above its limit, or NaN if that is not known.
func (r *replay) forecasts(program *portfolio.Program, beyond func(risk portfolio.Risk, stage int) float64) []Forecast {
	var all []Forecast
	for _, risk := range program.Risks {
		for _, stage := range risk.Stages {
			if risk.Unit != portfolio.Fraction || math.IsInf(risk.Limit, 1) {
				continue
			}
			f := Forecast{Name: risk.Name, Years: program.Tree().Times()[stage], Limit: risk.Limit, Probability: beyond(risk, stage)}
			if risk.Name == fundingRisk {
				f.Floor = r.alm.Funding.Floor
			}
			if !math.IsNaN(f.Probability) {
				all = append(all, f)
			}
		}
	}
	return all
}
