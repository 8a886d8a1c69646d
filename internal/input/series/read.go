package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// mostFaults is how many cells at fault are listed for a file.
const mostFaults = 10

// Options say how to read a history. The zero value reads every column of numbers.
type Options struct {
	Table table.Options
	// Columns names those to keep, as Select does.
	Columns []string
	// Unit is that of the bare numbers in columns whose header gives none.
	Unit Unit
	// ZeroIsMissing takes 0 to mean no value, as Shiller's file does.
	ZeroIsMissing bool
}

// reader holds a table while it becomes a series.
type reader struct {
	layout
	options Options
	faults  []error
}

// Read reads a table with a row for each date, in any order, and a column for
// each figure. Without a column of dates, its rows are taken as oldest first.
func Read(path string, options Options) (*Series, error) {
	options.Table.Fallback = cmp.Or(options.Table.Fallback, "history")
	t, err := table.Read(path, options.Table)
	if err != nil {
		return nil, err
	}
	t.Notation.FirstYear = time.Now().Year() - 99 // a history lies in the past
	r := reader{layout: findLayout(t), options: options}
	s, sources, err := r.chooseColumns()
	if err != nil {
		return nil, err
	}
	for i := range s.Columns {
		r.readColumn(&s.Columns[i], sources[s.Columns[i].Name], s)
	}
	s.Dates = r.readDates()
	if len(r.faults) == 0 && s.Dates != nil {
		r.correctOctobers(s)
		s = r.inOrder(s)
	}
	if len(r.faults) > 0 {
		return nil, errors.Join(r.faults[:min(len(r.faults), mostFaults)]...)
	}
	s.Notes = append(slices.Clone(t.Warnings), s.Notes...)
	return s.withoutEmptyRows(), nil
}

// chooseColumns returns the columns wanted, without their values, and where each is in the table.
func (r *reader) chooseColumns() (*Series, map[string]int, error) {
	s, sources := &Series{}, map[string]int{}
	for _, i := range table.UsedColumns(r.headed()) {
		name := r.name(i)
		switch _, repeated := sources[name]; {
		case i == r.dateColumn:
		case r.isCounter(i):
			s.notef("%s: the column %s only counts the rows, and is not read", r.File, name)
		case !r.isNumeric(i):
			if len(r.options.Columns) == 0 {
				s.notef("%s: the column %s is empty or not numbers, and is not read", r.File, name)
			}
		case repeated:
			return nil, nil, r.Place(r.header.Line, i).Errorf("a second column is headed %s; give each a name of its own", units.Quote(name))
		default:
			sources[name], s.Columns = i, append(s.Columns, Column{Name: name, File: r.File})
		}
	}
	if len(s.Columns) == 0 {
		return nil, nil, fault.Place{File: r.File}.Errorf("has no column of numbers; a history has a row for each date and a column for each figure")
	}
	setMaturities(s.Columns)
	s, err := s.Select(r.options.Columns...)
	return s, sources, err
}

func (r *reader) readColumn(c *Column, source int, s *Series) {
	assumed := cmp.Or(r.scale(source), r.options.Unit.scale())
	c.unitKnown = assumed != units.Bare || r.options.Unit != Unstated
	c.Values = slices.Repeat([]float64{math.NaN()}, len(r.body))
	bareLine, hasUnit, zeros, codes := 0, false, 0, r.missingCodes(source, assumed)
	if len(codes) > 0 {
		s.notef("%s: %d values in %s, such as %s, are a code for no value, and are taken as missing", r.File, len(codes), c.Name, r.body[codes[0]].Cells[source].Text)
	}
	for i, row := range r.body {
		cell := row.Cells[source]
		if _, coded := slices.BinarySearch(codes, i); coded || table.IsMissing(cell.Text) {
			continue
		}
		switch x, written, err := r.NotationOf(cell).Rate(cell.Text, assumed); {
		case err != nil:
			r.addFault(row.Line, source, err)
		case x == 0 && r.options.ZeroIsMissing:
			zeros++
		case x != 0 && written == units.Bare:
			c.Values[i], bareLine = x, cmp.Or(bareLine, row.Line)
		default:
			c.Values[i], hasUnit = x, hasUnit || written != units.Bare
		}
	}
	if hasUnit && bareLine > 0 && !c.unitKnown {
		r.addFault(bareLine, source, errors.New("has no unit, while other cells of its column have one; write all of them alike"))
	}
	if zeros > 0 {
		s.notef("%s: %d zeros in %s are taken as missing", r.File, zeros, c.Name)
	}
	c.unitKnown, c.summary = c.unitKnown || hasUnit, summarise(*c)
}

