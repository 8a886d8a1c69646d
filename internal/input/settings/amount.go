package settings

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

var (
	otherMultiple  = regexp.MustCompile(`(?i)(\bx|×) ?10|\b10+ ?(k|s)\b|\b1e\d|10\^|hundred|thousand|[mbr]illion|\bcents\b|\bpence\b|[千万萬億亿]|тыс|млн`)
	figureWithUnit = regexp.MustCompile(`(?i)((^|[^\d])\d{1,3}([.,]\d+)?|\b(a|one|two|five|ten|per|nearest)) +(thousand|mill?i\w+|billion|mn|bn|mio|mrd)\b`)
)

// Amount is Number for money. Its multiple may also be stated around the table or in a column of units, and
// its currency must be that of the case's other tables. A dash in a file is 0, as accountants write it.
func (v Value) Amount(def float64) float64 {
	s, c := v.n.sheet, v.n.column
	if c == nil {
		return v.Number(def)
	}
	if !slices.Contains(s.amounts, c) {
		s.amounts = append(s.amounts, c)
		s.findMultiple(c)
	}
	if v.Exists() && strings.Trim(v.Raw(), "-–— €£$") == "" {
		return 0
	}
	return v.Number(def)
}

// UseAsValues counts a cell's column as one more column of its table's values, to which the table's scale applies too.
func (v Value) UseAsValues() {
	if s, c := v.n.sheet, v.n.column; c != nil && !c.read {
		c.read = true
		c.multiple = cmp.Or(s.option("scale").Multiple(), c.multiple)
	}
}

// findMultiple looks for the unit of a column of amounts, unless its header or the case gives one.
func (s *sheet) findMultiple(c *column) {
	corner, _ := table.Unit(s.columns[0].header) // The first header may be only a unit, such as "EUR m".
	if c.multiple = cmp.Or(c.multiple, corner.Multiple); c.multiple == 0 && otherMultiple.MatchString(c.header) {
		s.owner.record(s.headerFault(c, "the unit in %s is not known; give the number to multiply by as {file: NAME, scale: 100}", units.Quote(c.header)))
	}
	take := func(line int, text string) {
		if factor, _ := table.Multiple(text); factor > 0 && c.multiple == 0 {
			c.multiple = factor
			s.Warnings = append(s.Warnings, s.RowPlace(line).Errorf("the amounts are multiplied by %.0f, as %s says; if that is wrong, add scale: 1", factor, units.Quote(text)).Error())
		}
	}
	for _, other := range s.columns {
		if c.multiple > 0 || !slices.Contains([]string{"unit", "units", "scale", "einheit", "unité"}, other.name) {
			continue
		}
		factor := func(r table.Row) float64 {
			if text := r.Cells[other.index].Text; !units.IsNumber(text) {
				unit, _ := table.Unit(text)
				return unit.Multiple
			}
			return 0
		}
		if slices.ContainsFunc(s.body, func(r table.Row) bool { return factor(r) != factor(s.body[0]) }) {
			s.owner.record(s.headerFault(other, "the rows are in different units; give all amounts in one"))
		} else if factor(s.body[0]) > 0 {
			other.read = true
			take(s.body[0].Line, s.body[0].Cells[other.index].Text)
		}
	}
	if !strings.ContainsAny(s.Sheet, "123456789") {
		take(s.top.Line, s.Sheet)
	}
	for _, row := range s.Rows {
		if row.Line >= s.top.Line && row.Line <= s.body[len(s.body)-1].Line || row.HasNumber() {
			continue
		}
		for _, cell := range row.Cells {
			// In "Fund size 250 million" or "to the nearest thousand" the word belongs to a figure, and not to the table.
			if !figureWithUnit.MatchString(cell.Text) {
				take(row.Line, cell.Text)
			}
		}
	}
}
