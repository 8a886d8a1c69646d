package allocation

import (
	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

type allocationJSON struct {
	view.OutcomeJSON
	Decision *view.DecisionJSON `json:"decision,omitempty"`
	// Chosen is null if there is no answer.
	Chosen     *string           `json:"chosen"`
	Return     allocation.Return `json:"return"`
	Times      []float64         `json:"times"`
	Portfolios []candidateJSON   `json:"portfolios"`
	Optimised  *candidateJSON    `json:"optimised,omitempty"`
	Method     allocation.Method `json:"method,omitempty"`
	Proven     bool              `json:"proven"`
}

type candidateJSON struct {
	Name     string         `json:"name"`
	Strategy string         `json:"strategy"`
	Weights  document.Named `json:"weights"`
	Passes   bool           `json:"passes"`
	// The expected returns are by time, in the normal and the forecast scenarios.
	ExpectedReturn         []document.Number `json:"expected_return"`
	ForecastExpectedReturn []document.Number `json:"forecast_expected_return,omitempty"`
	Tests                  []limitTestJSON   `json:"tests"`
}

type limitTestJSON struct {
	Limit               int                `json:"limit"`
	Measure             allocation.Measure `json:"measure"`
	Return              allocation.Return  `json:"return"`
	Scenarios           allocation.Set     `json:"scenarios"`
	Time                float64            `json:"time"`
	Bound               float64            `json:"bound"`
	Value               float64            `json:"value"`
	StandardError       document.Number    `json:"standard_error"`
	Passes              bool               `json:"passes"`
	WithinSamplingError bool               `json:"within_sampling_error"`
}

// JSON implements [view.View].
func (v *View) JSON() ([]byte, error) {
	value := allocationJSON{
		OutcomeJSON: view.OutcomeOf(v.Outcome), Return: v.Return, Times: v.times()[1:], Portfolios: []candidateJSON{},
		Method: v.Method, Proven: v.Proven,
	}
	for i, c := range v.Verdicts {
		candidate, err := v.candidateJSON(c)
		if err != nil {
			return nil, err
		}
		if i < len(v.Portfolios) {
			value.Portfolios = append(value.Portfolios, candidate)
		} else {
			value.Optimised = &candidate
		}
	}
	if v.Chosen != nil {
		cash, holdings := v.Outcomes.Holdings()
		value.Chosen, value.Decision = &v.Chosen.Name, new(view.DecisionOf(v.Scenarios.Normal, cash, holdings))
	}
	return view.Marshal(value)
}

func (v *View) candidateJSON(c allocation.Verdict) (candidateJSON, error) {
	value := candidateJSON{Name: c.Name, Strategy: "buy_and_hold", Passes: c.Passes, Tests: []limitTestJSON{}}
	if c.FixedMix {
		value.Strategy = "fixed_mix"
	}
	for _, s := range v.mix(c) {
		value.Weights.Add(s.name, s.value)
	}
	for _, t := range c.Tests {
		l := v.Limits[t.Limit]
		value.Tests = append(value.Tests, limitTestJSON{
			Limit: t.Limit + 1, Measure: l.Measure, Return: l.Return, Scenarios: l.Scenarios, Time: v.times()[t.Stage],
			Bound: l.Bound, Value: t.Value, StandardError: document.Number(t.StandardError), Passes: t.Passes, WithinSamplingError: t.Marginal,
		})
	}
	outcomes, err := v.Program.Follow(c.Portfolio)
	if err != nil {
		return value, err
	}
	value.ExpectedReturn = v.byDate(outcomes, v.expectedReturn(), allocation.Normal)
	if v.Scenarios.Forecast != nil {
		value.ForecastExpectedReturn = v.byDate(outcomes, v.expectedReturn(), allocation.Forecast)
	}
	return value, nil
}
