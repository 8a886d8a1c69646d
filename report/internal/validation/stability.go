package validation

import (
	"fmt"
	"strconv"

	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// addStability says how far the answer moves with the seed, if it was tried with several.
func addStability(facts *document.Facts, p *portfolio.Program, s *validate.Stability) {
	if s == nil {
		return
	}
	facts.Add("Objective, from seed to seed", view.FormatOf(p.Objective.Unit).Of(s.StandardDeviation),
		fmt.Sprintf("Standard deviation about %s, over %d seeds", unseen.Show(p, p.Objective.Unit, s.Mean), len(s.Runs)-s.Infeasible))
	facts.Add("Decision, from seed to seed", document.Percent.Of(s.DecisionDistance), "Share of the portfolio that differs from the average")
}

// addSeeds gives a workbook a sheet of the seeds, and their chart on its first page.
func addSeeds(r *document.Report, p *portfolio.Program, s *validate.Stability) {
	if s == nil || s.Infeasible == len(s.Runs) {
		return
	}
	var labels []document.Cell
	var weights [][]float64
	seeds := document.NewTable("Objective by seed", document.Col("Seed", document.General), document.Col(wording.Capitalised(p.Objective.Name), view.FormatOf(p.Objective.Unit)))
	seeds.Note = "The first is the case's own seed. A dash means that no plan meets the limits."
	for _, each := range s.Runs {
		label := document.Str(strconv.FormatUint(each.Seed, 10))
		seeds.Add(label, document.Num(each.Objective))
		labels, weights = append(labels, label), append(weights, each.Weights)
	}
	decisions := plan.WeightsTable("Today's decision by seed", "Seed", p.Tree(), labels, weights)
	chart := plan.WeightsChart(decisions)
	r.Summary = append(r.Summary, chart)
	r.AddSheet("Seeds", "The same case on other samples of scenarios", chart, seeds, decisions)
}
