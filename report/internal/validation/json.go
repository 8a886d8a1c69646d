package validation

import (
	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/tree"
)

type number = document.Number

type validationJSON struct {
	plan.TodayJSON
	OutOfSample *unseen.JSON   `json:"out_of_sample"`
	Stability   *stabilityJSON `json:"stability"`
	Values      valuesJSON     `json:"values"`
	Trust       plan.TrustJSON `json:"trust"`
	Verdict     string         `json:"verdict"`
}

// JSON implements [view.View].
func (v View) JSON() ([]byte, error) {
	return view.Marshal(validationJSON{
		v.plan.Today(), unseen.JSONOf(v.OutOfSample), stabilityOf(v.Tree, v.Stability), valuesOf(v.Values), plan.TrustOf(v.Trust), v.verdict(),
	})
}

type stabilityJSON struct {
	Seeds      int       `json:"seeds"`
	Infeasible int       `json:"infeasible"`
	Mean       number    `json:"objective_mean"`
	Deviation  number    `json:"objective_standard_deviation"`
	Distance   number    `json:"decision_spread"`
	Runs       []runJSON `json:"runs"`
}

type runJSON struct {
	Seed      uint64             `json:"seed"`
	Objective number             `json:"objective"`
	Weights   *view.DecisionJSON `json:"weights"`
}

func stabilityOf(t *tree.Tree, s *validate.Stability) *stabilityJSON {
	if s == nil {
		return nil
	}
	j := &stabilityJSON{len(s.Runs), s.Infeasible, number(s.Mean), number(s.StandardDeviation), number(s.DecisionDistance), nil}
	for _, r := range s.Runs {
		j.Runs = append(j.Runs, runJSON{r.Seed, number(r.Objective), plan.WeightsJSON(t, r.Weights)})
	}
	return j
}

type valuesJSON struct {
	Recourse           number         `json:"recourse"`
	StochasticSolution number         `json:"stochastic_solution"`
	PerfectInformation number         `json:"perfect_information"`
	Objectives         document.Named `json:"objectives"`
	Foresight          document.Named `json:"foresight_tree"`
}

func valuesOf(v validate.Values) valuesJSON {
	j := valuesJSON{Recourse: number(v.Recourse), StochasticSolution: number(v.StochasticSolution), PerfectInformation: number(v.PerfectInformation)}
	j.Objectives.Add("mean_value", v.MeanValue)
	j.Objectives.Add("anticipative", v.Anticipative)
	j.Objectives.Add("stated", v.Stated)
	j.Objectives.Add("two_stage_approximation", v.TwoStage)
	j.Objectives.Add("wait_and_see", v.WaitAndSee)
	j.Foresight.Add("scenarios", float64(v.Foresight.Scenarios))
	j.Foresight.Add("objective", v.Foresight.Objective)
	return j
}
