package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/analysis/internal/economyfit"
	"github.com/recourse-alm/recourse/internal/input/economic"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree/credit"
)

// EconomyOptions say what the columns of a history hold, where their headers do not.
type EconomyOptions struct {
	CreditOptions
	// Factors is the number of rate factors. 0 means 3, or as many as the curve shows.
	Factors int
	// PriceIndex names the column of consumer prices.
	PriceIndex string
	// Indices name the columns with the levels of shares or property, and Dividends the yearly
	// dividends of the first of them. Without Indices, every column that can be nothing else is one.
	Indices, Dividends []string
}

// EconomyEstimate is the economy generator's market on the last date on which a history has all its curves.
type EconomyEstimate struct {
	// Config has Today, the curves, the dynamics of rates, spreads and inflation, Indices and Correlation. The prices
	// of risk make it expect the history's mean levels in 30 years, and are 0 for a history of under ten.
	Config credit.Config
	// Sample is that of the default-free yields. Each other series is used on the part of it that it covers.
	Sample Sample
	// Quotes are the default-free yields from which Config.Curve was built.
	Quotes Quotes
	// Methods says in a sentence how the estimates were made, under rate, each rating, inflation and each index.
	Methods map[string]string
	// LongRun sets the model in 30 years beside the history.
	LongRun  []Comparison
	Warnings []string
}

// Comparison is a figure of a model, some years from today, beside its history. Both compound continuously.
type Comparison struct {
	Name string
	// Years is how far ahead the model is, and HistoryYears how long the history.
	Years, HistoryYears float64
	Model, History      Distribution
}

// Distribution is the mean of a figure, and its 5th, 50th and 95th percentiles.
type Distribution struct{ Mean, P5, P50, P95 float64 }

// Economy estimates rates, spreads, inflation and indices together. It needs nominal yields,
// and uses whatever else the files have. They may cover different years, and come in any order.
func Economy(ctx context.Context, h History, o EconomyOptions) (*EconomyEstimate, error) {
	var faults fault.List
	curves, err := o.roles()
	faults.Add(err)
	faults.Require(o.Factors >= 0 && o.Factors <= economyfit.MostFactors, "--factors", "found %d; give 1 to %d", o.Factors, economyfit.MostFactors)
	faults.Require(len(o.Dividends) <= len(o.Indices), "--dividends", "it names more columns than --indices; name the index of each")
	files, err := h.reader()
	if faults.Add(err); faults.Err() != nil {
		return nil, faults.Err()
	}
	roles := economic.Roles{Roles: curves, Columns: h.Columns, Prices: o.PriceIndex}
	for i, name := range o.Indices {
		if roles.Indices = append(roles.Indices, economic.Index{Level: name}); i < len(o.Dividends) {
			roles.Indices[i].Dividend = o.Dividends[i]
		}
	}
	history, warnings, err := files.readEconomy(roles)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	fit, err := economyfit.New(history, o.Factors)
	if err != nil {
		return nil, err
	}
	fit.MatchLevels()
	e := &EconomyEstimate{
		Config: fit.Config, Sample: sampleOf(history.Series), Quotes: quotesIn(history.Nominal.In(history.Series), history.Len()-1),
		Methods: fit.Methods, Warnings: append(warnings, fit.Warnings...),
	}
	for _, c := range fit.Compare() {
		e.LongRun = append(e.LongRun, Comparison{c.Name, economyfit.Horizon, c.Years, Distribution(c.Model), Distribution(c.History)})
	}
	return e, nil
}

// readEconomy returns the rows asked for, up to the last that has every curve.
func (r reader) readEconomy(roles economic.Roles) (h *economic.History, warnings []string, err error) {
	var faults fault.List
	var files []*series.Series
	for _, path := range r.Files {
		file, err := r.readFile(path, nil, nil)
		if faults.Add(err); err == nil && r.frequency != series.Unknown {
			_, err = file.Resample(r.frequency)
			faults.Add(err)
		}
		files = append(files, file)
	}
	if err := faults.Err(); err != nil {
		return nil, nil, err
	}
	if h, err = economic.Gather(files, roles, cmp.Or(r.frequency, series.Monthly)); err != nil {
		return nil, nil, err
	}
	chosen, err := r.between(h.Series)
	if err != nil {
		return nil, nil, err
	}
	first, _ := slices.BinarySearchFunc(h.Dates, chosen.Dates[0], time.Time.Compare)
	h = h.Slice(first, first+chosen.Len())
	end, file := h.End(false)
	switch stop := fmt.Sprintf("stops at %s, so that is today, though the default-free yields run to %s", h.Label(end-1), h.Label(h.Len()-1)); {
	case float64(h.Len()-end)*h.Step() >= 1:
		warnings = []string{file + " " + stop + "."}
	case end < h.Len():
		h.Notes = append(h.Notes, file+": "+stop)
	}
	return h.Slice(0, end), warnings, nil
}
