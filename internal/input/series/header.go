package series

import (
	"regexp"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/table"
)

var (
	// remarkLabel starts a row that describes the columns, as the Bundesbank's do, and does not name them.
	remarkLabel = regexp.MustCompile(`^(unitmultiplier|multiplier|dimension|lastupdated?|standvom|decimals|dezimalstellen|comment.*|kommentar.*|source.*|quelle|currency|frequency|refresh)$`)
	unitLabel   = regexp.MustCompile(`^(units?|einheit)$`)
)

// chooseHeader finds the header and the row of units among the rows above the figures.
// The header is the last row that gives each column of figures a name of its own, unless an
// earlier one does so with a publisher's codes. If none does, it is the last row.
func (l *layout) chooseHeader(above []table.Row) {
	const sample = 50
	start := *l
	start.body = l.body[:min(len(l.body), sample)]
	figures := slices.DeleteFunc(table.UsedColumns(start.body), func(i int) bool { return i == l.dateColumn || !start.isNumeric(i) })
	const unfit, named, coded = 0, 1, 2
	merit := func(row table.Row, label string) int {
		seen, merit := map[string]bool{"": true}, named
		for _, i := range figures {
			name := row.Cells[i].Text
			if seen[name] || table.IsError(name) {
				return unfit
			}
			if seen[name] = true; publishedMaturity(name) > 0 {
				merit = coded
			}
		}
		if remarkLabel.MatchString(label) {
			return unfit
		}
		return merit
	}
	best := unfit
	for _, row := range above {
		label := table.Fold(row.Cells[row.Filled()[0]].Text)
		if unitLabel.MatchString(label) || l.header.Cells != nil && table.IsUnitRow(row) {
			l.unitRow = row
		} else if m := merit(row, label); m >= best || l.headsDates(row) && m == named {
			l.header, best = row, m
		}
	}
}

// headsDates reports whether a row has a word such as Date above the dates.
func (l *layout) headsDates(row table.Row) bool {
	if l.dateColumn < 0 {
		return false
	}
	word := table.Fold(row.Cells[l.dateColumn].Text)
	return word != "" && !remarkLabel.MatchString(word) && dateHeader.MatchString(word)
}
