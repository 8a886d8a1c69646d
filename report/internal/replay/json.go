package replay

import (
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/solvers"
)

type performanceJSON struct {
	Seed          uint64          `json:"seed"`
	Return        document.Number `json:"return"`
	IndexReturn   document.Number `json:"index_return"`
	Volatility    document.Number `json:"volatility"`
	TrackingError document.Number `json:"tracking_error"`
	Turnover      document.Number `json:"turnover"`
	Costs         document.Number `json:"costs"`
	Contributions float64         `json:"contributions,omitempty"`
}

type periodJSON struct {
	Date         string  `json:"date"`
	Portfolio    float64 `json:"portfolio"`
	Index        float64 `json:"index"`
	Paid         float64 `json:"paid,omitempty"`
	Contribution float64 `json:"contribution,omitempty"`
	Broken       bool    `json:"broken,omitempty"`
	// Status is absent at the end, where nothing is decided.
	Status    solvers.Status     `json:"status,omitempty"`
	Cost      float64            `json:"cost"`
	Cash      float64            `json:"cash"`
	Values    document.Named     `json:"values"`
	Notionals map[string]float64 `json:"notionals,omitempty"`
	// These are absent unless the case values its liabilities.
	LiabilityValue float64  `json:"liability_value,omitempty"`
	FundingRatio   *float64 `json:"funding_ratio,omitempty"`
}

type breachesJSON struct {
	Name     string  `json:"name"`
	Horizon  float64 `json:"horizon"`
	Limit    float64 `json:"limit"`
	Trials   int     `json:"trials"`
	Count    int     `json:"count"`
	Expected float64 `json:"expected"`
}

type backtestJSON struct {
	Status solvers.Status `json:"status"`
	Policy string         `json:"policy,omitempty"`
	performanceJSON
	Breaches   []breachesJSON    `json:"breaches"`
	Infeasible []string          `json:"infeasible_dates"`
	Periods    []periodJSON      `json:"periods"`
	Seeds      []performanceJSON `json:"seeds"`
	Warnings   []string          `json:"warnings"`
}

// JSON implements [view.View].
func (v View) JSON() ([]byte, error) {
	j := backtestJSON{Status: solvers.Optimal, Policy: string(v.result.Case.Policy), Breaches: []breachesJSON{}, Infeasible: append([]string{}, v.InfeasibleDates()...), Warnings: view.Warnings(&v.result.Outcome)}
	for k, record := range v.result.Records {
		p := record.Performance()
		j.Seeds = append(j.Seeds, performanceJSON{
			v.result.Case.Generator.Seed + uint64(k), document.Number(p.Return), document.Number(p.IndexReturn), document.Number(p.Volatility),
			document.Number(p.TrackingError), document.Number(p.Turnover), document.Number(p.Costs), p.Contributions,
		})
	}
	j.performanceJSON = j.Seeds[0]
	for _, b := range v.result.Breaches {
		j.Breaches = append(j.Breaches, breachesJSON{b.Name, b.Years, b.Limit, b.Trials, b.Count, b.Expected})
	}
	for k, d := range v.Dates {
		period := periodJSON{Date: d.Label, Portfolio: d.Portfolio, Index: d.Index, Paid: d.Paid, Contribution: d.Contribution, Broken: d.Broken, Cost: d.Cost, Cash: d.Cash, Notionals: d.Notionals}
		if d.LiabilityValue > 0 {
			period.LiabilityValue, period.FundingRatio = d.LiabilityValue, new(d.FundingRatio())
		}
		if k < len(v.Dates)-1 {
			period.Status = map[bool]solvers.Status{false: solvers.Optimal, true: solvers.Infeasible}[d.Infeasible]
		}
		for i, a := range v.Assets {
			period.Values.Add(a.Name, d.Values[i])
		}
		j.Periods = append(j.Periods, period)
	}
	return view.Marshal(j)
}
