package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// Lines is a range of lines or rows, counted from 1. A Last of 0 is no bound.
type Lines struct{ First, Last int }

func (l Lines) has(line int) bool { return line >= l.First && (l.Last == 0 || line <= l.Last) }

// Filter keeps the rows that have one of some values in a column, which is given by header or by letter.
// A value is a text in any case, a number, a comparison such as ">= 5", or "" for a missing value.
type Filter struct {
	Column string
	Values []string
	// Except drops those rows instead.
	Except bool
}

// Find returns the column whose cell has a name, or -1. It prefers the name as written, then in any
// case or spacing, and then without its unit.
func (r Row) Find(name string) int {
	for _, form := range []func(string) string{strings.TrimSpace, Fold, func(text string) string { return Fold(ParseHeading(text).Name) }} {
		if wanted := form(name); wanted != "" {
			if i := slices.IndexFunc(r.Cells, func(c Cell) bool { return form(c.Text) == wanted }); i >= 0 {
				return i
			}
		}
	}
	return -1
}

// Letter returns the column, counted from 0, that capitals such as C or AB stand for, or -1 if the row has none such.
func (r Row) Letter(name string) int {
	number, err := excelize.ColumnNameToNumber(name)
	if err != nil || name != strings.ToUpper(name) || number > len(r.Cells) {
		return -1
	}
	return number - 1
}

// List quotes the first few cells that are filled.
func (r Row) List() string {
	var texts []string
	for _, i := range r.Filled() {
		texts = append(texts, r.Cells[i].Text)
	}
	return QuoteAll(texts)
}

// QuoteAll quotes the first few of some texts, for a message.
func QuoteAll(texts []string) string {
	var quoted []string
	for _, text := range texts[:min(len(texts), mostListed)] {
		quoted = append(quoted, units.Quote(text))
	}
	if more := len(texts) - mostListed; more > 0 {
		quoted = append(quoted, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(quoted, ", ")
}

// filter drops the rows below the header that a filter does not keep.
func (s *source) filter(f Filter) error {
	first, column := s.filteredColumn(f.Column)
	if column < 0 {
		return fmt.Errorf("has no column %s to filter by; give a letter, or one of %s", units.Quote(f.Column), s.Rows[TitleRows(s.Rows)].List())
	}
	if first < len(s.Rows) && IsUnitRow(s.Rows[first]) {
		first++
	}
	var found []string
	kept := slices.DeleteFunc(s.WithoutFooter(s.Rows[first:]), func(r Row) bool {
		cell := r.Cells[column]
		if len(found) < mostListed && !slices.Contains(found, cell.Text) {
			found = append(found, cell.Text)
		}
		return f.Except == slices.ContainsFunc(f.Values, func(value string) bool { return s.matches(cell, value) })
	})
	if len(kept) == 0 {
		return fmt.Errorf("has no row left after the filter on %s; that column holds %s", units.Quote(f.Column), QuoteAll(found))
	}
	s.Rows = s.Rows[:first+len(kept)]
	return nil
}

// filteredColumn returns the first row below the header, and the column that a filter names, or -1.
func (s *source) filteredColumn(name string) (first, column int) {
	head := TitleRows(s.Rows)
	for i := head; i < min(len(s.Rows), head+maxTitleRows); i++ {
		if column = s.Rows[i].Find(name); column >= 0 && (!s.Rows[i].hasData() || i == head && s.Rows[i].Letter(name) < 0) {
			return i + 1, column
		}
	}
	if !s.Rows[head].hasData() {
		head++
	}
	return head, s.Rows[0].Letter(name)
}

var comparison = regexp.MustCompile(`^([<>]?=?) *(.*)$`)

func (s *source) matches(c Cell, value string) bool {
	if strings.EqualFold(c.Text, value) || value == "" && IsMissing(c.Text) {
		return true
	}
	parts := comparison.FindStringSubmatch(value)
	if parts == nil {
		return false
	}
	order, ok := s.compare(c, parts[2])
	return ok && strings.Contains(cmp.Or(parts[1], "="), []string{"<", "=", ">"}[order+1])
}

// compare orders a cell and a typed value, if both are numbers or both are dates.
func (s *source) compare(c Cell, value string) (order int, ok bool) {
	if bound, err := units.ParseRate(value); err == nil {
		x, _, err := s.NotationOf(c).Rate(c.Text, units.Bare)
		return cmp.Compare(x, bound), err == nil
	}
	bound, err := units.ParseDate(value)
	if err != nil {
		return 0, false
	}
	date, err := s.Notation.Date(c.Text)
	return date.Compare(bound), err == nil
}