// missingCodes returns the rows in which a column has a number that stands for no value, as in French's library.
// A fall of 99% can happen, so -99 and -99.9 count only if they recur, and never as basis points.
func (r *reader) missingCodes(source int, scale units.Scale) []int {
	var sure, doubtful []int
	for i, row := range r.body {
		cell := row.Cells[source]
		if !strings.Contains(cell.Text, "99") {
			continue
		}
		switch x, _ := r.NotationOf(cell).Number(cell.Text); x { // 0 if it is not a bare number
		case -99.99, -99.999, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999:
			sure = append(sure, i)
		case -99, -99.9:
			doubtful = append(doubtful, i)
		}
	}
	if len(doubtful) > 1 && scale != units.BasisPoints {
		return slices.Sorted(slices.Values(append(sure, doubtful...)))
	}
	return sure
}

func (r *reader) addFault(line, column int, err error) {
	remedy := ""
	switch {
	case errors.Is(err, units.ErrDecimalMark):
		remedy = "; set decimal to point or comma"
	case errors.Is(err, units.ErrDateOrder):
		remedy = "; set date_order to dmy or mdy"
	case !strings.Contains(err.Error(), ";"):
		remedy = "; correct it, or leave the cell empty"
	}
	if len(r.faults) < mostFaults {
		r.faults = append(r.faults, &fault.Error{Place: r.Place(line, column), Key: r.name(column), Message: err.Error() + remedy})
	}
}

func (r *reader) readDates() []time.Time {
	if r.dateColumn < 0 {
		return nil
	}
	dates := make([]time.Time, len(r.body))
	for i, row := range r.body {
		var err error
		if dates[i], err = r.Notation.Date(fullDate(row.Cells[r.dateColumn].Text)); err != nil {
			r.addFault(row.Line, r.dateColumn, err)
		}
	}
	return dates
}

// correctOctobers corrects a known slip in copies of Shiller's file. He writes
// October 1871 as the number 1871.1, which was converted to January. A January
// that stands between the September and the November of its year can only be that.
func (r *reader) correctOctobers(s *Series) {
	corrected := 0
	for i := 1; i+1 < len(s.Dates); i++ {
		january := s.Dates[i]
		if january.YearDay() == 1 && s.Dates[i-1].Equal(january.AddDate(0, 8, 0)) && s.Dates[i+1].Equal(january.AddDate(0, 10, 0)) {
			s.Dates[i] = january.AddDate(0, 9, 0)
			corrected++
		}
	}
	if corrected > 0 {
		s.notef("%s: %d rows dated January, between September and November, are taken as October", r.File, corrected)
	}
}

// inOrder sorts the rows by date. A date may be repeated only with the same figures.
func (r *reader) inOrder(s *Series) *Series {
	rows := make([]int, s.Len())
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(a, b int) int { return s.Dates[a].Compare(s.Dates[b]) })
	rows = slices.CompactFunc(rows, func(a, b int) bool {
		same := s.Dates[a].Equal(s.Dates[b])
		if same && slices.Compare(s.Row(a), s.Row(b)) != 0 {
			r.addFault(r.body[max(a, b)].Line, r.dateColumn, fmt.Errorf("%s has other figures at %s; give one row for each date, and a column for each figure",
				units.FormatDate(s.Dates[a]), r.RowPlace(r.body[min(a, b)].Line).Spot))
		}
		return same
	})
	sorted := s.pick(rows)
	if repeats := s.Len() - len(rows); repeats > 0 {
		sorted.notef("%s: dropped %d rows that repeat another", r.File, repeats)
	}
	return sorted
}

// withoutEmptyRows drops the dates that have no figure, such as holidays, and finds the frequency of the rest.
func (s *Series) withoutEmptyRows() *Series {
	if s.Dates == nil {
		return s
	}
	kept := s.keep(func(i int) bool {
		return slices.ContainsFunc(s.Columns, func(c Column) bool { return !math.IsNaN(c.Values[i]) })
	})
	if empty := s.Len() - kept.Len(); empty > 0 {
		kept.notef("%s: dropped %d of %d dates that have no figures", s.files(), empty, s.Len())
	}
	kept.Frequency = frequencyOf(kept.Dates)
	return kept
}
