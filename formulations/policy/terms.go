package policy

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// Fits reports why the rule is not one for a case, given the case's program and any of its
// trees. The case must have the rule's assets, dates, wealth, liabilities, limits and objective.
// How they are spelt does not matter, and nor do the scenarios' settings or seed.
func (r *Rule) Fits(program func(*tree.Tree) (*portfolio.Program, error), t *tree.Tree) error {
	if err := r.validate(); err != nil {
		return err
	}
	if err := r.requireScenarios(t); err != nil {
		return err
	}
	terms, err := termsOf(program, t)
	if err != nil {
		return err
	}
	const tolerance = 1e-6
	differ := map[string]bool{}
	for _, name := range slices.Concat(slices.Collect(maps.Keys(terms)), slices.Collect(maps.Keys(r.Terms))) {
		if !floats.EqualApprox(terms[name], r.Terms[name], tolerance) {
			differ[name] = true
		}
	}
	if len(differ) > 0 {
		return fault.Errorf("the rule was fitted to a case that differs from this one in its %s; fit a rule to this case, or use the case that it was fitted to",
			wording.List(slices.Sorted(maps.Keys(differ))))
	}
	return nil
}

// termsOf states a case's program on a made-up path, where nothing is random, and lists its
// numbers. A term that the case does not use is left out. Policy files hold these, so
// a term's name and numbers must never change.
func termsOf(state func(*tree.Tree) (*portfolio.Program, error), like *tree.Tree) (map[string][]float64, error) {
	probe, err := madeUpPath(like, liabilitiesOf(state, like))
	if err != nil {
		return nil, err
	}
	program, err := state(probe)
	if err != nil {
		return nil, err
	}
	terms, m := map[string][]float64{}, program.Mandate()
	// Only what differs from the usual is listed, each number after its place.
	list := func(name string, usual float64, values ...float64) {
		for i, x := range values {
			if x != usual {
				terms[name] = append(terms[name], float64(i), min(max(x, -math.MaxFloat32), math.MaxFloat32))
			}
		}
	}
	list("cash", 0, m.Cash)
	list("holdings", 0, m.Holdings...)
	list("transaction_cost", 0, append([]float64{m.FixedCost}, m.Cost...)...)
	list("exclude", 0, indicators(m.Excluded)...)
	list("borrow_limit", 0, m.BorrowLimit)
	list("turnover_limit", math.Inf(1), m.MostTurnover...)
	list("contributions", 0, m.MostContribution...)
	for _, e := range m.Exposures {
		name := "limits on weights and exposures"
		list(name, 0, append([]float64{e.Min, e.Max, e.Cash}, e.Coefficients...)...)
		list(name, 0, indicators(e.Applies)...)
		for _, asset := range e.Assets {
			list(name, -1, float64(asset))
		}
	}
	trades, payments := make([]bool, probe.Len()), make([]float64, probe.Len())
	for node := range probe.Len() {
		if trades[node] = program.MayTrade(node); program.Payment != nil {
			payments[node] = program.Payment(node)
		}
	}
	list("rebalance", 0, indicators(trades)...)
	list("liabilities", 0, payments...)
	objective := program.Objective.Risk()
	objective.Name, objective.Stages, objective.Limit = "objective", []int{probe.Horizon()}, 0
	list("objective", 0, m.PerLoss, m.PerExcess)
	for _, r := range append([]portfolio.Risk{objective}, program.Risks...) {
		name := r.Name
		if name != "objective" {
			name += " limit"
		}
		for _, stage := range r.Stages {
			l, size := r.Loss(stage), program.Size()
			list(name, 0, float64(stage), r.Confidence, r.Limit, l.Constant, size*l.PerWealth, size*l.PerCash, size*l.PerContributed)
		}
	}
	return terms, nil
}

// liabilitiesOf returns by stage what the case's own schedule pays, or else 1 if any scenario has a liability.
// The amounts in the scenarios would not do, since they change with the market and the seed.
func liabilitiesOf(state func(*tree.Tree) (*portfolio.Program, error), like *tree.Tree) []float64 {
	amounts, column := make([]float64, len(like.Times())), slices.Index(like.Factors(), "liability")
	if column < 0 {
		return amounts
	}
	var scheduled *portfolio.Program
	if bare, err := madeUpPath(like, amounts); err == nil {
		scheduled, _ = state(bare) // it fails if the case has no schedule
	}
	for stage := 1; stage <= like.Horizon(); stage++ {
		if scheduled != nil && scheduled.Payment != nil {
			amounts[stage] = scheduled.Payment(stage)
		}
		for node, end := like.Stage(stage); node < end && amounts[stage] == 0; node++ {
			if like.FactorValues(node)[column] != 0 {
				amounts[stage] = 1
			}
		}
	}
	return amounts
}

// madeUpPath returns one path with a tree's assets, dates and root, on which each asset grows at a
// rate of its own. It has the given liabilities after today, and other factors stay as they are today.
func madeUpPath(like *tree.Tree, liabilities []float64) (*tree.Tree, error) {
	const rate = 0.01
	d := tree.Data{Assets: like.Assets(), Factors: like.Factors(), Times: like.Times()}
	liability := slices.Index(like.Factors(), "liability")
	for stage := range like.Times() {
		d.Parent, d.Probability, d.CashGrowth = append(d.Parent, int32(stage-1)), append(d.Probability, 1), append(d.CashGrowth, 1+rate*min(float64(stage), 1))
		for i, price := range like.Prices(0) {
			d.Price, d.Flow = append(d.Price, price*(1+rate*float64((i+1)*stage))), append(d.Flow, 0)
		}
		factors := slices.Clone(like.FactorValues(0))
		if stage > 0 && liability >= 0 {
			factors[liability] = liabilities[stage]
		}
		d.Factor = append(d.Factor, factors...)
	}
	return tree.New(d)
}

func indicators(flags []bool) []float64 {
	values := make([]float64, len(flags))
	for i, flag := range flags {
		if flag {
			values[i] = 1
		}
	}
	return values
}
