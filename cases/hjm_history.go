package cases

import (
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/hjm"
)

const (
	// leastQuoted is the share of the rows on which a maturity must be quoted to be kept.
	leastQuoted = 0.5
	// staleAfter is how long, beyond one row, today may follow the history's end without a warning.
	staleAfter = 7.0 / units.DaysPerYear
)

// readCurveHistory fills in the history of each currency, whose blocks start
// with the home one. It returns today's date, which is the last row's unless it
// is given, and whether the history is sound.
func readCurveHistory(blocks []settings.Value, given time.Time, config *hjm.Config) (today time.Time, ok bool) {
	v := blocks[0]
	var parts []*series.Series
	quotings := make([]*quoted.Convention, len(blocks))
	for k, block := range blocks {
		quotings[k] = readQuoting(block)
		parts = append(parts, readDated(block.Key("yields").Required(), (*series.Series).Yields))
		if k > 0 {
			parts = append(parts, readExchangeRate(block.Key("exchange_rate").Required()))
		}
	}
	if parts = lineUp(v, parts, given); parts == nil {
		return given, false
	}
	home := parts[0]
	config.Spacing, config.Observed = home.Step(), home.Dates
	for row := 1; row < home.Len(); row++ {
		if !home.Follows(row) {
			config.Gaps = append(config.Gaps, row)
		}
	}
	ok = true
	for k, block := range blocks {
		curves, err := curvesOf(parts[max(2*k-1, 0)], quotings[k])
		block.Key("yields").Locate(err)
		config.Currencies[k].Curves, ok = curves, ok && err == nil
		if k > 0 {
			config.Currencies[k].ExchangeRates = parts[2*k].Columns[0].Values
		}
	}
	last := home.Dates[home.Len()-1]
	if given.IsZero() {
		return last, ok
	}
	if units.Years(last, given) > config.Spacing+staleAfter {
		v.Key("yields").Warnf("the history ends on %s, and that curve is taken for today's, %s", units.FormatDate(last), units.FormatDate(given))
	}
	return given, ok
}

// curvesOf returns the curve of each row of a complete history of yields.
func curvesOf(history *series.Series, stated *quoted.Convention) ([]*curve.Curve, error) {
	columns, err := quoted.OneCurve(history.Columns, stated, quoted.ByKeys)
	if err != nil {
		return nil, err
	}
	curves := make([]*curve.Curve, history.Len())
	for row, date := range history.Dates {
		maturities, yields := columns.Row(row)
		if curves[row], err = curve.FromYields(maturities, yields, columns.Par, curve.Compounding(columns.Compounding)); err != nil {
			return nil, columns.Locate(date, err)
		}
	}
	return curves, nil
}

// readDated returns nil if a history is absent or at fault.
func readDated(v settings.Value, prepare func(*series.Series) (*series.Series, error)) *series.Series {
	s := series.FromSetting(v, prepare)
	if s != nil && s.Dates == nil {
		v.Errorf("its rows have no dates; add a first column of them")
		return nil
	}
	return s
}

func readExchangeRate(v settings.Value) *series.Series {
	s := readDated(v, nil)
	if s != nil && len(s.Columns) != 1 {
		v.Errorf("it has %d columns; name the one that holds the home price of this currency, as {file: rates.csv, columns: EUR}", len(s.Columns))
		return nil
	}
	return s
}

// lineUp cuts some histories down to the complete rows that they share in the
// block's window, and to the columns that are mostly quoted there. It returns nil if any is at fault.
func lineUp(v settings.Value, parts []*series.Series, today time.Time) []*series.Series {
	window := readWindow(v, parts, today)
	if window == nil {
		return nil
	}
	dense := window.DropSparse(leastQuoted)
	history, err := dense.Complete()
	if v.Key("yields").Locate(err); err != nil {
		return nil
	}
	for _, note := range history.Notes {
		v.Key("yields").Warnf("%s", note)
	}
	if end, last := history.Dates[history.Len()-1], window.Dates[window.Len()-1]; end.Before(last) {
		v.Key("yields").Warnf("today's curve is that of %s, as the rows from then to %s lack a value; leave out the columns that stop early", units.FormatDate(end), units.FormatDate(last))
	}
	// Two files can give their columns one name, so a column is known by where its values lie.
	isKept := func(c series.Column) bool {
		return slices.ContainsFunc(dense.Columns, func(d series.Column) bool { return &d.Values[0] == &c.Values[0] })
	}
	offered, kept := window.Columns, history.Columns
	for i, part := range parts {
		width := 0
		for _, c := range offered[:len(part.Columns)] {
			if isKept(c) {
				width++
			}
		}
		if width == 0 {
			v.Errorf("%s lacks most of the rows that are used; give a fuller history, or other dates", part.Columns[0].File)
			return nil
		}
		parts[i] = &series.Series{Dates: history.Dates, Frequency: history.Frequency, Columns: kept[:width]}
		offered, kept = offered[len(part.Columns):], kept[width:]
	}
	return parts
}

// readWindow joins some histories, and keeps the rows up to today that the block asks for.
func readWindow(v settings.Value, parts []*series.Series, today time.Time) *series.Series {
	from, observations := v.Key("from").Date(), v.Key("observations")
	var window *series.Series
	if observations.Int(1) < 1 {
		observations.Errorf("found %d; give the number of rows to use, such as 250", observations.Int(1))
	} else if !slices.Contains(parts, nil) {
		joined, err := series.Join(parts...)
		if v.Locate(err); err == nil {
			window = joined.Between(from, today)
		}
	}
	if window = resample(v, window, series.Unknown); window == nil {
		return nil
	}
	if window.Step() == 0 {
		v.Key("yields").Errorf("its dates are irregular; give a frequency, such as monthly")
		return nil
	}
	rows := observations.Int(window.Len())
	if rows > window.Len() {
		observations.Warnf("the history has only %d rows", window.Len())
	}
	return window.Slice(max(window.Len()-rows, 0), window.Len())
}
