package guarantee

import (
	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

type guaranteeJSON struct {
	view.OutcomeJSON
	// Decision is the mix if the case asks for one, and otherwise the best listed strategy.
	Decision    *view.DecisionJSON `json:"decision,omitempty"`
	Invested    float64            `json:"invested"`
	Guarantee   float64            `json:"guarantee"`
	Best        *string            `json:"best"`
	Strategies  []strategyJSON     `json:"strategies"`
	Optimised   *strategyJSON      `json:"optimised,omitempty"`
	LeastCVaR   *float64           `json:"least_cvar,omitempty"`
	OutOfSample *freshJSON         `json:"out_of_sample,omitempty"`
	Prices      []priceJSON        `json:"prices,omitempty"`
}

type strategyJSON struct {
	Name string `json:"name"`
	Rank int    `json:"rank,omitempty"`
	strategyFigures
	StandardErrors      strategyFigures `json:"standard_errors"`
	Passes              bool            `json:"passes"`
	WithinSamplingError bool            `json:"within_sampling_error"`
	view.DecisionJSON
}

type strategyFigures struct {
	ExpectedReturn       document.Number `json:"expected_return"`
	VaR                  document.Number `json:"var"`
	CVaR                 document.Number `json:"cvar"`
	ShortfallProbability document.Number `json:"shortfall_probability"`
	ExpectedValue        document.Number `json:"expected_value"`
	Policyholder         document.Number `json:"policyholder_payoff"`
	Insurer              document.Number `json:"insurer_payoff"`
	TopUp                document.Number `json:"top_up"`
}

type freshJSON struct {
	Paths     int           `json:"paths"`
	Optimised strategyJSON  `json:"optimised"`
	Best      *strategyJSON `json:"best,omitempty"`
}

type priceJSON struct {
	Name          string  `json:"name"`
	Price         float64 `json:"price"`
	ModelPrice    float64 `json:"model_price"`
	StandardError float64 `json:"standard_error"`
	Strike        float64 `json:"strike,omitempty"`
}

// JSON implements [view.View].
func (v *View) JSON() ([]byte, error) {
	j := guaranteeJSON{OutcomeJSON: view.OutcomeOf(v.Outcome), Invested: v.Invested(), Guarantee: v.Contract.Guarantee(), Strategies: []strategyJSON{}, LeastCVaR: v.LeastCVaR}
	for _, strategy := range v.Listed.Outcomes {
		j.Strategies = append(j.Strategies, v.strategyJSON(strategy))
	}
	for rank, i := range v.Listed.Ranking {
		j.Strategies[i].Rank = rank + 1
	}
	if best, ok := v.Listed.Best(); ok {
		j.Best = &best.Name
		if v.Optimise == nil {
			j.Decision = new(v.decision(best.Units))
		}
	}
	if v.Mix != nil {
		j.Decision, j.Optimised = new(v.decision(v.Mix.Units)), new(v.strategyJSON(*v.Mix))
	}
	if v.OutOfSample != nil {
		j.OutOfSample = &freshJSON{Paths: v.OutOfSample.Paths, Optimised: v.strategyJSON(v.OutOfSample.Mix)}
		if v.OutOfSample.Best != nil {
			j.OutOfSample.Best = new(v.strategyJSON(*v.OutOfSample.Best))
		}
	}
	for _, p := range v.Prices {
		j.Prices = append(j.Prices, priceJSON{p.Name, p.Paid, p.Model, p.StandardError, p.Strike})
	}
	return view.Marshal(j)
}

func (v *View) strategyJSON(o guarantee.Outcome) strategyJSON {
	figures := func(part func(risk.Estimate) document.Number) strategyFigures {
		return strategyFigures{
			part(o.Return), part(o.VaR), part(o.CVaR), part(o.ShortfallProbability),
			part(o.FinalValue), part(o.Policyholder), part(o.Insurer), part(o.TopUp),
		}
	}
	return strategyJSON{
		Name: o.Name, Passes: o.Passes, WithinSamplingError: o.Marginal, DecisionJSON: v.decision(o.Units),
		strategyFigures: figures(func(e risk.Estimate) document.Number { return document.Number(e.Value) }),
		StandardErrors:  figures(func(e risk.Estimate) document.Number { return document.Number(e.StandardError) }),
	}
}

// decision splits units into those of the tree's assets and the cash that follows them.
func (v *View) decision(units []float64) view.DecisionJSON {
	return view.DecisionOf(v.Outcome.Tree, units[len(units)-1], units)
}
