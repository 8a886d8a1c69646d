package rule

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/analysis/follow"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// Followed shows what a saved rule does on a tree.
type Followed struct{ *follow.Result }

type followedRiskJSON struct {
	Name       string  `json:"name"`
	Time       float64 `json:"time"`
	Confidence float64 `json:"confidence"`
	Limit      number  `json:"limit"`
	VaR        number  `json:"var"`
	CVaR       number  `json:"cvar"`
	Chance     number  `json:"loss_probability"`
}

func (f Followed) limitOf(name string) float64 {
	risks := f.Plan.Program.Risks
	return risks[slices.IndexFunc(risks, func(r portfolio.Risk) bool { return r.Name == name })].Limit
}

// JSON implements [view.View].
func (f Followed) JSON() ([]byte, error) {
	risks := []followedRiskJSON{}
	for _, r := range f.Plan.Risks() {
		risks = append(risks, followedRiskJSON{r.Name, r.Time, r.Confidence, number(f.limitOf(r.Name)), number(r.VaR), number(r.CVaR), number(r.LossProbability)})
	}
	return view.Marshal(struct {
		view.OutcomeJSON
		Policy         policy.Kind        `json:"policy"`
		Tree           view.TreeJSON      `json:"tree"`
		Decision       view.DecisionJSON  `json:"decision"`
		ExpectedWealth float64            `json:"expected_wealth"`
		Risks          []followedRiskJSON `json:"risks"`
		Breaches       int                `json:"breaches"`
	}{
		view.OutcomeOf(&f.Outcome), f.Rule.Kind, view.TreeOf(f.Tree), decisionOf(&f.Outcome, f.Plan),
		f.Plan.FinalWealth().Mean().Value, risks, len(f.Breaches),
	})
}

// Document implements [view.View].
func (f Followed) Document(context.Context, view.Options) (*document.Report, error) {
	program := f.Plan.Program
	verdict := fmt.Sprintf("The rule was carried through %s. Over their %s, its %s is %s.", wording.Plural(f.Tree.Len(), "node"),
		wording.Plural(f.Tree.Scenarios(), "scenario"), program.Objective.Name, unseen.Show(program, program.Objective.Unit, f.Objective))
	summary := []document.Block{plan.New(&f.Outcome, f.Plan, diagnose.Trust{}).TradesTable().Top(view.SummaryRows)}
	risks := document.NewTable("Risk in these scenarios (CVaR)", document.Col("Shortfall", document.General), document.Col("CVaR", document.General), document.Col("Allowed", document.General))
	risks.Note = "A CVaR on few scenarios says little. To judge the rule on them, with standard errors, use recourse validate --against."
	for _, r := range f.Plan.Risks() {
		format := view.FormatOf(r.Unit)
		risks.Add(document.Str(wording.Capitalised(r.Name)+" at "+units.FormatTime(r.Time)), format.Of(r.CVaR), format.Of(f.limitOf(r.Name)))
	}
	if len(risks.Rows) > 0 {
		summary = append(summary, risks.Top(view.SummaryRows))
	}
	return view.Start(&f.Outcome, "Policy followed: "+kindNames[f.Rule.Kind], verdict, summary...), nil
}

// Listing has a row for each node, parents first.
func (f Followed) Listing() table.Output {
	header := []string{"node", "time", "wealth", "contribution", "cash"}
	for _, a := range f.Tree.Assets() {
		header = append(header, "hold:"+a.Name)
	}
	return table.Output{Sheet: "nodes", Header: header, Rows: f.Tree.Len(), Fill: func(node int, line table.Line) {
		at := f.At(node)
		if whole, err := strconv.ParseInt(at.Node, 10, 32); err == nil && strconv.FormatInt(whole, 10) == at.Node {
			line.Number(float64(whole))
		} else {
			line.Text(at.Node)
		}
		for _, x := range append([]float64{at.Time, at.Wealth, at.Contribution, at.Cash}, at.Holdings...) {
			line.Number(x)
		}
	}}
}
