package portfolio

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/risk"
)

// Losses returns a risk's loss at each node of a stage, with their probabilities.
func (plan *Plan) Losses(r Risk, stage int) risk.Sample {
	t := plan.program.tree
	first, end := t.Stage(stage)
	losses := make([]float64, 0, end-first)
	for node := first; node < end; node++ {
		losses = append(losses, plan.Loss(r, node))
	}
	return risk.Sample{Values: losses, Weights: t.Probabilities(stage)}
}

// Loss returns a risk's loss at a node.
func (plan *Plan) Loss(r Risk, node int) float64 {
	return r.Loss(node).At(plan.Wealth[node], plan.Cash[node], plan.Contributed(node))
}

// worstCVaR returns the greatest CVaR at a stage, as seen from the nodes of an earlier one.
func (plan *Plan) worstCVaR(r Risk, given, stage int) float64 {
	p, all := plan.program, plan.Losses(r, stage)
	offset, _ := p.tree.Stage(stage)
	worst := math.Inf(-1)
	for node, last := p.tree.Stage(given); node < last; node++ {
		if p.tree.Probability(node) > 0 {
			first, end := p.tree.Descendants(node, stage)
			part := risk.Sample{Values: all.Values[first-offset : end-offset], Weights: all.Weights[first-offset : end-offset]}
			worst = max(worst, part.CVaR(r.Confidence).Value)
		}
	}
	return worst
}

func (plan *Plan) wealthAfterTrading(node int) float64 {
	return plan.Cash[node] + plan.invested[node]
}

func (plan *Plan) mostBorrowed() float64 {
	p, most := plan.program, 0.0
	for stage := range p.tree.Horizon() {
		for node, end := p.tree.Stage(stage); node < end && p.decides(stage); node++ {
			if p.tree.Probability(node) > 0 {
				most = max(most, -plan.Cash[node])
			}
		}
	}
	return most
}

// smallestPosition returns the value of today's least holding, or NaN if there is none.
func (plan *Plan) smallestPosition() float64 {
	least := math.NaN()
	for _, t := range plan.Trades {
		if value := t.After * t.Price; value > 0 && !(value >= least) {
			least = value
		}
	}
	return least
}

func (plan *Plan) holdingsCount() float64 {
	count := 0.0
	for _, t := range plan.Trades {
		if t.After*t.Price > 0 {
			count++
		}
	}
	return count
}
