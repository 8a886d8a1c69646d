package study

import (
	"math"
	"strconv"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/tree"
)

// planView is a plan with its program, from which the JSON and the report are both drawn.
type planView struct {
	*portfolio.Program
	*portfolio.Plan
	tree    *tree.Tree
	byAsset *report.Table // made once, since a chart on the summary is bound to it
}

// riskFigure is one risk at one date, over the whole tree.
type riskFigure struct {
	Name       string        `json:"name"`
	Time       float64       `json:"time"`
	Confidence float64       `json:"confidence"`
	VaR        report.Number `json:"var"`
	CVaR       report.Number `json:"cvar"`
	// Chance is the probability of any loss at all.
	Chance report.Number `json:"loss_probability"`
	unit   portfolio.Unit
}

func (v *planView) risks() []riskFigure {
	figures := []riskFigure{}
	for _, r := range v.Risks {
		// A loss within the solver's tolerance of 0 is none.
		rounding := 1e-6
		if r.Unit == portfolio.Money {
			rounding *= v.InitialWealth()
		}
		for _, stage := range r.Stages {
			losses := v.Losses(r, stage)
			figures = append(figures, riskFigure{
				Name: r.Name, Time: v.tree.Times()[stage], Confidence: r.Confidence, unit: r.Unit,
				VaR: report.Number(losses.VaR(r.Confidence).Value), CVaR: report.Number(losses.CVaR(r.Confidence).Value),
				Chance: report.Number(max(1-losses.LowerPartialMoment(0, rounding).Value, 0)),
			})
		}
	}
	return figures
}

// at returns the nodes of a stage out of a figure for every node.
func (v *planView) at(stage int, figure []float64) risk.Sample {
	first, end := v.tree.Stage(stage)
	return risk.Sample{Values: figure[first:end], Weights: v.tree.Probabilities(stage)}
}

func (v *planView) horizon() string { return units.SpellTime(v.tree.Times()[v.tree.Horizon()]) }

func (v *planView) finalWealth() risk.Sample { return v.at(v.tree.Horizon(), v.Wealth) }

// wealthToday returns the value of the portfolio after today's trades.
func (v *planView) wealthToday() float64 {
	wealth := v.Cash[0]
	for _, t := range v.Trades {
		wealth += t.After * t.Price
	}
	return wealth
}

// money writes an amount with the decimals that suit the size of the fund.
func (v *planView) money(amount float64) string {
	return report.Money.Fit(v.InitialWealth()).Show(amount)
}

type decision struct {
	Cash     float64      `json:"cash"`
	Holdings report.Named `json:"holdings"`
}

func decisionOf(t *tree.Tree, plan *portfolio.Plan) decision {
	d := decision{Cash: plan.Cash[0]}
	for i, a := range t.Assets() {
		d.Holdings.Add(a.Name, plan.Trades[i].After)
	}
	return d
}

type limitJSON struct {
	Name        string        `json:"name"`
	Key         string        `json:"key"`
	Date        string        `json:"date,omitempty"`
	Bound       report.Number `json:"bound"`
	Value       report.Number `json:"value"`
	Binding     bool          `json:"binding"`
	ShadowPrice report.Number `json:"shadow_price"`
}

type planJSON struct {
	outcome
	Decision       decision     `json:"decision"`
	InitialWealth  float64      `json:"initial_wealth"`
	ExpectedWealth float64      `json:"expected_wealth"`
	Limits         []limitJSON  `json:"limits"`
	Risks          []riskFigure `json:"risks"`
	Trust          trustJSON    `json:"trust"`
}

func (v *planView) json(o outcome, trust trustJSON) planJSON {
	j := planJSON{
		outcome: o, Decision: decisionOf(v.tree, v.Plan), InitialWealth: v.InitialWealth(),
		ExpectedWealth: v.finalWealth().Mean().Value, Limits: []limitJSON{}, Risks: v.risks(), Trust: trust,
	}
	for _, l := range v.statedLimits() {
		j.Limits = append(j.Limits, limitJSON{l.Name, l.Key, l.Date, report.Number(l.Bound), report.Number(l.Value), l.Slack <= 0, report.Number(l.ShadowPrice)})
	}
	return j
}

// statedLimits leaves out the ban on borrowing, which every case has unless it lifts it.
func (v *planView) statedLimits() []portfolio.Limit {
	var stated []portfolio.Limit
	for _, l := range v.Limits {
		if l.Key != "borrow_limit" || l.Bound > 0 {
			stated = append(stated, l)
		}
	}
	return stated
}

func limitName(l portfolio.Limit) string {
	if l.Date == "" {
		return l.Name
	}
	return l.Name + " at " + l.Date
}

func formatOf(unit portfolio.Unit) report.Format {
	return map[portfolio.Unit]report.Format{portfolio.Money: report.Money, portfolio.Fraction: report.Percent, portfolio.Count: report.Integer}[unit]
}

// exactly writes a figure to six digits, as it would be typed in a case.
func exactly(unit portfolio.Unit, x float64) string {
	if math.IsNaN(x) {
		return report.Dash
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64) // reads what was just written
	if unit == portfolio.Fraction {
		return units.ExactPercent(x)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
