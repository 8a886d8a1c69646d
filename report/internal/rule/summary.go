// Package rule reports a rule that was fitted on paths, so that a manager can read it.
package rule

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/formulations/selection"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// View shows a rule and its record.
type View struct {
	*analysis.Policy
	outcome *analysis.Outcome
	// Record is the rule's on the scenarios by which it is judged.
	Record  unseen.Record
	program *portfolio.Program
	today   *plan.View
}

// New returns the view of a rule.
func New(outcome *analysis.Outcome, p *analysis.Policy, fresh *analysis.OutOfSample) *View {
	program := p.Today.Program
	return &View{p, outcome, unseen.Record{OutOfSample: fresh, Program: program, Fitted: true}, program, plan.New(outcome, p.Today, diagnose.Trust{})}
}

var kindNames = map[policy.Kind]string{
	policy.Hold: "buy and hold", policy.FixedMix: "fixed mix", policy.GlidePath: "glide path", policy.Adaptive: "adaptive",
}

// Document implements [view.View].
func (v *View) Document(_ context.Context, options view.Options) (*document.Report, error) {
	trades := v.TradesTable()
	summary := []document.Block{trades.Top(view.SummaryRows)}
	if len(v.Record.Risks) > 0 {
		summary = append(summary, v.Record.CVaRTable().Top(view.SummaryRows))
	}
	if summary = append(summary, v.outlook()); len(v.Simpler) > 0 {
		summary = append(summary, v.kindsTable())
	}
	r := view.Start(v.outcome, "Policy: "+kindNames[v.Rule.Kind], v.verdict(), summary...)
	if options.Workbook {
		r.AddSheet("Trades", "Today's trades", trades)
		v.addSheets(r)
	}
	view.AddInputs(r, v.outcome, options)
	return r, nil
}

// TradesTable lists today's trades.
func (v *View) TradesTable() *document.Table { return v.today.TradesTable() }

func (v *View) money(amount float64) string { return unseen.Show(v.program, portfolio.Money, amount) }

func (v *View) verdict() string {
	objective := v.program.Objective
	result := fmt.Sprintf("On fresh paths the rule's %s at %s is %s.", objective.Name, v.today.Horizon(), v.Record.Result(v.Record.Objective, objective.Unit))
	sentences := []string{v.action(), result, v.Record.JudgeLimits()}
	switch {
	case v.Fresh.Broken():
		sentences = []string{v.Record.JudgeLimits(), cmp.Or(v.Remedy(), "With more time the fit may meet the limits."), result}
	case sentences[2] == "" && objective.IsWealth():
		sentences[2] = "No limit restrains its risk."
	}
	sentences = slices.Concat(v.troubles(), slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), v.betterRival())
	if v.Stopped {
		sentences = slices.Insert(sentences, 0, "This is the best rule found within the time limit.")
	}
	return strings.TrimSpace(strings.Join(sentences, " "))
}

// troubles tells of what goes wrong on fresh paths, apart from the CVaR limits.
func (v *View) troubles() (sentences []string) {
	switch chance := document.Percent.Show(v.Unpaid.Value); {
	case v.Unpaid.Value > 0 && v.program.Payment != nil:
		sentences = append(sentences, "The liabilities cannot be paid in full on "+chance+" of paths.")
	case v.Unpaid.Value > 0:
		sentences = append(sentences, "The fund loses more than it has on "+chance+" of paths.")
	}
	if chance := v.Fresh.Breach.Value; chance > 0 {
		sentences = append(sentences, "A limit on weights, exposures or turnover is broken on "+document.Percent.Show(chance)+" of paths.")
	}
	return sentences
}

// betterRival names the best simpler rule that meets the limits and clearly beats this one, as one that holds can.
func (v *View) betterRival() (sentences []string) {
	const beyondChance, roundings = 3, 100
	unit := v.program.Objective.Unit
	most := roundings * v.program.Rounding(unit)
	for _, c := range v.Simpler {
		if lead := -c.Gain.Value; len(c.Broken) == 0 && lead > max(most, beyondChance*c.Gain.StandardError) {
			most, sentences = lead, []string{fmt.Sprintf("The simpler policy %s does better, by %s.", c.Kind, unseen.Show(v.program, unit, lead))}
		}
	}
	return sentences
}

// HasBadNews reports whether the verdict opens with any.
func (v *View) HasBadNews() bool { return v.Stopped || v.Fresh.Broken() || len(v.troubles()) > 0 }

func (v *View) action() string {
	held, cash := v.today.Held(), v.Today.Cash[0]
	action := fmt.Sprintf("hold %s and %s in cash", held, v.money(cash))
	switch rounding := v.program.Rounding(portfolio.Money); {
	case cash < -rounding:
		action = fmt.Sprintf("hold %s, and borrow %s", held, v.money(-cash))
	case cash <= rounding || v.money(cash) == v.money(0):
		action = fmt.Sprintf("hold %s and no cash", held)
	}
	if paid := v.Today.Contribution(0); paid > 0 {
		action = "pay in " + v.money(paid) + ", and " + action
	}
	if selection.Suits(v.program) {
		action += ": the best portfolio that a search found, not a proven optimum"
	}
	return "Today, " + action + "."
}

