package tradeoff

import (
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/view"
)

type frontierJSON struct {
	view.OutcomeJSON
	// Key is the setting that varies, as --set takes it.
	Key           string         `json:"key"`
	Confidence    float64        `json:"confidence"`
	InitialWealth float64        `json:"initial_wealth"`
	Points        []pointJSON    `json:"points"`
	Trust         plan.TrustJSON `json:"trust"`
}

type pointJSON struct {
	Limit          float64            `json:"cvar_limit"`
	CVaR           float64            `json:"cvar"`
	ExpectedWealth float64            `json:"expected_wealth"`
	CVaRError      float64            `json:"cvar_standard_error,omitempty"`
	WealthError    float64            `json:"standard_error,omitempty"`
	ShadowPrice    document.Number    `json:"shadow_price"`
	Stated         bool               `json:"stated"`
	Decision       view.DecisionJSON  `json:"decision"`
	Weights        *view.DecisionJSON `json:"weights"`
}

// JSON implements [view.View].
func (v View) JSON() ([]byte, error) {
	j := frontierJSON{
		OutcomeJSON: view.OutcomeOf(&v.Outcome), Key: v.Case.Model.Block() + "." + v.Risk.Key,
		Confidence: v.Risk.Confidence, InitialWealth: v.InitialWealth, Trust: plan.TrustOf(v.Trust),
	}
	for _, p := range v.Points {
		decision := view.DecisionOf(v.Tree, p.Cash, p.Holdings)
		if p.Contribution > 0 {
			decision.Contribution = &p.Contribution
		}
		j.Points = append(j.Points, pointJSON{
			p.Limit, p.CVaR, p.ExpectedWealth, p.CVaRError, p.WealthError, document.Number(p.ShadowPrice), p.Stated,
			decision, plan.WeightsJSON(v.Tree, p.Weights),
		})
	}
	return view.Marshal(j)
}
