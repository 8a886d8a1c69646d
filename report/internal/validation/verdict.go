package validation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/report/internal/document"
)

const (
	// closeEnough is the gap between promise and result, as a share of initial wealth, that does not matter.
	closeEnough = 0.0025
	// closeEnoughInRisk takes its place where a risk is minimised, as a share of that risk.
	closeEnoughInRisk = 0.1
	// unsteady is the share of the portfolio that may change with the seed without remark.
	unsteady = 0.1
)

func (v View) verdict() string {
	if v.OutOfSample == nil {
		flags := "--against FILE"
		if len(v.Plan.Program.RebalanceStages()) > 0 {
			flags += " --set " + v.Case.Model.Block() + ".rebalance=none"
		}
		return "The plan is not validated: its scenarios come from a tree file, so there are no fresh ones to try it on. " +
			"To judge a portfolio that is bought and held, give a second tree file with " + flags + "."
	}
	sentences := []string{v.judgePromise(v.OutOfSample.Objective), v.record().JudgeLimits(), judgeStability(v.Stability)}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

func (v View) leastGapThatMatters() float64 {
	if p := v.Plan.Program; p.Objective.Unit == portfolio.Money {
		return closeEnough * p.InitialWealth()
	}
	const basisPoint = 1e-4
	return max(closeEnoughInRisk*math.Abs(v.Plan.Objective().Value), basisPoint)
}

func (v View) judgePromise(f analysis.Figure) string {
	p := v.Plan.Program
	gain, matters := v.Plan.Program.Gain(f.InSample, f.Mean), v.leastGapThatMatters()
	visible := 100 * p.Rounding(p.Objective.Unit) // a basis point, of initial wealth if in money; less is not worth a remark
	opening := "The promised %s holds up"
	switch {
	case gain < -max(matters, f.Margin()):
		opening = "The promised %s is too good to be true"
	case gain > max(matters, f.Margin()):
		opening = "The plan does better than its promised %s"
	case f.Margin() > 2*matters || math.Abs(gain) > matters:
		opening = "More scenarios are needed to confirm the promised %s"
	case gain < -max(f.Margin(), visible):
		opening = "The promised %s is nearly met"
	}
	margin := ""
	if noise := v.show(f.Margin()); noise != v.show(0) {
		margin = ", give or take " + noise
	}
	return fmt.Sprintf(opening+": the tree says %s, and fresh scenarios give %s%s.", p.Objective.Name, v.show(f.InSample), v.show(f.Mean), margin)
}

func judgeStability(s *validate.Stability) string {
	switch {
	case s == nil:
		return ""
	case s.Infeasible > 0:
		return fmt.Sprintf("With %d of %d seeds no plan meets the limits at all.", s.Infeasible, len(s.Runs))
	case s.DecisionDistance > unsteady:
		return fmt.Sprintf("Today's decision depends on the sample: about %.0f%% of the portfolio changes with the seed.", 100*s.DecisionDistance)
	}
	return "Today's decision changes little with the seed."
}

// conclusion says whether the answer can be acted on, and if not what to do.
func (v View) conclusion() document.Text {
	fresh, p := v.OutOfSample, v.Plan.Program
	text := "The answer can be relied on, as far as the model of the market is right."
	found := func(finding analysis.Finding) bool {
		return slices.ContainsFunc(fresh.Risks, func(r analysis.CheckedRisk) bool { return r.Finding == finding })
	}
	switch {
	case fresh == nil:
		text = "Nothing here shows that the answer holds beyond its own scenarios."
	case v.Plan.Program.Gain(fresh.Objective.InSample, fresh.Objective.Mean) < -max(v.leastGapThatMatters(), fresh.Objective.Margin()):
		text = "Quote the fresh figures, not the tree's. A matched tree with more branches at every date would promise less, and keep more of it."
	case found(analysis.Broken):
		text = "The " + p.Objective.Name + " can be quoted, but the tree's risk figures cannot. Give the tree more branches, or tighten the limits, until the fresh figures are acceptable."
	case found(analysis.Unclear) || fresh.Objective.Margin() > 2*v.leastGapThatMatters():
		text = "Nothing contradicts the answer, but some figures are too close to tell. More fresh scenarios would narrow them."
	case found(analysis.ByNode):
		text = "The " + p.Objective.Name + " can be quoted. Judge the risk by the fresh figures, which the trader's limits do not cap."
	case v.Stability != nil && (v.Stability.Infeasible > 0 || v.Stability.DecisionDistance > unsteady):
		text = "This plan keeps its promises, but another sample of scenarios would give another plan. More branches would steady it."
	}
	return document.Text{Heading: "Verdict", Paragraphs: []string{text}}
}
