package series

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// layout is where a table has its header, units, dates and figures.
type layout struct {
	*table.Table
	header, unitRow table.Row // without cells, if there is none
	body            []table.Row
	dateColumn      int // -1 if there is none
}

var dateHeader = regexp.MustCompile(`date|^(|time|timeperiod|period|datum|day|week|month|quarter|year|yyyymm|unnamed0)$`)

func findLayout(t *table.Table) layout {
	pivotObservations(t)
	l := layout{Table: t, dateColumn: -1}
	first := 0
	for _, i := range table.UsedColumns(t.Rows) {
		if first = l.firstDate(i); first >= 0 {
			l.dateColumn = i
			break
		}
	}
	if l.dateColumn < 0 {
		if first = table.TitleRows(t.Rows); !t.Rows[first].HasNumber() {
			first++
		}
		if first < len(t.Rows) && table.IsUnitRow(t.Rows[first]) {
			first++
		}
	}
	l.body = t.WithoutFooter(t.Rows[first:])
	l.chooseHeader(t.Rows[:first])
	return l
}

// firstDate returns the row at which a column's dates start, or -1 if it is not a column of dates.
func (l layout) firstDate(column int) int {
	const sample = 50
	text := func(row int) string { return l.Rows[row].Cells[column].Text }
	isDate := func(row int) bool { return units.IsDate(fullDate(text(row))) }
	for first := range min(len(l.Rows), sample) {
		// A date in a title is followed by the header, which has none.
		if !isDate(first) || first+1 < len(l.Rows) && !isDate(first+1) && !l.Rows[first+1].HasNumber() {
			continue
		}
		// 45000 and 1990 are dates only under a header that says so.
		if units.IsNumber(text(first)) && (first == 0 || !dateHeader.MatchString(table.Fold(text(first-1)))) {
			return -1
		}
		for first > 1 && l.Rows[first-1].HasNumber() && !dateHeader.MatchString(table.Fold(text(first-1))) && dateHeader.MatchString(table.Fold(text(first-2))) {
			first-- // a row whose date is mistyped is not the header
		}
		return first
	}
	return -1
}

var yearAndPart = regexp.MustCompile(`^((?:1[6-9]|2[01])\d\d)(?:(0[1-9]|1[0-2])|[ -]?[Qq]([1-4]))?$`)

// fullDate spells out a year, a month such as 192607, or a quarter such as 2024-Q3.
func fullDate(text string) string {
	match := yearAndPart.FindStringSubmatch(text)
	if match == nil {
		return text
	}
	month := cmp.Or(match[2], "1")
	if quarter, err := strconv.Atoi(match[3]); err == nil {
		month = strconv.Itoa(3*quarter - 2)
	}
	return match[1] + "-" + month
}

// headed returns the body with its header, if there is one.
func (l layout) headed() []table.Row {
	if l.header.Cells == nil {
		return l.body
	}
	return append([]table.Row{l.header}, l.body...)
}

func (l layout) name(column int) string {
	if l.header.Cells == nil || l.header.Cells[column].Text == "" {
		return fmt.Sprint("column ", column+1)
	}
	name := l.header.Cells[column].Text
	if l.dateColumn >= 0 && table.Fold(l.header.Cells[l.dateColumn].Text) == "months" && units.IsNumber(name) {
		return name + "m"
	}
	return name
}

func (l layout) scale(column int) units.Scale {
	var below table.Heading
	if l.unitRow.Cells != nil {
		below, _ = table.Unit(l.unitRow.Cells[column].Text)
	}
	return cmp.Or(table.ParseHeading(l.name(column)).Scale, below.Scale)
}

// isNumeric reports whether a column has more numbers than words.
func (l layout) isNumeric(column int) bool {
	surplus := 0
	for _, row := range l.body {
		if text := row.Cells[column].Text; units.IsNumber(text) {
			surplus++
		} else if !table.IsMissing(text) {
			surplus--
		}
	}
	return surplus > 0
}

// isCounter reports whether a table's first column numbers its rows from 0 or 1.
func (l layout) isCounter(column int) bool {
	if len(l.body) < 3 || column != l.body[0].Filled()[0] {
		return false
	}
	start := slices.Index([]string{"0", "1"}, l.body[0].Cells[column].Text)
	for i, row := range l.body {
		if start < 0 || row.Cells[column].Text != strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}

// pivotObservations gives a column to each series of an SDMX download, such as
// the ECB's, which has a row for each single observation.
func pivotObservations(t *table.Table) {
	const mostSeries = 1000
	at := func(name string) int {
		return slices.IndexFunc(t.Rows[0].Cells, func(c table.Cell) bool { return c.Text == name })
	}
	key, date, value := at("KEY"), at("TIME_PERIOD"), at("OBS_VALUE")
	if min(key, date, value) < 0 {
		return
	}
	header := table.Row{Line: t.Rows[0].Line, Cells: []table.Cell{t.Rows[0].Cells[date]}}
	columns, rows := map[string]int{}, map[string]int{}
	for _, row := range t.Rows[1:] {
		if name := row.Cells[key]; columns[name.Text] == 0 {
			columns[name.Text], header.Cells = len(header.Cells), append(header.Cells, name)
		}
	}
	if len(columns) > mostSeries {
		return
	}
	wide := []table.Row{header}
	for _, row := range t.Rows[1:] {
		day, column := row.Cells[date], columns[row.Cells[key].Text]
		if day.Text == "" {
			continue
		}
		if rows[day.Text] == 0 || wide[rows[day.Text]].Cells[column].Text != "" {
			rows[day.Text] = len(wide)
			wide = append(wide, table.Row{Line: row.Line, Cells: append([]table.Cell{day}, make([]table.Cell, len(columns))...)})
		}
		wide[rows[day.Text]].Cells[column] = row.Cells[value]
	}
	t.Rows = wide
}
