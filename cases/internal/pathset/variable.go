package pathset

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// variable is one figure on every path at every date, still as the cells of its table.
type variable struct {
	*table.Table
	name   string
	column int // in a table with a column for each variable, or else -1
	// paths and dates are nil if the table does not label them.
	paths []string
	dates []label
	// clock is the header of the dates, which may state their unit.
	clock         string
	count, length int // of the paths, and of the dates
	at            func(path, date int) (row table.Row, column int)
}

// label is a date as the table writes it.
type label struct {
	table.Cell
	place fault.Place
}

func (v *variable) place(path, date int) fault.Place {
	row, column := v.at(path, date)
	return v.Place(row.Line, column)
}

// values returns the figures by path and date, with NaN where one is missing.
func (v *variable) values(assumed units.Scale) ([][]float64, error) {
	heading := table.ParseHeading(v.name)
	all := make([][]float64, v.count)
	for p := range all {
		all[p] = make([]float64, v.length)
		for k := range all[p] {
			row, column := v.at(p, k)
			cell := row.Cells[column]
			x, _, err := v.NotationOf(cell).Rate(cell.Text, cmp.Or(heading.Scale, assumed))
			if err != nil && table.IsMissing(cell.Text) {
				x = math.NaN()
			} else if err != nil {
				return nil, v.place(p, k).Errorf("%v%s", err, cmp.Or(table.Remedy(err), "; give a number"))
			}
			all[p][k] = x * cmp.Or(heading.Multiple, 1)
		}
	}
	return all, nil
}

// The headers of the columns that say what a row is, folded.
var (
	pathHeader     = regexp.MustCompile(`^(trial|path|scenario|scen|scn|simulation|sim|run|iteration|iter|sample|szenario|pfad|scénario|escenario|trajectoire)s?(id|no|nr|num|number|index)?$`)
	timeHeader     = regexp.MustCompile(`^(proj|projection|calendar)?(t|time|timestep|step|period|date|year|yr|quarter|month|zeit|datum|jahr|monat|année|mois|año)s?(id|no|nr|num|number|index)?$`)
	variableHeader = regexp.MustCompile(`^(variable|series|output|measure|factor|item|asset|assetclass)(name)?$`)
	// numbered matches the label of one path or date, such as "Path 7" or t0.
	numbered = regexp.MustCompile(`^(\pL+)[ _.#=]*(\d+(?:[.,]\d+)?)$`)
)

// keys are the columns of a table that say what a row is. Each is -1 if the table has none.
type keys struct{ path, time, variable int }

// findKeys looks for the keys in a header, but for those that the case names.
func findKeys(header table.Row, named map[string]string) keys {
	find := func(key string, usual *regexp.Regexp) int {
		if name := named[key]; name != "" {
			if i := header.Find(name); i >= 0 {
				return i
			}
			return header.Letter(name)
		}
		// Where steps are both counted and timed, the time says more.
		matches := func(c table.Cell) bool { return usual.MatchString(table.Fold(table.ParseHeading(c.Text).Name)) }
		if i := slices.IndexFunc(header.Cells, func(c table.Cell) bool { return matches(c) && !countsSteps(c.Text) }); i >= 0 {
			return i
		}
		return slices.IndexFunc(header.Cells, matches)
	}
	return keys{find("path", pathHeader), find("time", timeHeader), find("variable", variableHeader)}
}

func countsSteps(header string) bool {
	folded := table.Fold(header)
	return (strings.Contains(folded, "step") || strings.Contains(folded, "period")) && table.Fold(table.ParseHeading(header).Name) == folded
}