// Remedy names the least limits that the rule meets, and is empty if it breaks none or they are not known.
func (v *View) Remedy() string {
	var clauses, flags []string
	for _, c := range v.LeastLimits {
		clauses = append(clauses, fmt.Sprintf("%s that could be met is %s", c.Limit.Name, c.Limit.Unit.Exact(c.To)))
		flags = append(flags, fmt.Sprintf("--set %s=%s", v.key(c), c.Limit.Unit.Exact(c.To)))
	}
	if len(clauses) == 0 {
		return ""
	}
	return fmt.Sprintf("The least %s (%s).", strings.Join(clauses, ", and the least "), strings.Join(flags, " "))
}

func (v *View) key(c portfolio.Change) string {
	return v.outcome.Case.Model.Block() + "." + c.Limit.Key
}

// outlook says what to expect and what could go wrong.
func (v *View) outlook() document.Facts {
	facts := document.Facts{Heading: "What to expect at " + v.today.Horizon() + ", and what could go wrong"}
	add := func(label string, e risk.Estimate, unit portfolio.Unit, note string) {
		format := view.FormatOf(unit)
		facts.Add(label, format.Of(e.Value), "Standard error "+format.Show(e.StandardError)+". "+note)
	}
	if objective := v.program.Objective; !objective.IsWealth() {
		add("Objective", v.Fresh.Objective, objective.Unit, wording.Capitalised(objective.Name))
	}
	final := v.Fresh.Dates[len(v.Fresh.Dates)-1].Wealth
	q := final.Quantiles(0.05, 0.95)
	add("Expected wealth", v.Fresh.Wealth, portfolio.Money, fmt.Sprintf("Nine times in ten, between %s and %s", v.money(q[0]), v.money(q[1])))
	final.Values = floats.ScaleTo(make([]float64, len(final.Values)), -1, final.Values)
	bad := final.CVaR(1 - view.BadShare)
	bad.Value = -bad.Value
	add("Wealth in a bad case", bad, portfolio.Money, "The average of the worst 5% of outcomes")
	if v.sponsored() {
		add("Contributions", v.summed(func(c policy.Course) risk.Sample { return c.Contribution }, 0, 1), portfolio.Money, "Their expected sum, without interest")
	}
	if len(v.Rule.Dates) > 1 {
		years := v.Rule.Times[len(v.Rule.Times)-1] - v.Rule.Times[0]
		add("Turnover a year", v.summed(func(c policy.Course) risk.Sample { return c.Turnover }, 1, 1/years), portfolio.Fraction, "Bought and sold after today, over wealth")
	}
	if m := v.program.Mandate(); len(m.Exposures) > 0 || !math.IsInf(slices.Min(m.MostTurnover), 1) {
		add("Chance of a breach", v.Fresh.Breach, portfolio.Fraction, "Of the limits on weights, exposures and turnover, at any trading date")
	}
	facts.Add("Fresh paths", document.Int(v.Fresh.Paths), fmt.Sprintf("None is among the %s that the rule was fitted on", wording.Count(v.FittedPaths)))
	return facts
}

func (v *View) sponsored() bool {
	return slices.ContainsFunc(v.Rule.Dates, func(d policy.Date) bool { return d.Contributions != nil })
}

// summed returns the mean of a multiple of a figure's sum along each path, from a stage on.
func (v *View) summed(figure func(policy.Course) risk.Sample, from int, multiple float64) risk.Estimate {
	sum := figure(v.Fresh.Dates[0])
	sum.Values = make([]float64, len(sum.Values))
	for _, date := range v.Fresh.Dates[from:] {
		floats.AddScaled(sum.Values, multiple, figure(date).Values)
	}
	return sum.Mean()
}

func (v *View) kindsTable() *document.Table {
	objective := v.program.Objective
	format := view.FormatOf(objective.Unit)
	table := document.NewTable("What the rule gains over simpler ones", document.Col("Kind of rule", document.General),
		document.Col(wording.Capitalised(objective.Name), format), document.Col("Standard error", format),
		document.Col("Gain over it", format), document.Col("Standard error of the gain", format), document.Col("Limits", document.General))
	table.Note = "Each is the best found of its kind, on the same fresh paths. One that breaks a limit is no fair rival."
	name := func(k policy.Kind) document.Cell { return document.Str(wording.Capitalised(kindNames[k])) }
	standing := func(broken bool) document.Cell {
		if broken {
			return document.Fail("Broken")
		}
		return document.Pass("Met")
	}
	for _, c := range v.Simpler {
		table.Add(slices.Concat([]document.Cell{name(c.Kind)},
			document.Nums(c.Objective.Value, c.Objective.StandardError, c.Gain.Value, c.Gain.StandardError), []document.Cell{standing(len(c.Broken) > 0)})...)
	}
	var blank document.Cell
	table.Add(name(v.Rule.Kind), document.Num(v.Fresh.Objective.Value), document.Num(v.Fresh.Objective.StandardError), blank, blank, standing(v.Fresh.Broken()))
	table.Highlight()
	return table
}
