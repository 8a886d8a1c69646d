package table

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/units"
)

const (
	maxTitleRows   = 30   // rows within which the header is looked for
	totalTolerance = 1e-3 // relative difference between a total and its rounded parts
)

// Body returns the rows without a title above them, or notes and a total below.
// The first is the header, if the table has one.
func (t *Table) Body() []Row { return t.WithoutFooter(t.Rows[TitleRows(t.Rows):]) }

// WithoutFooter drops notes and a total from the end of rows, with a warning for each.
func (t *Table) WithoutFooter(rows []Row) []Row {
	for len(rows) > 1 {
		last, above := rows[len(rows)-1], rows[:len(rows)-1]
		switch {
		case isNote(last, above):
			t.warn(t.RowPlace(last.Line), "%s is taken as a note and is not read", units.Quote(last.first()))
		case t.isTotal(last, above):
			t.warn(t.RowPlace(last.Line), "this row is the total of those above and is not read")
		default:
			return rows
		}
		rows = above
	}
	return rows
}

// TitleRows counts the rows above the header, or above the data if there is no header.
func TitleRows(rows []Row) int {
	rows = rows[:min(len(rows), maxTitleRows)]
	widest := 0
	for _, r := range rows {
		widest = max(widest, len(r.Filled()))
	}
	narrow := func(r Row) bool { return 2*len(r.Filled()) <= widest }
	isHeader := func(r Row) bool { return !narrow(r) && !r.hasData() && !isComment(r.first()) }
	for i, r := range rows {
		if !isComment(r.first()) && (!narrow(r) || isData(r.first())) {
			// Rows such as "Valued on, 30/06/2025" are a title if an empty row separates them from a header.
			for j := i + 1; j < len(rows) && !isData(r.first()); j++ {
				if rows[j].Line > rows[j-1].Line+1 && isHeader(rows[j]) && j+1 < len(rows) && rows[j+1].hasData() && isPreamble(rows[i:j], rows[j]) {
					return j
				}
			}
			return i
		}
	}
	return 0
}

// isPreamble reports whether rows are labels and values above a header, and not a table themselves.
func isPreamble(rows []Row, header Row) bool {
	isTable := len(rows) > 1 && !rows[0].hasData() && !slices.ContainsFunc(rows[1:], func(r Row) bool { return !r.HasNumber() })
	return !isTable && !slices.ContainsFunc(rows, func(r Row) bool { return len(r.Filled()) > 2 }) &&
		!slices.ContainsFunc(header.Filled(), func(i int) bool { return IsMissing(header.Cells[i].Text) })
}

// IsUnitRow reports whether a row holds nothing but units, such as % and years.
func IsUnitRow(row Row) bool {
	return !slices.ContainsFunc(row.Filled(), func(i int) bool {
		_, ok := Unit(row.Cells[i].Text)
		return !ok && !slices.Contains([]string{"", "unit", "units"}, Fold(row.Cells[i].Text)) // A dash folds to "", and means no unit.
	})
}

func (r Row) first() string { return r.Cells[r.Filled()[0]].Text }

func (r Row) hasData() bool {
	return slices.ContainsFunc(r.Cells, func(c Cell) bool { return isData(c.Text) })
}

func isData(text string) bool { return units.IsNumber(text) || units.IsDate(text) }

// isComment reports whether a row that starts with text is a comment, or a label such as "Date:".
func isComment(text string) bool {
	return strings.HasPrefix(text, "# ") || strings.HasSuffix(text, ":")
}

func isNote(row Row, above []Row) bool {
	if len(row.Filled()) > 1 || len(above[0].Filled()) == 1 || row.hasData() {
		return false
	}
	text := strings.ToLower(row.first())
	// A note may run over several lines, of which only the first stands apart.
	apart := false
	for i, below := len(above)-1, row; i >= max(len(above)-maxTitleRows, 0) && !apart && below.isTitle(); i-- {
		apart, below = below.follows(above[i]), above[i]
	}
	return apart && strings.Contains(text, " ") || isComment(text) || slices.ContainsFunc([]string{"source:", "note:", "notes:", "*"}, func(start string) bool {
		return strings.HasPrefix(text, start)
	})
}

var totalLabel = regexp.MustCompile(`^(grand|portfolio|fund)?(total[es]?|totaal|sum|summe|somme|suma|gesamt(summe)?|insgesamt)(portfolio|fund|holdings|assets|bonds|liabilities|payments|général)?$`)

// isTotal reports whether a row is labelled as a total, or lacks the label that the others have, and also
// sums the rows above. The label alone is not enough, since a bond may be named Total.
func (t *Table) isTotal(row Row, above []Row) bool {
	last := above[len(above)-1]
	unlabelled := len(above) > 2 && row.Filled()[0] > last.Filled()[0] && units.IsNumber(row.first()) && !units.IsNumber(last.first())
	if !unlabelled && !totalLabel.MatchString(Fold(row.first())) {
		return false
	}
	value := func(c Cell) float64 {
		x, _, _ := t.NotationOf(c).Rate(c.Text, units.Bare) // Text counts as 0.
		return x
	}
	return slices.ContainsFunc(row.Filled(), func(i int) bool {
		sum, total := 0.0, value(row.Cells[i])
		for _, r := range above {
			sum += value(r.Cells[i])
		}
		return total != 0 && math.Abs(sum-total) <= totalTolerance*math.Abs(total)
	})
}
