package unseen

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/view"
)

const (
	// closeEnough is the gap between promise and result, as a share of the fund, that does not matter.
	closeEnough = 0.0025
	// closeEnoughInRisk takes its place where a risk is minimised, as a share of that risk.
	closeEnoughInRisk = 0.1
)

// Standing is how the promised objective stands on fresh scenarios.
type Standing int

// The standings.
const (
	Kept Standing = iota
	NearlyKept
	Bettered
	Unconfirmed
	TooGood
)

func (r Record) leastGapThatMatters() float64 {
	switch objective := r.Program.Objective; {
	case objective.Unit == portfolio.Money:
		return closeEnough * r.Program.Size()
	case objective.Maximize: // a funding ratio
		return closeEnough
	}
	const basisPoint = 1e-4
	return max(closeEnoughInRisk*math.Abs(r.Objective.InSample), basisPoint)
}

// Standing judges the promised objective.
func (r Record) Standing() Standing {
	p, f := r.Program, r.Objective
	gain, matters := p.Gain(f.InSample, f.Mean), r.leastGapThatMatters()
	visible := 100 * p.Rounding(p.Objective.Unit) // a basis point, of the fund if in money; less is not worth a remark
	margin := f.Margin()
	if r.Fitted {
		margin *= math.Sqrt2 // a fit's promise comes from a sample too
	}
	switch {
	case gain < -max(matters, margin):
		return TooGood
	case gain > max(matters, margin):
		return Bettered
	case margin > 2*matters || math.Abs(gain) > matters:
		return Unconfirmed
	case gain < -max(margin, visible):
		return NearlyKept
	}
	return Kept
}

// JudgePromise says in a sentence how the promised objective fared.
func (r Record) JudgePromise() string {
	opening := map[Standing]string{
		Kept: "The promised %s holds up", NearlyKept: "The promised %s is nearly met", Bettered: "The plan does better than its promised %s",
		Unconfirmed: "More scenarios are needed to confirm the promised %s", TooGood: "The promised %s is too good to be true",
	}[r.Standing()]
	objective, source := r.Program.Objective, "tree"
	if r.Fitted {
		source = "fit"
	}
	return fmt.Sprintf(opening+": the %s says %s, and fresh scenarios give %s.",
		objective.Name, source, Show(r.Program, objective.Unit, r.Objective.InSample), r.Result(r.Objective, objective.Unit))
}

// JudgeLimits says in a sentence how the CVaR limits fared, and is empty if there are none.
func (r Record) JudgeLimits() string {
	limited, broken, unclear := r.With(analysis.Holds, analysis.Unclear, analysis.Broken), r.worstFirst(analysis.Broken), r.With(analysis.Unclear)
	switch {
	case len(broken) == 0 && len(r.With(analysis.ByNode)) > 0:
		return "The trader's limits hold node by node, so they are tested only by whether each re-solve can meet them."
	case len(limited) == 0:
		return ""
	case len(broken) > 0:
		worst, format, extent := broken[0], view.FormatOf(broken[0].Unit), ""
		if len(limited) > 1 {
			extent = fmt.Sprintf(", on %d of %d limits", len(broken), len(limited))
		}
		return fmt.Sprintf("The risk is greater than allowed%s: the %s CVaR at %s is %s against %s.", extent,
			worst.Name, units.FormatTime(worst.Time), format.Show(worst.CVaR.Mean), format.Show(worst.Limit))
	case len(unclear) > 0 && r.AimsAtLimits():
		return "Every risk limit holds, to within sampling error."
	case len(unclear) > 0:
		return fmt.Sprintf("No risk limit is clearly broken, with %s too close to tell.", wording.Plural(len(unclear), "figure"))
	}
	return "Every risk limit holds."
}
