package diagnose

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// fewestInTail is the fewest scenarios on which a CVaR may rest without a warning.
const fewestInTail = 10

// tail is the worst outcomes of a risk at a stage, over which its CVaR is the mean.
type tail struct {
	risk             portfolio.Risk
	stage, scenarios int
	// among is how many outcomes there are in all.
	among int
}

// tailsOf lists the tails that the model limits or minimises.
func tailsOf(p *portfolio.Program, plan *portfolio.Plan, traderView bool) []tail {
	var tails []tail
	for _, r := range p.Risks {
		for k, stage := range r.Stages {
			given := 0
			if traderView && k > 0 {
				given = likeliest(p.Tree(), r.Stages[k-1])
			}
			if stage > 0 && !math.IsInf(r.Limit, 1) && !metBySelling(p, plan, r, stage) {
				tails = append(tails, countTail(p, plan, r, given, stage))
			}
		}
	}
	if p.Objective.IsCVaR() {
		tails = append(tails, countTail(p, plan, p.Objective.Risk(), 0, p.Tree().Horizon()))
	}
	return tails
}

// metBySelling reports whether a risk is one of lacking cash, which the plan raises in every outcome once it is known.
func metBySelling(p *portfolio.Program, plan *portfolio.Plan, r portfolio.Risk, stage int) bool {
	first, _ := p.Tree().Stage(stage)
	losses := plan.Losses(r, stage)
	for i, loss := range losses.Values {
		if losses.Weights[i] > 0 && loss > r.Limit+p.Rounding(r.Unit) {
			return false
		}
	}
	return p.MayTrade(stage) && r.Loss(first).PerWealth == 0
}

func likeliest(t *tree.Tree, stage int) int {
	first, _ := t.Stage(stage)
	return first + slices.Index(t.Probabilities(stage), slices.Max(t.Probabilities(stage)))
}

// countTail counts the outcomes beyond the VaR, given a node, and as many of those on it as fill the tail.
func countTail(p *portfolio.Program, plan *portfolio.Plan, r portfolio.Risk, given, stage int) tail {
	t, same := p.Tree(), p.Rounding(r.Unit)
	offset, _ := t.Stage(stage)
	first, end := t.Descendants(given, stage)
	losses := plan.Losses(r, stage)
	losses.Values, losses.Weights = losses.Values[first-offset:end-offset], losses.Weights[first-offset:end-offset]
	edge, room := losses.Quantiles(r.Confidence)[0], (1-r.Confidence)*t.Probability(given)
	var beyond, on, weightOn float64
	for i, loss := range losses.Values {
		switch weight := losses.Weights[i]; {
		case weight > 0 && loss > edge+same:
			beyond, room = beyond+1, room-weight
		case weight > 0 && loss >= edge-same:
			on, weightOn = on+1, weightOn+weight
		}
	}
	const rounding = 1e-6
	return tail{r, stage, int(beyond + math.Ceil(on*room/weightOn-rounding)), end - first}
}

func (trust *Trust) doubtTail(t *tree.Tree, thinnest tail) {
	if thinnest.scenarios >= fewestInTail {
		return
	}
	const rounding = 1e-6
	needed := max(int(math.Ceil(fewestInTail/(1-thinnest.risk.Confidence)-rounding)), 2*thinnest.among)
	trust.warnf("The %s CVaR at %s rests on only %s in its tail, too few to trust. Branch so that about %s scenarios reach that date, in place of %s, or lower the confidence from %s.",
		thinnest.risk.Name, units.FormatTime(t.Times()[thinnest.stage]), wording.Plural(thinnest.scenarios, "scenario"),
		wording.Count(needed), wording.Count(thinnest.among), units.ExactPercent(thinnest.risk.Confidence))
}