// variablesOf finds the variables of a table. One that fills the table takes the name given.
func variablesOf(t *table.Table, name string, s *source) ([]*variable, error) {
	rows := t.Body()
	header, k := rows[0], findKeys(rows[0], s.columns)
	long := k.path >= 0 && k.time >= 0
	if !long && s.columns["time"] != "" && k.variable < 0 && k.path < 0 && k.time < 0 {
		return nil, t.RowPlace(header.Line).Errorf("the columns of the path and the time are not among %s; name them by header or by letter", header.List())
	}
	if long && isData(header.Cells[k.path].Text) && isData(header.Cells[k.time].Text) { // Letters point into a table without a header.
		header = table.Row{Line: header.Line, Cells: make([]table.Cell, len(header.Cells))}
		rows = slices.Insert(slices.Clone(rows), 0, header)
	}
	body := rows[1:]
	if long && len(body) > 0 && table.IsUnitRow(body[0]) {
		header.Cells = slices.Clone(header.Cells)
		for _, j := range body[0].Filled() {
			if _, ok := table.Unit(body[0].Cells[j].Text); ok {
				header.Cells[j].Text += " (" + body[0].Cells[j].Text + ")"
			}
		}
		body = body[1:]
	}
	if len(body) == 0 && (long || !header.HasNumber()) {
		return nil, t.RowPlace(header.Line).Errorf("the table has a header but no rows")
	}
	read := func(rows []table.Row, name string) ([]*variable, error) {
		if long {
			return longVariables(t, header, rows, k, name)
		}
		v, err := wideVariable(t, append([]table.Row{header}, rows...), k, name, s.pathsInColumns)
		return []*variable{v}, err
	}
	if k.variable < 0 {
		return read(body, name)
	}
	var all []*variable
	names, groups := groupBy(body, k.variable)
	for i, group := range groups {
		found, err := read(group, names[i])
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// groupBy gathers the rows by the text in a column, in the order in which each text first appears.
func groupBy(rows []table.Row, column int) (texts []string, groups [][]table.Row) {
	places := map[string]int{}
	for _, row := range rows {
		text := row.Cells[column].Text
		i, seen := places[text]
		if !seen {
			i, places[text], texts, groups = len(texts), len(texts), append(texts, text), append(groups, nil)
		}
		groups[i] = append(groups[i], row)
	}
	return texts, groups
}

// longVariables reads a row for each path and date, in any order.
func longVariables(t *table.Table, header table.Row, body []table.Row, k keys, name string) ([]*variable, error) {
	paths, groups := groupBy(body, k.path)
	shape := variable{Table: t, paths: paths, clock: header.Cells[k.time].Text, count: len(paths), length: len(groups[0])}
	dates := map[string]int{}
	sameDate := func(row table.Row) string {
		cell := row.Cells[k.time]
		if x, err := t.NotationOf(cell).Number(cell.Text); err == nil {
			return fmt.Sprint(x)
		}
		return cell.Text
	}
	for i, row := range groups[0] {
		dates[sameDate(row)], shape.dates = i, append(shape.dates, label{row.Cells[k.time], t.Place(row.Line, k.time)})
	}
	for p, group := range groups {
		if paths[p] == "" {
			return nil, t.Place(group[0].Line, k.path).Errorf("is empty; give each row its path")
		}
		groups[p] = make([]table.Row, shape.length)
		for _, row := range group {
			i, known := dates[sameDate(row)]
			if !known {
				return nil, t.Place(row.Line, k.time).Errorf("path %s has no date %s; give every path the same dates", paths[0], units.Quote(row.Cells[k.time].Text))
			}
			if first := groups[p][i]; first.Line > 0 {
				return nil, t.Place(row.Line, k.time).Errorf("path %s has this date twice, first at %s; keep one, or keep one set of rows with where: {COLUMN: VALUE}", paths[p], t.RowPlace(first.Line).Spot)
			}
			groups[p][i] = row
		}
		if i := slices.IndexFunc(groups[p], func(r table.Row) bool { return r.Line == 0 }); i >= 0 {
			return nil, t.RowPlace(group[len(group)-1].Line).Errorf("path %s lacks the date %s; give every path the same dates", paths[p], units.Quote(shape.dates[i].Text))
		}
	}
	var all []*variable
	for _, j := range table.UsedColumns(body) {
		v := shape
		v.name, v.column, v.at = header.Cells[j].Text, j, func(path, date int) (table.Row, int) { return groups[path][date], j }
		if v.name == "" && len(header.Filled()) > 0 && j > header.Filled()[len(header.Filled())-1] {
			row := body[slices.IndexFunc(body, func(r table.Row) bool { return r.Cells[j].Text != "" })]
			return nil, t.RowPlace(row.Line).Errorf("has more cells than the header; give each column a header")
		}
		if j != k.path && j != k.time && j != k.variable {
			all = append(all, &v)
		}
	}
	if len(all) == 1 && (k.variable >= 0 || table.Fold(all[0].name) == "value") {
		all[0].name, all[0].column = name, -1
	}
	return all, nil
}

func isData(text string) bool {
	_, isTenor := units.Tenor(text)
	return isTenor || units.IsNumber(text) || units.IsDate(text)
}

// counts reports whether some cells number paths or dates: they rise, in whole numbers from 0, 1 or a
// calendar year, or in equal steps from today.
func counts(n int, text func(int) string) bool {
	numbers := make([]float64, n)
	for i := range numbers {
		var err error
		if numbers[i], err = units.Typed(text(i)).Number(text(i)); err != nil || i > 0 && numbers[i] <= numbers[i-1] {
			return false
		}
	}
	if n < 2 {
		return false
	}
	first, step := numbers[0], numbers[1]-numbers[0]
	whole, even := true, true
	for i, x := range numbers {
		whole, even = whole && x == math.Trunc(x), even && math.Abs(x-first-float64(i)*step) < rounding*float64(i+1)
	}
	const shortest = 0.019 // a week
	return whole && (first == 0 || first == 1 || isCalendarYear(first) && step == 1 && even) ||
		even && n > 3 && step > shortest && (first == 0 || math.Abs(first-step) < rounding)
}

// wideVariable reads a table with the paths along one side and the dates along the other, with or without labels.
func wideVariable(t *table.Table, rows []table.Row, k keys, name string, pathsInColumns *bool) (*variable, error) {
	columns := slices.DeleteFunc(table.UsedColumns(rows), func(j int) bool { return j == k.variable })
	if len(columns) == 0 {
		return nil, t.RowPlace(rows[0].Line).Errorf("the table has no figures")
	}
	top, corner := rows[0], rows[0].Cells[columns[0]].Text
	isLabel := func(text string) bool {
		return !units.IsNumber(text) && (!table.LooksNumeric(text) && !table.IsMissing(text) || numbered.MatchString(text) || isData(text))
	}
	last := func(r table.Row) string { return r.Cells[columns[len(columns)-1]].Text }
	cornered := corner == "" && len(rows) > 1 && rows[1].Cells[columns[0]].Text != "" || isLabel(corner) && !numbered.MatchString(corner) && !isData(corner)
	headed := cornered || isLabel(last(top)) || counts(len(columns), func(j int) string { return top.Cells[columns[j]].Text })
	if headed {
		rows = rows[1:]
	}
	if len(rows) == 0 {
		return nil, t.RowPlace(top.Line).Errorf("the table has a header but no rows")
	}
	var down, across []label
	if side := columns[0]; cornered || isLabel(rows[0].Cells[side].Text) || counts(len(rows), func(i int) string { return rows[i].Cells[side].Text }) {
		for _, row := range rows {
			down = append(down, label{row.Cells[side], t.Place(row.Line, side)})
		}
		columns = columns[1:]
	}
	for j := 0; headed && j < len(columns); j++ {
		across = append(across, label{top.Cells[columns[j]], t.Place(top.Line, columns[j])})
	}
	if len(columns) == 0 {
		return nil, t.RowPlace(top.Line).Errorf("the table has no figures")
	}
	v := &variable{Table: t, name: name, column: -1, dates: across, count: len(rows), length: len(columns)}
	v.at = func(path, date int) (table.Row, int) { return rows[path], columns[date] }
	paths := down
	if transposed := pathsLieAcross(corner, down, across); pathsInColumns == nil && transposed || pathsInColumns != nil && *pathsInColumns {
		v.dates, v.count, v.length, paths = down, len(columns), len(rows), across
		v.at = func(path, date int) (table.Row, int) { return rows[date], columns[path] }
	}
	if timeHeader.MatchString(table.Fold(table.ParseHeading(corner).Name)) {
		v.clock = corner
	}
	for _, p := range paths {
		// A figure among the labels shows that a mistyped or empty cell has passed for a header.
		if x, err := t.NotationOf(p.Cell).Number(p.Text); err == nil && x != math.Trunc(x) {
			return nil, t.RowPlace(top.Line).Errorf("%s at %s cannot be the label of a path; correct any cell of this row that is not a number, or set paths_in if the paths lie the other way", units.Quote(p.Text), p.place.Spot)
		}
		v.paths = append(v.paths, p.Text)
	}
	return v, nil
}

// pathsLieAcross reports whether the labels show that each path is a column.
func pathsLieAcross(corner string, down, across []label) bool {
	// Positive evidence is for dates, and negative for paths.
	evidence := func(labels []label) int {
		if len(labels) == 0 {
			return 0
		}
		text := labels[0].Text
		word := ""
		if match := numbered.FindStringSubmatch(text); match != nil {
			word = table.Fold(match[1])
		}
		x, err := units.Typed(text).Number(text)
		switch {
		case pathHeader.MatchString(word):
			return -2
		case timeHeader.MatchString(word), isData(text) && err != nil, isCalendarYear(x):
			return 2
		case err == nil && x == 0:
			return 1
		}
		return 0
	}
	side := evidence(down) - evidence(across)
	if folded := table.Fold(table.ParseHeading(corner).Name); pathHeader.MatchString(folded) {
		side--
	} else if timeHeader.MatchString(folded) {
		side++
	}
	return side > 0
}
