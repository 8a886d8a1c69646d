// Package plan reports the plan of an alm or tracking case, or why there is none.
package plan

import (
	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/tree"
)

// View shows a plan.
type View struct {
	*analysis.Plan
	outcome *analysis.Outcome
	trust   diagnose.Trust
	fresh   unseen.Record
	tree    *tree.Tree
	byAsset *document.Table // made once, since a chart on the summary is bound to it
}

// New returns the view of a plan.
func New(outcome *analysis.Outcome, plan *analysis.Plan, trust diagnose.Trust) *View {
	return &View{Plan: plan, outcome: outcome, trust: trust, tree: plan.Program.Tree()}
}

// Horizon spells out the time to the last date.
func (v *View) Horizon() string { return units.SpellTime(v.tree.Times()[v.tree.Horizon()]) }

// wealthToday returns the value of the portfolio after today's trades.
func (v *View) wealthToday() float64 {
	wealth := v.Cash[0]
	for _, t := range v.Trades {
		wealth += t.After * t.Price
	}
	return wealth
}

// Money writes an amount with the decimals that suit the size of the fund.
func (v *View) Money(amount float64) string {
	return document.Money.Fit(v.moneySize()).Show(amount)
}

// moneySize is the fund after today's contribution, or the size of its liabilities if it is still empty.
func (v *View) moneySize() float64 {
	if fund := v.Program.InitialWealth() + v.Contribution(0); fund > 0 {
		return fund
	}
	return v.Program.Size()
}

// statedLimits leaves out the ban on borrowing, which every case has unless it lifts it, as long as it holds.
func (v *View) statedLimits() []portfolio.Limit {
	var stated []portfolio.Limit
	for _, l := range v.Limits {
		if l.Key != "borrow_limit" || l.Bound > 0 || l.Slack < 0 {
			stated = append(stated, l)
		}
	}
	return stated
}
