package validate

import (
	"context"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/analysis/internal/rules"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
)

// readSecondTree returns the case's program on the tree file that it is to be tried against, if any.
func (v *validation) readSecondTree(ctx context.Context, j *job.Job, own *portfolio.Program) (*rules.Other, error) {
	if v.Against == "" {
		return nil, nil
	}
	isPlan := j.Case.Policy == ""
	if isPlan && len(own.RebalanceStages()) > 0 {
		return nil, j.Faultf("the case rebalances, and a tree file cannot say what would be known at each re-solve; add --set %s.rebalance=none to judge a portfolio that is held, or give the case a policy", v.block.Block())
	}
	second, err := rules.ReadOther(ctx, v.Against, v.block, own)
	if err == nil && isPlan && !second.SamePrices {
		err = fault.Place{File: v.Against}.Errorf("its prices today are not those of the case; start both trees from the same prices")
	}
	return second, err
}

// measureOn measures what was done on a second tree.
func (v *validation) measureOn(j *job.Job, second *portfolio.Program, done *portfolio.Plan) *analysis.OutOfSample {
	t := second.Tree()
	if t.Len() == v.tree.Len() && slices.Equal(t.Prices(t.Len()-1), v.tree.Prices(t.Len()-1)) {
		j.Warnf("%s seems to hold the very scenarios on which the plan was made, so it cannot show whether the plan holds up.", v.Against)
	}
	outcomes := outcomesOf(second, done, t.Probabilities(t.Horizon()), nil)
	independent := len(t.Probabilities(1)) == t.Scenarios() && t.Scenarios() > 1
	return v.outOfSample(j, followed{Plan: outcomes, Drawn: len(outcomes)}, independent)
}
