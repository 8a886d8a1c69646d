// Package board adds what a board asks to the report of a plan or of a policy.
package board

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/solvers"
)

// terminalDates is the most dates that a terminal lists.
const terminalDates = 12

// Plan is the view of a plan or of a policy.
type Plan interface {
	view.View
	// HasBadNews reports whether its verdict opens with any.
	HasBadNews() bool
}

type pages struct {
	*analysis.Funding
	plan    Plan
	outcome *analysis.Outcome
	// positions are the present one, if there is one, and then the proposed.
	positions []position
}

type position struct {
	name string
	*analysis.Position
}

// Around returns the view of a plan with the board's pages, or the same view if funding is nil.
func Around(plan Plan, outcome *analysis.Outcome, funding *analysis.Funding) view.View {
	if funding == nil {
		return plan
	}
	p := &pages{Funding: funding, plan: plan, outcome: outcome}
	if funding.Present != nil {
		p.positions = append(p.positions, position{"Present", funding.Present})
	}
	p.positions = append(p.positions, position{"Proposed", funding.Proposed})
	return p
}

func (p *pages) funded() bool { return p.Liabilities > 0 }

// Document implements [view.View]. A funded plan's workbook opens with the board's page, and the plan's own summary comes second.
func (p *pages) Document(ctx context.Context, options view.Options) (*document.Report, error) {
	r, err := p.plan.Document(ctx, options)
	if err != nil {
		return nil, err
	}
	var stresses, hedges []document.Block
	var sheets []document.Sheet
	if len(p.Stresses) > 0 {
		table := p.stressTable()
		stresses = []document.Block{table.Top(view.SummaryRows)}
		sheets = append(sheets, document.Sheet{Name: "Stresses", Title: "If markets moved today", Blocks: append([]document.Block{table}, p.stressDetail()...)})
	}
	if charts, tables := p.hedgeBlocks(); len(tables) > 0 {
		hedges = tables
		sheets = slices.Insert(sheets, 0, document.Sheet{Name: "Hedging", Title: "Exposure to rates and inflation, by maturity", Blocks: append(charts, tables...)})
	}
	if !p.funded() {
		r.Summary = append(r.Summary, stresses...)
		r.Sheets = slices.Insert(r.Sheets, min(1, len(r.Sheets)), sheets...)
		return r, nil
	}
	if r.Verdict = p.verdict(r.Verdict); !options.Workbook {
		r.Summary = slices.Concat([]document.Block{p.comparison()}, p.byDate(terminalDates), hedges, stresses, r.Summary)
		return r, nil
	}
	charts, fans := p.fans()
	if byDate := p.byDate(math.MaxInt); len(byDate) > 0 {
		sheets = slices.Insert(sheets, 0, document.Sheet{Name: "Funding", Title: "The funding ratio by date", Blocks: slices.Concat(charts, byDate, fans)})
	}
	r.Sheets = slices.Concat([]document.Sheet{{Name: "Plan", Title: r.Title, Blocks: r.Summary}}, sheets, r.Sheets)
	r.Title = "Funding report"
	r.Summary = slices.Concat([]document.Block{p.comparison()}, charts, stresses, []document.Block{p.weights().Top(view.SummaryRows + 2)})
	return r, nil
}

// verdict puts how the fund stands before the plan's own verdict, unless that has bad news.
func (p *pages) verdict(plan string) string {
	text := fmt.Sprintf("The fund has nothing today, against liabilities worth %s.", p.money(p.Liabilities))
	if p.Present != nil {
		text = fmt.Sprintf("The fund is %s funded today, with assets of %s against liabilities worth %s.", percent(p.Assets/p.Liabilities), p.money(p.Assets), p.money(p.Liabilities))
	}
	if last := len(p.Proposed.Dates) - 1; last > 0 {
		text += fmt.Sprintf(" The chance of being below %s at %s is %s under the proposal", percent(p.Floor), units.SpellTime(p.Proposed.Dates[last].Time), percent(p.Proposed.Dates[last].BelowFloor))
		if p.Present != nil {
			text += ", and " + percent(p.Present.Dates[last].BelowFloor) + " with the present portfolio"
		}
		text += "."
	}
	if p.outcome.Status == solvers.Limit || p.plan.HasBadNews() {
		return plan + " " + text
	}
	return text + " " + plan
}

// percent keeps a chance that is small, or nearly sure, from looking like 0 or 1.
func percent(x float64) string {
	const least = 0.0005
	switch rounded := math.Round(1000*x) / 10; {
	case x > 0 && x < least:
		return "under 0.1%"
	case x > 1-least && x < 1-wording.Negligible:
		return "over 99.9%"
	default:
		return fmt.Sprintf("%g%%", rounded)
	}
}

func (p *pages) money(amount float64) string {
	return document.Money.Fit(max(p.Assets, p.Liabilities)).Show(amount)
}

// columns returns a column for each position, headed by its name and some more.
func (p *pages) columns(more string, format document.Format) (columns []document.Column) {
	for _, q := range p.positions {
		columns = append(columns, document.Col(q.name+more, format))
	}
	return columns
}

// cells returns a figure of each position.
func (p *pages) cells(figure func(*analysis.Position) float64) (cells []document.Cell) {
	for _, q := range p.positions {
		cells = append(cells, document.Num(figure(q.Position)))
	}
	return cells
}

func label(text string) []document.Cell { return []document.Cell{document.Str(text)} }

func heading(text string) []document.Column {
	return []document.Column{document.Col(text, document.General)}
}
