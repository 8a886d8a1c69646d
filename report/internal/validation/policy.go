package validation

import (
	"context"
	"fmt"
	"strings"

	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/rule"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// Policy shows the validation of a rule.
type Policy struct {
	*validate.Result
	rule *rule.View
}

// NewPolicy returns the view of a validation that has a rule.
func NewPolicy(r *validate.Result) Policy {
	return Policy{r, rule.New(&r.Outcome, r.Policy, r.OutOfSample)}
}

func (p Policy) verdict() string {
	return strings.TrimSpace(judge(p.rule.Record, p.Stability) + " " + p.rule.Remedy())
}

// JSON implements [view.View]. It has a plan's keys, of which those that need a tree are null.
func (p Policy) JSON() ([]byte, error) {
	return view.Marshal(struct {
		rule.JSON
		Stability *stabilityJSON  `json:"stability"`
		Values    *valuesJSON     `json:"values"`
		Trust     *plan.TrustJSON `json:"trust"`
		Verdict   string          `json:"verdict"`
	}{JSON: p.rule.Keys(), Stability: stabilityOf(p.Tree, p.Stability), Verdict: p.verdict()})
}

// Document implements [view.View].
func (p Policy) Document(_ context.Context, options view.Options) (*document.Report, error) {
	fresh := p.rule.Record
	summary := []document.Block{fresh.PromiseTable(p.method())}
	if len(fresh.Risks) > 0 {
		summary = append(summary, fresh.CVaRTable().Top(view.SummaryRows))
	}
	steadiness := document.Facts{Heading: "How steady the answer is, over quick fits"}
	if addStability(&steadiness, fresh.Program, p.Stability); p.Stability != nil {
		summary = append(summary, steadiness)
	}
	r := view.Start(&p.Outcome, "Validation of a policy", p.verdict(), summary...)
	r.Summary = append(r.Summary, conclusion(fresh, p.Stability, forRule))
	if options.Workbook {
		if tables := fresh.RiskTables(); tables != nil {
			r.AddSheet("Risk", "Risk when fitted and on fresh scenarios", tables...)
		}
		addSeeds(r, fresh.Program, p.Stability)
		r.AddSheet("Trades", "Today's trades", p.rule.TradesTable())
	}
	view.AddInputs(r, &p.Outcome, options)
	return r, nil
}

func (p Policy) method() string {
	switch fresh := p.OutOfSample; {
	case fresh.Against != "":
		return "The rule was followed" + through(fresh)
	case p.Case.Generator == nil:
		return fmt.Sprintf("The rule was followed along the %s of the file that played no part in its fit.", wording.Plural(fresh.Paths, "path"))
	default:
		return fmt.Sprintf("The rule was followed along %s.", wording.Plural(fresh.Paths, "fresh path"))
	}
}
