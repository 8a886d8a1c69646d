package rule

import (
	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/report/internal/view"
)

type number = document.Number

// JSON is what run prints for a rule, and what validate starts with.
type JSON struct {
	view.OutcomeJSON
	Policy         policy.Kind       `json:"policy"`
	Decision       view.DecisionJSON `json:"decision"`
	ObjectiveName  string            `json:"objective_name"`
	InitialWealth  float64           `json:"initial_wealth"`
	ExpectedWealth float64           `json:"expected_wealth"`
	OutOfSample    *unseen.JSON      `json:"out_of_sample"`
	FittedPaths    int               `json:"fitted_paths"`
	Simpler        []simplerJSON     `json:"simpler"`
	Breach         estimateJSON      `json:"breach_probability"`
	Unpaid         estimateJSON      `json:"unpaid_probability"`
	Dates          []dateJSON        `json:"dates"`
	// Remedies has the shape that an infeasible plan gives it: alternatives, each a list of changes.
	Remedies [][]changeJSON `json:"remedies,omitempty"`
	Headline string         `json:"headline"`
}

func decisionOf(o *analysis.Outcome, p *analysis.Plan) view.DecisionJSON {
	decision := view.TradedOf(o, p)
	decision.Contribution = new(p.Contribution(0))
	return decision
}

type estimateJSON struct {
	Mean          number `json:"mean"`
	StandardError number `json:"standard_error"`
}

func estimateOf(e risk.Estimate) estimateJSON {
	return estimateJSON{number(e.Value), number(e.StandardError)}
}

type simplerJSON struct {
	Policy    policy.Kind  `json:"policy"`
	Objective estimateJSON `json:"objective"`
	Gain      estimateJSON `json:"gain"`
	Broken    int          `json:"broken_limits"`
}

type dateJSON struct {
	Time         float64            `json:"time"`
	Wealth       estimateJSON       `json:"wealth"`
	Contribution estimateJSON       `json:"contribution"`
	Turnover     estimateJSON       `json:"turnover"`
	Weights      *view.DecisionJSON `json:"weights"`
	WeightErrors *view.DecisionJSON `json:"weight_standard_errors"`
}

type changeJSON struct {
	Key  string  `json:"key"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// JSON implements [view.View].
func (v *View) JSON() ([]byte, error) { return view.Marshal(v.Keys()) }

// Keys returns what [View.JSON] writes.
func (v *View) Keys() JSON {
	t := v.program.Tree()
	j := JSON{
		OutcomeJSON: view.OutcomeOf(v.outcome), Policy: v.Rule.Kind, ObjectiveName: v.program.Objective.Name,
		Decision:      decisionOf(v.outcome, v.Today),
		InitialWealth: v.program.InitialWealth(), ExpectedWealth: v.Fresh.Wealth.Value, OutOfSample: unseen.JSONOf(v.Record.OutOfSample),
		FittedPaths: v.FittedPaths, Simpler: []simplerJSON{}, Breach: estimateOf(v.Fresh.Breach), Unpaid: estimateOf(v.Unpaid), Headline: v.verdict(),
	}
	for _, c := range v.Simpler {
		j.Simpler = append(j.Simpler, simplerJSON{c.Kind, estimateOf(c.Objective), estimateOf(c.Gain), len(c.Broken)})
	}
	for _, date := range v.Fresh.Dates {
		var weights, noise []float64
		for _, w := range date.Weights {
			weights, noise = append(weights, w.Value), append(noise, w.StandardError)
		}
		j.Dates = append(j.Dates, dateJSON{
			date.Time, estimateOf(date.Wealth.Mean()), estimateOf(date.Contribution.Mean()), estimateOf(date.Turnover.Mean()),
			plan.WeightsJSON(t, weights), plan.WeightsJSON(t, noise),
		})
	}
	var changes []changeJSON
	for _, c := range v.LeastLimits {
		changes = append(changes, changeJSON{v.key(c), c.Limit.Bound, c.To})
	}
	if changes != nil {
		j.Remedies = [][]changeJSON{changes}
	}
	return j
}
