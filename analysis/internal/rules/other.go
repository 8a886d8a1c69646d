package rules

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// Other is a case's program on the scenarios of a tree file that is not the case's own.
type Other struct {
	*portfolio.Program
	// Labels has each node's name or number, as the file writes it.
	Labels []string
	// SamePrices says that today's prices are the case's.
	SamePrices bool
}

// ReadOther reads a tree file, which must have the case's dates and at least its assets, in any order. Their
// ratings, issuers and the like are the case's own.
func ReadOther(ctx context.Context, path string, block cases.Portfolio, own *portfolio.Program) (*Other, error) {
	const samePrice = 1e-6
	read, labels, err := tree.ReadLabelledFile(ctx, path)
	if err != nil {
		return nil, err
	}
	like, place := own.Tree(), fault.Place{File: path}
	t, err := withAssets(read, like.Assets(), place)
	if err != nil {
		return nil, err
	}
	sameStage := func(a, b float64) bool {
		stage, ok := like.StageAt(b)
		return ok && like.Times()[stage] == a
	}
	if !slices.EqualFunc(like.Times(), read.Times(), sameStage) {
		return nil, place.Errorf("its dates are %s, and the case's %s; give the same dates", wording.Times(read.Times()[1:]), wording.Times(like.Times()[1:]))
	}
	program, err := block.Program(t)
	if err != nil {
		return nil, errors.Join(place.Errorf("the case cannot be stated on this tree"), fault.Within(block.Block(), err))
	}
	if program.Level.Name != own.Level.Name {
		return nil, place.Errorf("on the case's scenarios a rule reads the %s, and on these the %s; give both a liability_value column, or neither", own.Level.Name, program.Level.Name)
	}
	if !slices.EqualFunc(own.Risks, program.Risks, func(a, b portfolio.Risk) bool { return slices.Equal(a.Stages, b.Stages) }) {
		return nil, place.Errorf("its liabilities fall due on other dates than the case's; give both trees a liability column, for the same dates")
	}
	return &Other{program, labels, floats.EqualApprox(like.Prices(0), t.Prices(0), samePrice)}, nil
}

// withAssets returns a tree with only the given assets, in their order.
func withAssets(t *tree.Tree, assets []tree.Asset, place fault.Place) (*tree.Tree, error) {
	places := map[string]int{}
	for i, a := range t.Assets() {
		places[a.Name] = i
	}
	var columns []int
	for _, a := range assets {
		i, found := places[a.Name]
		if !found {
			return nil, place.Errorf("its assets are not those of the case, as it has no column price:%s; give a price column for each", a.Name)
		}
		columns = append(columns, i)
	}
	d := tree.Data{Assets: assets, Factors: t.Factors(), Times: t.Times()}
	d.Parent, _ = t.Skeleton()
	d.Price, d.Flow = make([]float64, 0, t.Len()*len(assets)), make([]float64, 0, t.Len()*len(assets))
	for node := range t.Len() {
		d.Probability, d.CashGrowth = append(d.Probability, t.Conditional(node)), append(d.CashGrowth, t.CashGrowth(node))
		d.Factor = append(d.Factor, t.FactorValues(node)...)
		for _, i := range columns {
			d.Price, d.Flow = append(d.Price, t.Prices(node)[i]), append(d.Flow, t.Flows(node)[i])
		}
	}
	return tree.New(d)
}

// Follow carries a rule through the tree, and warns of what is doubtful. It also returns the nodes
// at which the limits on weights, exposures and turnover could not all be met.
func (o *Other) Follow(j *job.Job, rule *policy.Rule) (*analysis.Plan, []int, error) {
	plan, breaches, err := rule.Follow(o.Program)
	if err != nil {
		return nil, nil, err
	}
	if !o.SamePrices && slices.ContainsFunc(plan.Trades, func(t portfolio.Trade) bool { return t.Before != 0 }) {
		j.Warnf("The tree's prices today are not the case's, so the fund starts with wealth of %s, which may not be what the rule was fitted to.", wording.Money(o.InitialWealth(), o.Size()))
	}
	if len(breaches) > 0 {
		j.Warnf("At %s, the first being %s, the limits on weights, exposures and turnover cannot all be met, and the rule breaks one of them.", wording.Plural(len(breaches), "node"), o.Labels[breaches[0]])
	}
	return &analysis.Plan{Program: o.Program, Plan: plan}, breaches, nil
}
