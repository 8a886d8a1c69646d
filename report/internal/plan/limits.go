package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// mostApart is how many like limits may have a line each.
const mostApart = 4

// standing is how much a limit matters to a plan, the most first.
type standing int

const (
	breached standing = iota
	costly
	binding
	slack
)

func standingOf(l portfolio.Limit) standing {
	switch {
	case l.Slack < 0:
		return breached
	case l.Slack == 0 && math.Abs(l.ShadowPrice) > wording.Negligible:
		return costly
	case l.Slack == 0:
		return binding
	}
	return slack
}

func (v *View) rankedLimits() []portfolio.Limit {
	limits := v.statedLimits()
	slices.SortStableFunc(limits, func(a, b portfolio.Limit) int { return cmp.Compare(standingOf(a), standingOf(b)) })
	return limits
}

// gather makes lines of limits, in their order. Those of one family and standing share
// a line if they are many, and so do those that say the same. The costliest, or else the
// tightest, comes first in its line.
func gather(limits []portfolio.Limit) [][]portfolio.Limit {
	type likeness struct {
		family, label string
		bound         float64
		standing      standing
	}
	counts := map[likeness]int{}
	for _, l := range limits {
		counts[likeness{family: l.Family, standing: standingOf(l)}]++
	}
	var lines [][]portfolio.Limit
	places := map[likeness]int{}
	for _, l := range limits {
		like := likeness{family: l.Family, standing: standingOf(l)}
		if counts[like] <= mostApart {
			like.label, like.bound = l.Label(), l.Bound
		}
		k, seen := places[like]
		if !seen {
			k, lines = len(lines), append(lines, nil)
			places[like] = k
		}
		line := append(lines[k], l)
		if math.Abs(l.ShadowPrice) > math.Abs(line[0].ShadowPrice) || l.Slack < line[0].Slack {
			line[0], line[len(line)-1] = l, line[0]
		}
		lines[k] = line
	}
	return lines
}

// lineLabel names the first limit of a line, and counts the others.
func lineLabel(line []portfolio.Limit) string {
	if len(line) == 1 {
		return line[0].Label()
	}
	return fmt.Sprintf("%s, and %s like it", line[0].Label(), wording.Count(len(line)-1))
}

// limitsSummary returns the table of limits, and its excerpt, which leaves out none that binds.
func (v *View) limitsSummary() (*document.Table, document.Excerpt) {
	lines := gather(v.rankedLimits())
	table, shown := v.limitsTable("Limits", lines), view.SummaryRows
	for k, line := range lines {
		if standingOf(line[0]) != slack {
			shown = max(shown, k+1)
		}
	}
	return table, table.Top(shown)
}

func (v *View) limitsTable(title string, lines [][]portfolio.Limit) *document.Table {
	objective := v.Program.Objective
	table := document.NewTable(title,
		document.Col("Limit", document.General), document.Col("Allowed", document.General), document.Col("Plan", document.General),
		document.Col("Status", document.General), document.Col("Shadow price", document.General), document.Col("Per easing of", document.General))
	notes := []string{"The shadow price is what a limit costs: the rate at which the " + objective.Name + " would improve as it is eased."}
	if slices.ContainsFunc(lines, func(line []portfolio.Limit) bool { return strings.Contains(line[0].Name, "CVaR") }) {
		notes = slices.Insert(notes, 0, "A CVaR is the average shortfall in the worst cases; below 0 it is a surplus.")
	}
	if slices.ContainsFunc(lines, func(line []portfolio.Limit) bool { return len(line) > 1 }) {
		notes = append(notes, "A line of like limits has the figures of the one named, which is the costliest or the tightest.")
	}
	table.Note = strings.Join(notes, " ")
	for _, line := range lines {
		l := line[0]
		format, step := view.FormatOf(l.Unit), v.easingStep(l.Unit)
		gain := document.General.Of(math.Abs(l.ShadowPrice) * step)
		if objective.Unit == portfolio.Fraction {
			gain = document.BasisPoints.Of(math.Abs(l.ShadowPrice) * step)
		}
		value := l.Value
		if l.Slack == 0 {
			value = l.Bound // and not its rounding error
		}
		table.Add(document.Str(wording.Capitalised(lineLabel(line))), format.Of(l.Bound), format.Of(value), limitStatus(l), gain, format.Of(step))
	}
	return table
}

// easingStep returns a round change in a limit, for which its shadow price is quoted.
func (v *View) easingStep(unit portfolio.Unit) float64 {
	switch unit {
	case portfolio.Money:
		return math.Pow(10, math.Round(math.Log10(v.Program.Size()))-2)
	case portfolio.Fraction:
		return 0.01
	}
	return 1
}

func limitStatus(l portfolio.Limit) document.Cell {
	switch {
	case l.Slack < 0:
		return document.Fail("Broken")
	case l.Slack == 0:
		return document.Warn("Holds, at the limit")
	}
	return document.Pass("Holds")
}

func (v *View) limitBlocks(limits *document.Table) []document.Block {
	var blocks []document.Block
	if len(limits.Rows) > 0 {
		blocks = append(blocks, limits)
	}
	risks := document.NewTable("Risk by date, over all scenarios",
		document.Col("Shortfall", document.General), document.Col("Date", document.General), document.Col("Confidence", document.Percent),
		document.Col("VaR", document.General), document.Col("CVaR", document.General), document.Col("Chance of any", document.Percent))
	risks.Note = "VaR is the shortfall that is not exceeded with that confidence, and CVaR the average beyond it. Both are measured on the plan's own outcomes."
	for _, f := range v.Risks() {
		format := view.FormatOf(f.Unit)
		risks.Add(document.Str(wording.Capitalised(f.Name)), document.Str(units.FormatTime(f.Time)), document.Num(f.Confidence),
			format.Of(f.VaR), format.Of(f.CVaR), document.Num(f.LossProbability))
	}
	if len(risks.Rows) > 0 {
		blocks = append(blocks, risks)
	}
	if all := v.rankedLimits(); len(all) > len(limits.Rows) {
		blocks = append(blocks, v.limitsTable("Each limit on its own", slices.Collect(slices.Chunk(all, 1))))
	}
	return blocks
}
