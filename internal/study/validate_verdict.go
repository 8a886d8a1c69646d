package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
)

const (
	// closeEnough is the gap between promise and result, as a share of initial wealth, that does not matter.
	closeEnough = 0.0025
	// closeEnoughInRisk takes its place where a risk is minimised, as a share of that risk.
	closeEnoughInRisk = 0.1
	// unsteady is the share of the portfolio that may change with the seed without remark.
	unsteady = 0.1
)

func (v *validation) verdict(j *validationJSON) string {
	if j.OutOfSample == nil {
		flags := "--against FILE"
		if len(resolveStages(v.view.Program)) > 0 {
			flags += " --set " + v.block.Block() + ".rebalance=none"
		}
		return "The plan is not validated: its scenarios come from a tree file, so there are no fresh ones to try it on. " +
			"To judge a portfolio that is bought and held, give a second tree file with " + flags + "."
	}
	sentences := []string{v.judgePromise(j.OutOfSample.checkedFigure), judgeLimits(j.OutOfSample.Risks), judgeStability(j.Stability)}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

func (v *validation) leastGapThatMatters() float64 {
	if p := v.view.Program; p.Objective.Unit == portfolio.Money {
		return closeEnough * p.InitialWealth()
	}
	const basisPoint = 1e-4
	return max(closeEnoughInRisk*math.Abs(v.view.Plan.Objective().Value), basisPoint)
}

func (v *validation) judgePromise(f checkedFigure) string {
	p := v.view.Program
	gain, matters := v.gain(float64(f.InSample), float64(f.Mean)), v.leastGapThatMatters()
	visible := typicalIn(p, p.Objective.Unit) / 10_000 // less than this is not worth a remark
	opening := "The promised %s holds up"
	switch {
	case gain < -max(matters, f.noise()):
		opening = "The promised %s is too good to be true"
	case gain > max(matters, f.noise()):
		opening = "The plan does better than its promised %s"
	case f.noise() > 2*matters || math.Abs(gain) > matters:
		opening = "More scenarios are needed to confirm the promised %s"
	case gain < -max(f.noise(), visible):
		opening = "The promised %s is nearly met"
	}
	margin := ""
	if noise := v.show(f.noise()); noise != v.show(0) {
		margin = ", give or take " + noise
	}
	return fmt.Sprintf(opening+": the tree says %s, and fresh scenarios give %s%s.", p.Objective.Name, v.show(float64(f.InSample)), v.show(float64(f.Mean)), margin)
}

func judgeLimits(risks []checkedRisk) string {
	with := func(findings ...limitFinding) []checkedRisk {
		return slices.DeleteFunc(slices.Clone(risks), func(r checkedRisk) bool { return !slices.Contains(findings, r.Status) })
	}
	limited, broken, unclear := with(limitHolds, limitUnclear, limitBroken), with(limitBroken), with(limitUnclear)
	switch {
	case len(broken) == 0 && len(with(limitByNode)) > 0:
		return "The trader's limits hold node by node, so they are tested only by whether each re-solve can meet them."
	case len(limited) == 0:
		return ""
	case len(broken) > 0:
		sortByDescending(broken, func(r checkedRisk) float64 { return float64(r.CVaR.Mean-r.Limit) / r.rounding })
		worst, format := broken[0], formatOf(broken[0].unit)
		extent := ""
		if len(limited) > 1 {
			extent = fmt.Sprintf(", on %d of %d limits", len(broken), len(limited))
		}
		return fmt.Sprintf("The risk is greater than allowed%s: the %s CVaR at %s is %s against %s.", extent,
			worst.Name, units.FormatTime(worst.Time), format.Show(float64(worst.CVaR.Mean)), format.Show(float64(worst.Limit)))
	case len(unclear) > 0:
		return fmt.Sprintf("No risk limit is clearly broken, with %s too close to tell.", plural(len(unclear), "figure"))
	}
	return "Every risk limit holds."
}

func judgeStability(j *stabilityJSON) string {
	switch {
	case j == nil:
		return ""
	case j.Infeasible > 0:
		return fmt.Sprintf("With %d of %d seeds no plan meets the limits at all.", j.Infeasible, j.Seeds)
	case j.Spread > unsteady:
		return fmt.Sprintf("Today's decision depends on the sample: about %.0f%% of the portfolio changes with the seed.", 100*j.Spread)
	}
	return "Today's decision changes little with the seed."
}

// conclusion says whether the answer can be acted on, and if not what to do.
func (v *validation) conclusion(j *validationJSON) report.Text {
	fresh, p := j.OutOfSample, v.view.Program
	text := "The answer can be relied on, as far as the model of the market is right."
	found := func(finding limitFinding) bool {
		return slices.ContainsFunc(fresh.Risks, func(r checkedRisk) bool { return r.Status == finding })
	}
	switch {
	case fresh == nil:
		text = "Nothing here shows that the answer holds beyond its own scenarios."
	case v.gain(float64(fresh.InSample), float64(fresh.Mean)) < -max(v.leastGapThatMatters(), fresh.noise()):
		text = "Quote the fresh figures, not the tree's. A matched tree with more branches at every date would promise less, and keep more of it."
	case found(limitBroken):
		text = "The " + p.Objective.Name + " can be quoted, but the tree's risk figures cannot. Give the tree more branches, or tighten the limits, until the fresh figures are acceptable."
	case found(limitUnclear) || fresh.noise() > 2*v.leastGapThatMatters():
		text = "Nothing contradicts the answer, but some figures are too close to tell. More fresh scenarios would narrow them."
	case found(limitByNode):
		text = "The " + p.Objective.Name + " can be quoted. Judge the risk by the fresh figures, which the trader's limits do not cap."
	case j.Stability != nil && (j.Stability.Infeasible > 0 || j.Stability.Spread > unsteady):
		text = "This plan keeps its promises, but another sample of scenarios would give another plan. More branches would steady it."
	}
	return report.Text{Heading: "Verdict", Paragraphs: []string{text}}
}
