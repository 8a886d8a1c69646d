package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// historyFlags say how to read files of market history, and which part of them to use.
type historyFlags struct {
	options   series.Options
	frequency series.Frequency
	from, to  time.Time
}

// preparation settles the unit of one file's figures, as [series.Series.Yields] does. Nil leaves them as they are.
type preparation func(*series.Series) (*series.Series, error)

func (h *historyFlags) add(command *cobra.Command) {
	flags, notation := command.Flags(), &h.options.Table.Notation
	flags.Func("from", "use the history from `DATE` on", parseInto(&h.from, units.ParseDate))
	flags.Func("to", "use the history up to `DATE`", parseInto(&h.to, units.ParseDate))
	flags.Func("frequency", "use one row for each `PERIOD`: daily, weekly, monthly, quarterly or yearly", parseInto(&h.frequency, series.ParseFrequency))
	flags.StringSliceVar(&h.options.Columns, "columns", nil, "use only the columns with these `NAMES` or maturities, such as 1y,5y,10y")
	flags.StringVar(&h.options.Table.Sheet, "sheet", "", "read the sheet `NAME` of a workbook")
	flags.BoolFunc("percent", "bare numbers are percent, or with =false fractions (default: as their size shows)",
		chooseInto(&h.options.Unit, map[string]series.Unit{"true": series.Percent, "false": series.Fractions}, "true or false"))
	flags.Func("decimal", "the decimal `MARK`, point or comma, where a file leaves it in doubt",
		chooseInto(&notation.Decimal, map[string]units.Mark{"point": units.Point, "comma": units.Comma}, "point or comma"))
	flags.Func("date-order", "the `ORDER` of dates, dmy or mdy, where a file leaves it in doubt",
		chooseInto(&notation.Dates, map[string]units.Order{"dmy": units.DayFirst, "mdy": units.MonthFirst}, "dmy or mdy"))
	flags.BoolVar(&h.options.ZeroIsMissing, "zero-is-missing", false, "take 0 to mean no value")
}

// parseInto returns the function of a flag that stores what it parses.
func parseInto[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

// chooseInto returns the function of a flag that stores one of some named values.
func chooseInto[T any](target *T, choices map[string]T, names string) func(string) error {
	return parseInto(target, func(text string) (T, error) {
		choice, ok := choices[text]
		if !ok {
			return choice, errors.New("give " + names)
		}
		return choice, nil
	})
}

// read returns the files side by side, with the columns, dates and frequency asked for.
func (h *historyFlags) read(paths []string, prepare preparation) (*series.Series, error) {
	var columns []string
	if len(paths) == 1 {
		columns = h.options.Columns // the file's other columns then have no say in the unit
	}
	var faults fault.List
	parts := make([]*series.Series, len(paths))
	for i, path := range paths {
		part, err := h.readFile(path, columns, prepare)
		parts[i] = part
		faults.Add(err)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	s, err := h.align(parts...)
	if err != nil || len(paths) == 1 || h.options.Columns == nil {
		return s, err
	}
	return s.Select(h.options.Columns...)
}

// readFile reads some columns of one file, or all if none are named.
func (h *historyFlags) readFile(path string, columns []string, prepare preparation) (*series.Series, error) {
	options := h.options
	options.Columns = columns
	s, err := series.Read(path, options)
	if err != nil || prepare == nil {
		return s, err
	}
	return prepare(s)
}

// align joins histories by date, and keeps the dates and frequency asked for.
func (h *historyFlags) align(parts ...*series.Series) (*series.Series, error) {
	s, err := series.Join(parts...)
	if err == nil {
		s, err = s.Resample(h.frequency)
	}
	switch {
	case err != nil:
		return nil, err
	case h.from.IsZero() && h.to.IsZero():
		return s, nil
	case len(s.Dates) == 0:
		return nil, fault.Errorf("the history has no dates, so --from and --to cannot apply; remove them, or add a column of dates")
	}
	chosen := s.Between(h.from, h.to)
	if chosen.Len() == 0 {
		return nil, fault.Errorf("no row lies between --from and --to; the history runs from %s to %s", units.FormatDate(s.Dates[0]), units.FormatDate(s.Dates[s.Len()-1]))
	}
	return chosen, nil
}
