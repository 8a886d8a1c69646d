package calibrate

import (
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// History names the files of a market history, and says which part of them to use. Only Files is required.
type History struct {
	// Files are CSV files or workbooks with a row for each date. They are joined by date.
	Files []string
	// From and To bound the dates. A zero date is no bound.
	From, To time.Time
	// Frequency is daily, weekly, monthly, quarterly or yearly. Without it, the lowest among the files is used.
	Frequency string
	// Columns has the names, or maturities such as 5y, of the columns to keep.
	Columns []string
	// Sheet is the one to read in a workbook.
	Sheet string
	// Percent says whether bare numbers are percent or fractions. If it is nil, their size must show that.
	Percent *bool
	// Decimal is point or comma, and DateOrder is dmy or mdy. Each is needed only where a file leaves it in doubt.
	Decimal, DateOrder string
	// ZeroIsMissing takes 0 to mean no value.
	ZeroIsMissing bool
}

// reader reads the files of a history whose settings have been checked.
type reader struct {
	History
	options   series.Options
	frequency series.Frequency
}

func (h History) reader() (reader, error) {
	var faults fault.List
	r := reader{History: h, options: series.Options{ZeroIsMissing: h.ZeroIsMissing}}
	faults.Require(len(h.Files) > 0, "", "the history has no files; name one or more")
	if h.Frequency != "" {
		var err error
		r.frequency, err = series.ParseFrequency(h.Frequency)
		faults.Require(err == nil, "--frequency", "%v", err)
	}
	if h.Percent != nil {
		r.options.Unit = map[bool]series.Unit{true: series.Percent, false: series.Fractions}[*h.Percent]
	}
	mark, ok := map[string]units.Mark{"point": units.Point, "comma": units.Comma}[h.Decimal]
	faults.Require(ok || h.Decimal == "", "--decimal", "found %q; give point or comma", h.Decimal)
	order, ok := map[string]units.Order{"dmy": units.DayFirst, "mdy": units.MonthFirst}[h.DateOrder]
	faults.Require(ok || h.DateOrder == "", "--date-order", "found %q; give dmy or mdy", h.DateOrder)
	r.options.Table = table.Options{Sheet: h.Sheet, Notation: units.Notation{Decimal: mark, Dates: order}}
	return r, faults.Err()
}

// preparation converts one file's figures to fractions, as [series.Series.Yields] does. Nil leaves them as they are.
type preparation func(*series.Series) (*series.Series, error)

// read returns the files side by side, with the columns, dates and frequency asked for.
func (r reader) read(prepare preparation) (*series.Series, error) {
	var columns []string
	if len(r.Files) == 1 {
		columns = r.Columns // the file's other columns then have no say in the unit
	}
	var faults fault.List
	parts := make([]*series.Series, len(r.Files))
	for i, path := range r.Files {
		part, err := r.readFile(path, columns, prepare)
		parts[i] = part
		faults.Add(err)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	s, err := r.align(parts...)
	if err != nil || len(r.Files) == 1 || r.Columns == nil {
		return s, err
	}
	return s.Select(r.Columns...)
}

// readFile reads some columns of one file, or all if none are named.
func (r reader) readFile(path string, columns []string, prepare preparation) (*series.Series, error) {
	options := r.options
	options.Columns = columns
	s, err := series.Read(path, options)
	if err != nil || prepare == nil {
		return s, err
	}
	return prepare(s)
}

// allColumns returns the columns of all the files, so that some can be chosen by name. Their rows are not lined up.
func (r reader) allColumns(prepare preparation) (*series.Series, error) {
	all := new(series.Series)
	for _, file := range r.Files {
		s, err := r.readFile(file, nil, prepare)
		if err != nil {
			return nil, err
		}
		all.Columns = append(all.Columns, s.Columns...)
	}
	return all, nil
}

// align joins histories by date, and keeps the dates and frequency asked for.
func (r reader) align(parts ...*series.Series) (*series.Series, error) {
	s, err := series.Join(parts...)
	if err == nil {
		s, err = s.Resample(r.frequency)
	}
	if err != nil {
		return nil, err
	}
	return r.between(s)
}

// between keeps the dates asked for.
func (r reader) between(s *series.Series) (*series.Series, error) {
	switch {
	case r.From.IsZero() && r.To.IsZero():
		return s, nil
	case len(s.Dates) == 0:
		return nil, fault.Errorf("the history has no dates, so --from and --to cannot apply; remove them, or add a column of dates")
	}
	chosen := s.Between(r.From, r.To)
	if chosen.Len() == 0 {
		return nil, fault.Errorf("no row lies between --from and --to; the history runs from %s to %s", units.FormatDate(s.Dates[0]), units.FormatDate(s.Dates[s.Len()-1]))
	}
	return chosen, nil
}
