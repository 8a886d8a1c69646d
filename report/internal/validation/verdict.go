package validation

import (
	"fmt"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/unseen"
)

// unsteady is the share of the portfolio that may change with the seed without remark.
const unsteady = 0.1

func (v View) verdict() string {
	if v.OutOfSample == nil {
		flags := "--against FILE"
		if len(v.Plan.Program.RebalanceStages()) > 0 {
			flags += " --set " + v.Case.Model.Block() + ".rebalance=none"
		}
		return "The plan is not validated: its scenarios come from a tree file, so there are no fresh ones to try it on. " +
			"To judge a portfolio that is bought and held, give a second tree file with " + flags + "."
	}
	return judge(v.record(), v.Stability)
}

func judge(fresh unseen.Record, stability *validate.Stability) string {
	sentences := []string{fresh.JudgePromise(), fresh.JudgeLimits(), judgeStability(stability)}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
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

// remedies are what a conclusion advises for a promise that fails, for a limit that does, and for a decision that changes with the seed.
type remedies struct{ promise, risk, seed string }

var (
	forPlan = remedies{
		"Quote the fresh figures, not the tree's. A matched tree with more branches at every date would promise less, and keep more of it.",
		"the tree's risk figures cannot be quoted. Give the tree more branches or tighten the limits, until the fresh figures are acceptable, or set a policy, which is fitted to keep them.",
		"This plan keeps its promises, but another sample of scenarios would give another plan. More branches would steady it.",
	}
	forRule = remedies{
		"Quote the fresh figures, not the fit's. These scenarios differ from those that the rule was fitted on, or those were too few.",
		"the limits do not hold. Ease them, or fit the rule on more scenarios that are like these.",
		"This rule keeps its promises, but several portfolios do about equally well today, and another seed would choose another.",
	}
)

// conclusion says whether the answer can be acted on, and if not what to do.
func conclusion(fresh unseen.Record, stability *validate.Stability, advice remedies) document.Text {
	text, name := "The answer can be relied on, as far as the model of the market is right.", fresh.Program.Objective.Name
	found := func(finding analysis.Finding) bool { return len(fresh.With(finding)) > 0 }
	switch {
	case fresh.OutOfSample == nil:
		text = "Nothing here shows that the answer holds beyond its own scenarios."
	case fresh.Standing() == unseen.TooGood:
		text = advice.promise
	case found(analysis.Broken) && fresh.Standing() == unseen.Unconfirmed:
		text = "More fresh scenarios may confirm the " + name + ", but " + advice.risk
	case found(analysis.Broken):
		text = "The " + name + " can be quoted, but " + advice.risk
	case fresh.Standing() == unseen.Unconfirmed || found(analysis.Unclear) && !fresh.AimsAtLimits():
		text = "Nothing contradicts the answer, but some figures are too close to tell. More fresh scenarios would narrow them."
	case found(analysis.ByNode):
		text = "The " + name + " can be quoted. Judge the risk by the fresh figures, which the trader's limits do not cap."
	case stability != nil && (stability.Infeasible > 0 || stability.DecisionDistance > unsteady):
		text = advice.seed
	}
	return document.Text{Heading: "Verdict", Paragraphs: []string{text}}
}
