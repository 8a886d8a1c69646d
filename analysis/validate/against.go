package validate

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// readSecondTree returns the case's program on the tree file that it is to be tried against, if any.
func (v *validation) readSecondTree(ctx context.Context, j *job.Job, own *portfolio.Program) (*portfolio.Program, error) {
	const samePrice = 1e-6
	if v.Against == "" {
		return nil, nil
	}
	if len(own.RebalanceStages()) > 0 {
		return nil, j.Faultf("the case rebalances, and a tree file cannot say what would be known at each re-solve; add --set %s.rebalance=none to judge a portfolio that is held", v.block.Block())
	}
	t, err := tree.ReadFile(ctx, v.Against)
	if err != nil {
		return nil, err
	}
	first, place := own.Tree(), fault.Place{File: v.Against}
	sameName := func(a, b tree.Asset) bool { return a.Name == b.Name }
	sameStage := func(a, b float64) bool {
		stage, ok := first.StageAt(b)
		return ok && first.Times()[stage] == a
	}
	switch {
	case !slices.EqualFunc(first.Assets(), t.Assets(), sameName):
		return nil, place.Errorf("its assets are not those of the case; give the same price columns, in the same order")
	case !slices.EqualFunc(first.Times(), t.Times(), sameStage):
		return nil, place.Errorf("its dates are %s, and the case's %s; give the same dates", wording.Times(t.Times()[1:]), wording.Times(first.Times()[1:]))
	case !floats.EqualApprox(first.Prices(0), t.Prices(0), samePrice):
		return nil, place.Errorf("its prices today are not those of the case; start both trees from the same prices")
	}
	second, err := v.block.Program(t)
	if err == nil && !slices.EqualFunc(own.Risks, second.Risks, func(a, b portfolio.Risk) bool { return slices.Equal(a.Stages, b.Stages) }) {
		err = place.Errorf("its liabilities fall due on other dates than the case's; give both trees a liability column, for the same dates")
	}
	return second, err
}

// holdThrough measures today's portfolio on a second tree.
func (v *validation) holdThrough(j *job.Job, second *portfolio.Program) *analysis.OutOfSample {
	t := second.Tree()
	if t.Len() == v.tree.Len() && slices.Equal(t.Prices(t.Len()-1), v.tree.Prices(t.Len()-1)) {
		j.Warnf("%s seems to hold the very scenarios on which the plan was made, so it cannot show whether the plan holds up.", v.Against)
	}
	outcomes := outcomesOf(second, map[int][]float64{0: v.plan.Holdings(0)}, t.Probabilities(t.Horizon()), nil)
	independent := len(t.Probabilities(1)) == t.Scenarios() && t.Scenarios() > 1
	return v.outOfSample(j, followed{Plan: outcomes, Drawn: len(outcomes)}, independent)
}
