package study

import (
	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/report"
)

type guaranteeJSON struct {
	outcome
	// Decision is the mix if the case asks for one, and otherwise the best listed strategy.
	Decision    *decision      `json:"decision,omitempty"`
	Invested    float64        `json:"invested"`
	Guarantee   float64        `json:"guarantee"`
	Best        *string        `json:"best"`
	Strategies  []strategyJSON `json:"strategies"`
	Optimised   *strategyJSON  `json:"optimised,omitempty"`
	LeastCVaR   *float64       `json:"least_cvar,omitempty"`
	OutOfSample *freshJSON     `json:"out_of_sample,omitempty"`
	Prices      []priceJSON    `json:"prices,omitempty"`
}

type strategyJSON struct {
	Name string `json:"name"`
	Rank int    `json:"rank,omitempty"`
	strategyFigures
	StandardErrors      strategyFigures `json:"standard_errors"`
	Passes              bool            `json:"passes"`
	WithinSamplingError bool            `json:"within_sampling_error"`
	decision
}

type strategyFigures struct {
	ExpectedReturn       report.Number `json:"expected_return"`
	VaR                  report.Number `json:"var"`
	CVaR                 report.Number `json:"cvar"`
	ShortfallProbability report.Number `json:"shortfall_probability"`
	ExpectedValue        report.Number `json:"expected_value"`
	Policyholder         report.Number `json:"policyholder_payoff"`
	Insurer              report.Number `json:"insurer_payoff"`
	TopUp                report.Number `json:"top_up"`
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

func (v *guaranteeView) json(o outcome) guaranteeJSON {
	j := guaranteeJSON{outcome: o, Invested: v.Invested(), Guarantee: v.Contract.Guarantee(), Strategies: []strategyJSON{}, LeastCVaR: v.leastCVaR}
	for _, strategy := range v.listed.Outcomes {
		j.Strategies = append(j.Strategies, v.strategyJSON(strategy))
	}
	for rank, i := range v.listed.Ranking {
		j.Strategies[i].Rank = rank + 1
	}
	if best, ok := v.listed.Best(); ok {
		j.Best = &best.Name
		if v.program == nil {
			j.Decision = new(v.decision(best.Units))
		}
	}
	if v.mix != nil {
		j.Decision, j.Optimised = new(v.decision(v.mix.Units)), new(v.strategyJSON(*v.mix))
	}
	if v.fresh != nil {
		j.OutOfSample = &freshJSON{Paths: v.fresh.paths, Optimised: v.strategyJSON(v.fresh.mix)}
		if v.fresh.best != nil {
			j.OutOfSample.Best = new(v.strategyJSON(*v.fresh.best))
		}
	}
	for _, p := range v.prices {
		j.Prices = append(j.Prices, priceJSON{p.Name, p.Paid, p.Model, p.StandardError, p.Strike})
	}
	return j
}

func (v *guaranteeView) strategyJSON(o guarantee.Outcome) strategyJSON {
	figures := func(part func(risk.Estimate) report.Number) strategyFigures {
		return strategyFigures{
			part(o.Return), part(o.VaR), part(o.CVaR), part(o.ShortfallProbability),
			part(o.FinalValue), part(o.Policyholder), part(o.Insurer), part(o.TopUp),
		}
	}
	return strategyJSON{
		Name: o.Name, Passes: o.Passes, WithinSamplingError: o.Marginal, decision: v.decision(o.Units),
		strategyFigures: figures(func(e risk.Estimate) report.Number { return report.Number(e.Value) }),
		StandardErrors:  figures(func(e risk.Estimate) report.Number { return report.Number(e.StandardError) }),
	}
}

func (v *guaranteeView) decision(units []float64) decision {
	cash := len(units) - 1
	d := decision{Cash: units[cash]}
	for asset, name := range v.market.Assets()[:cash] {
		d.Holdings.Add(name, units[asset])
	}
	return d
}
