package rules

import (
	"math"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
)

// fewestInTail is the fewest paths of a file, among those kept for checking, on which a CVaR may rest without a warning.
const fewestInTail = 25

// Warn records the reasons to doubt a rule.
func Warn(j *job.Job, p *analysis.Policy) {
	program := p.Today.Program
	j.Warn(program.Warnings...)
	if p.Stopped {
		j.Warnf("The time limit cut the fit short. This is the best rule so far, measured on %s.", wording.Plural(p.Fresh.Paths, "fresh path"))
	}
	if chance := p.Fresh.Breach.Value; chance > 0 {
		j.Warnf("On %s of paths the limits on weights, exposures and turnover cannot all be met at some date, and the rule then breaks one of them. Ease those that pull against each other.", wording.Percent(chance))
	}
	if chance := p.Unpaid.Value; chance > 0 && program.Payment != nil {
		j.Warnf("On %s of paths the fund runs out, and cannot pay the liabilities. The figures count what is unpaid as a debt. Add cash, or contributions.", wording.Percent(chance))
	} else if chance > 0 {
		j.Warnf("On %s of paths the fund loses more than it has, and cannot repay what it borrowed. Lower the borrow_limit.", wording.Percent(chance))
	}
	warnOfLackingCash(j, p)
	if j.Case.Generator == nil {
		warnOfThinTail(j, p)
	}
}

// warnOfLackingCash tells of payments that a solvent fund makes with money that it was not allowed to borrow.
func warnOfLackingCash(j *job.Job, p *analysis.Policy) {
	const remote = 1e-4
	program := p.Today.Program
	if program.Payment == nil || program.Mandate().BorrowLimit > 0 {
		return
	}
	var worst policy.Figure
	for _, f := range p.Fresh.Risks {
		if f.Name == "liability" && f.LossProbability.Value > worst.LossProbability.Value {
			worst = f
		}
	}
	if chance := worst.LossProbability.Value; chance > max(remote, 2*p.Unpaid.Value) {
		j.Warnf("On %s of paths the liability at %s cannot be paid from cash, and what is lacking is taken as borrowed. Let the rule trade at that date, or give the liabilities a cvar_limit at a higher confidence.",
			wording.Percent(chance), units.FormatTime(worst.Time))
	}
}

func warnOfThinTail(j *job.Job, p *analysis.Policy) {
	name, confidence := "", 0.0
	if o := p.Today.Program.Objective; o.IsCVaR() {
		name, confidence = o.Risk().Name, o.Risk().Confidence
	}
	for _, f := range p.Fresh.Risks {
		// Cash that is set aside in full, whatever the path, has no tail to see.
		certain := f.Unit == portfolio.Money && p.Rule.Kind != policy.Hold && f.LossProbability.Value == 0
		if !math.IsInf(f.Limit, 1) && !certain && f.Confidence > confidence {
			name, confidence = f.Name, f.Confidence
		}
	}
	const rounding = 1e-6
	if inTail := float64(p.Fresh.Paths)*(1-confidence) + rounding; name != "" && inTail < fewestInTail {
		all := p.Today.Program.Tree().Scenarios()
		j.Warnf("The %s CVaR is checked on only about %s in its tail, too few to trust it or its standard error. Give the file about %s paths in place of %s, or lower the confidence from %s.",
			name, wording.Plural(int(math.Ceil(inTail-2*rounding)), "path"), wording.Count(int(math.Ceil(float64(all)*fewestInTail/inTail))), wording.Count(all), units.ExactPercent(confidence))
	}
}
