package plan

import (
	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/report/internal/view"
)

type planJSON struct {
	TodayJSON
	Limits []limitJSON `json:"limits"`
	Risks  []riskJSON  `json:"risks"`
	Trust  TrustJSON   `json:"trust"`
	// OutOfSample is null for a plan that is untested.
	OutOfSample *unseen.JSON `json:"out_of_sample"`
	// Headline is what the terminal shows first.
	Headline    string       `json:"headline"`
	Debt        shortageJSON `json:"debt"`
	CashLacking shortageJSON `json:"cash_lacking"`
}

type shortageJSON struct {
	Probability float64 `json:"probability"`
	Mean        float64 `json:"mean"`
}

// TodayJSON holds the keys with which the JSON of a plan, and of its validation, starts.
type TodayJSON struct {
	view.OutcomeJSON
	Decision       view.DecisionJSON `json:"decision"`
	InitialWealth  float64           `json:"initial_wealth"`
	ExpectedWealth float64           `json:"expected_wealth"`
	ObjectiveName  string            `json:"objective_name"`
	// ExpectedContributions is absent where no sponsor pays.
	ExpectedContributions *float64 `json:"expected_contributions,omitempty"`
}

type limitJSON struct {
	Name        string          `json:"name"`
	Key         string          `json:"key"`
	Date        string          `json:"date,omitempty"`
	Bound       document.Number `json:"bound"`
	Value       document.Number `json:"value"`
	Binding     bool            `json:"binding"`
	ShadowPrice document.Number `json:"shadow_price"`
}

type riskJSON struct {
	Name       string          `json:"name"`
	Time       float64         `json:"time"`
	Confidence float64         `json:"confidence"`
	VaR        document.Number `json:"var"`
	CVaR       document.Number `json:"cvar"`
	Chance     document.Number `json:"loss_probability"`
}

// TrustJSON is a [diagnose.Trust].
type TrustJSON struct {
	Arbitrage     *arbitrageJSON `json:"arbitrage"`
	ThinnestTail  *int           `json:"thinnest_tail"`
	RisklessSteps []float64      `json:"riskless_steps"`
}

type arbitrageJSON struct {
	TradingNodes       int     `json:"trading_nodes"`
	Checked            int     `json:"checked"`
	WithoutStatePrices int     `json:"without_state_prices"`
	Used               int     `json:"used"`
	RisklessGain       float64 `json:"riskless_gain"`
	GainOverCash       float64 `json:"gain_over_cash"`
}

// TrustOf gives the figures of trust their keys.
func TrustOf(t diagnose.Trust) TrustJSON {
	return TrustJSON{(*arbitrageJSON)(t.Arbitrage), t.ThinnestTail, t.RisklessSteps}
}

// Today returns the outcome and today's decision.
func (v *View) Today() TodayJSON {
	j := TodayJSON{
		OutcomeJSON: view.OutcomeOf(v.outcome), Decision: view.TradedOf(v.outcome, v.Plan),
		InitialWealth: v.Program.InitialWealth(), ExpectedWealth: v.FinalWealth().Mean().Value, ObjectiveName: v.Program.Objective.Name,
	}
	if v.sponsored() {
		j.Decision.Contribution, j.ExpectedContributions = new(v.Contribution(0)), new(v.expectedContributions())
	}
	return j
}

// JSON implements [view.View].
func (v *View) JSON() ([]byte, error) {
	j := planJSON{TodayJSON: v.Today(), Limits: []limitJSON{}, Risks: []riskJSON{}, Trust: TrustOf(v.trust), OutOfSample: unseen.JSONOf(v.fresh.OutOfSample)}
	j.Headline, j.Debt, j.CashLacking = v.headline(), shortageJSON(v.Debt()), shortageJSON(v.CashLacking())
	for _, l := range v.statedLimits() {
		j.Limits = append(j.Limits, limitJSON{l.Name, l.Key, l.Date, document.Number(l.Bound), document.Number(l.Value), l.Slack <= 0, document.Number(l.ShadowPrice)})
	}
	for _, r := range v.Risks() {
		j.Risks = append(j.Risks, riskJSON{r.Name, r.Time, r.Confidence, document.Number(r.VaR), document.Number(r.CVaR), document.Number(r.LossProbability)})
	}
	return view.Marshal(j)
}
