package plan

import (
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/unseen"
)

// freshRows is the most risks on fresh paths that a summary shows.
const freshRows = 4

// Tried gives the view the plan's record on fresh paths, which may be nil.
func (v *View) Tried(fresh *analysis.OutOfSample) *View {
	v.fresh = unseen.Record{OutOfSample: fresh, Program: v.Program}
	return v
}

// freshNews says what fresh paths showed, as the bad news and the rest, or else how the plan could be tested.
func (v *View) freshNews() (troubles, others []string) {
	if v.fresh.OutOfSample == nil {
		return nil, []string{v.untested()}
	}
	if promise := v.fresh.JudgePromise(); v.fresh.Standing() == unseen.TooGood {
		troubles = append(troubles, promise)
	} else {
		others = append(others, promise)
	}
	switch limits := v.fresh.JudgeLimits(); {
	case len(v.fresh.With(analysis.Broken)) > 0:
		troubles = append(troubles, "On fresh paths t"+limits[1:])
	case limits != "" && len(v.fresh.With(analysis.ByNode)) == 0:
		others = append(others, "There, "+strings.ToLower(limits[:1])+limits[1:])
	}
	return troubles, others
}

func (v *View) untested() string {
	const opening = "These figures are untested on fresh scenarios: "
	block, rebalances := v.outcome.Case.Model.Block(), len(v.Program.RebalanceStages()) > 0
	switch {
	case v.outcome.Case.Generator == nil && rebalances:
		return opening + "recourse validate --against FILE --set " + block + ".rebalance=none tries a held plan on a second tree, and a policy can be fitted and tested on a file of paths."
	case v.outcome.Case.Generator == nil:
		return opening + "recourse validate --against FILE tries the plan on a second tree."
	case rebalances:
		return opening + "recourse validate tries the plan on them, and --set " + block + ".policy=adaptive fits a rule that is measured there."
	}
	return opening + "recourse validate tries the plan on them."
}

// freshSummary shows the risks on fresh paths that are nearest to their limits.
func (v *View) freshSummary() []document.Block {
	if v.fresh.OutOfSample == nil || len(v.fresh.Risks) == 0 {
		return nil
	}
	return []document.Block{v.fresh.CVaRTable().Top(freshRows)}
}

func (v *View) addFreshSheet(r *document.Report) {
	if v.fresh.OutOfSample != nil {
		promise := v.fresh.PromiseTable("Today's portfolio was held along " + wording.Plural(v.fresh.Paths, "fresh path") + ".")
		r.AddSheet("Fresh paths", "The plan on scenarios that it has not seen", append([]document.Block{promise}, v.fresh.RiskTables()...)...)
	}
}
