package calibrate

import (
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/settings"
)

// lmmInput is the options of an estimate, with what their files hold.
type lmmInput struct {
	LMMOptions
	convention *quoted.Convention
	// index is nil, or has one column: the level of a stock index.
	yields, index *series.Series
	// keepFrequency stops a long daily or weekly history from being made monthly.
	keepFrequency bool
	warnings      []string
}

func readLMM(h History, o LMMOptions) (lmmInput, error) {
	in := lmmInput{LMMOptions: o, keepFrequency: h.Frequency != ""}
	files, err := h.reader()
	if err != nil {
		return in, err
	}
	var faults fault.List
	in.convention, err = o.Quoting.convention("--compounding")
	faults.Add(err)
	if o.SwaptionFile != "" {
		in.Swaptions, in.warnings, err = readSwaptions(o.SwaptionFile)
		in.Swaptions = slices.Concat(o.Swaptions, in.Swaptions)
		faults.Add(err)
	}
	if o.Index != "" || o.IndexFile != "" {
		in.index, err = files.readIndex(o.IndexFile, o.Index)
		faults.Add(err)
	}
	if err := faults.Err(); err != nil {
		return in, err
	}
	var index series.Column
	if in.index != nil && o.IndexFile == "" {
		index = in.index.Columns[0]
	}
	in.yields, err = files.readYieldsBeside(index)
	return in, err
}

// readIndex reads the levels of a stock index from a file, or without one from the file of the history that has the column.
func (r reader) readIndex(file, column string) (*series.Series, error) {
	r.options.Unit = series.Unstated // a level is never a percentage
	var columns []string
	if column != "" {
		columns = []string{column}
	}
	if file == "" {
		all, err := r.allColumns(nil)
		if err == nil {
			all, err = all.Select(column)
		}
		if err != nil {
			return nil, err
		}
		file = all.Columns[0].File
	} else {
		r.options.Table.Sheet = "" // the sheet that was named is that of the yields
	}
	index, err := r.readFile(file, columns, nil)
	if err == nil && len(index.Columns) > 1 {
		err = fault.Place{File: file}.Errorf("there are %d columns of figures; name the index with --equity-column or --indices, such as %q", len(index.Columns), index.Columns[0].Name)
	}
	return index, err
}

// readYieldsBeside reads the curve. The file of the index, if it is among those of the history, gives only its yields.
func (r reader) readYieldsBeside(index series.Column) (*series.Series, error) {
	isYield := func(c series.Column) bool { return c.Maturity > 0 && (c.File != index.File || c.Name != index.Name) }
	if i := slices.Index(r.Files, index.File); i >= 0 && len(r.Files) > 1 {
		if s, err := r.readFile(index.File, nil, nil); err == nil && !slices.ContainsFunc(s.Columns, isYield) {
			r.Files = slices.Delete(slices.Clone(r.Files), i, i+1)
		}
	}
	return r.read(func(s *series.Series) (*series.Series, error) {
		switch file := s.Columns[0].File; {
		case !slices.ContainsFunc(s.Columns, isYield):
			return nil, fault.Place{File: file}.Errorf("no header shows a maturity; put one such as 5y in each, or give a stock index as --indices NAME or --equity FILE")
		case file == index.File:
			s.Columns = slices.DeleteFunc(s.Columns, func(c series.Column) bool { return !isYield(c) })
		}
		return s.Yields()
	})
}

// readSwaptions reads a table of quotes. The warnings tell of columns that were not read.
func readSwaptions(path string) (quotes []SwaptionQuote, warnings []string, err error) {
	doc, err := settings.Parse("--swaptions", []byte("quotes: "+strconv.Quote(path)), nil)
	if err != nil {
		return nil, nil, err
	}
	for _, row := range doc.Root().Key("quotes").Required().Rows() {
		price, volatility := row.Key("price"), row.Key("volatility")
		q := SwaptionQuote{
			Expiry: row.Key("expiry").Required().Time(1), Term: row.Key("term").Required().Time(1), Frequency: row.Key("frequency").Int(0),
			Receiver: row.Key("side").Choice("payer", "payer", "receiver") == "receiver",
			Price:    price.Number(0), Volatility: volatility.Rate(0), Shift: row.Key("shift").Rate(0),
		}
		if strike := row.Key("strike"); strike.Exists() {
			if q.Strike = new(strike.Rate(0)); price.Exists() {
				row.Key("side").Required() // at the money the two sides cost the same
			}
		}
		if price.Exists() == volatility.Exists() {
			row.Errorf("a quote needs a price or a volatility; give exactly one")
		}
		quotes = append(quotes, q)
	}
	if err := doc.Err(); err != nil || len(quotes) > 0 {
		return quotes, doc.Warnings(), err
	}
	return nil, nil, fault.Place{File: path}.Errorf("there are no quotes; give rows with expiry, term, and price or volatility")
}
