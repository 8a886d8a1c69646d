package diagnose

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// Holdings is what may become of today's cash and holdings if nothing is traded and no liability is paid.
type Holdings struct {
	// Value is today's, and Wealth the value at each node of the tree.
	Value  float64
	Wealth []float64
	// Invested says that something other than cash is held.
	Invested bool
	// Losses has each date after today and, within it, each confidence from the lowest.
	Losses []Loss
}

// Loss measures the loss from today's value at one date and confidence.
type Loss struct {
	Time, Confidence, Mean float64
	// The standard errors are NaN unless the scenarios are independent paths.
	VaR, CVaR risk.Estimate
}

// measureHoldings returns nil unless the case has an alm or tracking block.
func measureHoldings(ctx context.Context, j *job.Job, t *tree.Tree, confidences []float64) (*Holdings, error) {
	model, ok := j.Case.Model.(cases.Portfolio)
	if !ok {
		return nil, nil
	}
	program, err := model.Program(t)
	if err != nil {
		return nil, err
	}
	program.Payment = nil
	plan := program.Follow(func(_ int, arrival portfolio.Arrival) []float64 { return arrival.Holdings })
	h := &Holdings{Value: program.InitialWealth(), Wealth: plan.Wealth}
	for _, trade := range plan.Trades {
		h.Invested = h.Invested || trade.Before != 0
	}
	g := j.Case.Generator
	independent := g != nil && g.Paths > 0 && len(g.Stresses) == 0
	for stage := 1; stage <= t.Horizon() && ctx.Err() == nil; stage++ {
		losses := risk.AtStage(t, stage, func(node int) float64 { return h.Value - h.Wealth[node] })
		losses.Paired = independent && g.Antithetic
		for _, confidence := range confidences {
			l := Loss{Time: t.Times()[stage], Confidence: confidence, Mean: losses.Mean().Value}
			if l.VaR, l.CVaR = losses.Tail(confidence); !independent {
				l.VaR.StandardError, l.CVaR.StandardError = math.NaN(), math.NaN()
			}
			h.Losses = append(h.Losses, l)
		}
	}
	if h.Invested {
		doubtThinTails(j, t, confidences)
	}
	return h, ctx.Err()
}

// doubtThinTails names the last date at which too few nodes lie in the farthest tail.
func doubtThinTails(j *job.Job, t *tree.Tree, confidences []float64) {
	highest := slices.Max(confidences)
	wanted := int(math.Round(fewestInTail / (1 - highest)))
	for stage := t.Horizon(); stage > 0; stage-- {
		if nodes := len(t.Probabilities(stage)); nodes < wanted {
			j.Warnf("Up to %s there are at most %s, too few for a %s VaR or CVaR, which may be far too low. That takes %s or more, such as scenarios.paths gives.",
				units.FormatTime(t.Times()[stage]), wording.Plural(nodes, "outcome"), units.FormatRate(highest), wording.Count(wanted))
			return
		}
	}
}
