package cli

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
)

// denseYield is the share of the dates on which a maturity must be quoted to be used unasked.
const denseYield = 0.9

// notAnIndex matches the header of a column that it would be reckless to take for a stock index unasked.
var notAnIndex = regexp.MustCompile(`(?i)(^|[^a-z])(rates?|yields?|spreads?|dividends?|volume)($|[^a-z])|%`)

// marketFlags say which columns of the histories are what.
type marketFlags struct {
	historyFlags
	indices, dividends []string
}

func newCalibrateMarketCommand(a *app) *cobra.Command {
	var m marketFlags
	command := &cobra.Command{
		Use:   "market FILE...",
		Short: "Estimate Vasicek yields and lognormal stock indices, and test the fit",
		Long: `Estimate Vasicek yields and lognormal stock indices, and test the fit.

A column whose header names a maturity, such as 10y or DGS10, is a yield. The stock
indices are the columns named by --indices, or without it all the others.`,
		Example: `  recourse calibrate market history.csv -o case.yaml
  recourse calibrate market yields.csv shiller.csv --indices SP500 --dividends Dividend --from 1992-01-01`,
	}
	a.addCalibration(command, &m.historyFlags, func(_ context.Context, files []string) (calibrate.Estimate, error) {
		history, columns, err := m.readMarket(files)
		if err != nil {
			return nil, err
		}
		return calibrate.Market(history, columns)
	})
	command.Flags().StringSliceVar(&m.indices, "indices", nil, "the columns with these `NAMES` are the levels of stock indices")
	command.Flags().StringSliceVar(&m.dividends, "dividends", nil, "the columns with these `NAMES` are the yearly dividends, in index points, of --indices in turn")
	return command
}

// readMarket returns the yields by maturity, then the indices, then the dividends.
func (m *marketFlags) readMarket(files []string) (*series.Series, calibrate.MarketColumns, error) {
	var counts calibrate.MarketColumns
	yields, indices, dividends, err := m.classify(files)
	if err != nil {
		return nil, counts, err
	}
	var parts []*series.Series
	if len(yields) > 0 {
		curve, err := m.readYields(yields)
		if err != nil {
			return nil, counts, err
		}
		parts, counts.Yields = append(parts, curve), len(curve.Columns)
	}
	levels := m.historyFlags // a level is never a percentage, and never 0
	levels.options.Unit, levels.options.ZeroIsMissing = series.Unstated, true
	prices, err := levels.readColumns(slices.Concat(indices, dividends), nil)
	if err != nil {
		return nil, counts, err
	}
	counts.Indices, counts.Dividends = len(indices), len(dividends)
	history, err := m.align(append(parts, prices...)...)
	return history, counts, err
}

// readColumns reads columns in the order given, with one series for each run of them from one file.
func (h *historyFlags) readColumns(columns []series.Column, prepare preparation) (parts []*series.Series, err error) {
	for len(columns) > 0 {
		file, names := columns[0].File, []string(nil)
		for ; len(columns) > 0 && columns[0].File == file; columns = columns[1:] {
			names = append(names, columns[0].Name)
		}
		part, err := h.readFile(file, names, prepare)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

func (m *marketFlags) readYields(yields []series.Column) (*series.Series, error) {
	parts, err := m.readColumns(yields, (*series.Series).Yields)
	if err != nil {
		return nil, err
	}
	curve, err := m.align(parts...)
	if err != nil {
		return nil, err
	}
	if m.options.Columns == nil {
		curve = curve.DropSparse(denseYield)
	}
	slices.SortStableFunc(curve.Columns, func(a, b series.Column) int { return cmp.Compare(a.Maturity, b.Maturity) })
	return curve, nil
}

// classify finds the columns to use among the headers of all the files.
func (m *marketFlags) classify(files []string) (yields, indices, dividends []series.Column, err error) {
	if len(m.dividends) > len(m.indices) {
		return nil, nil, nil, fault.Errorf("--dividends names more columns than --indices; name the index of each")
	}
	all := new(series.Series)
	for _, file := range files {
		s, err := m.readFile(file, nil, nil)
		if err != nil {
			return nil, nil, nil, err
		}
		for _, c := range s.Columns {
			c.File = file
			all.Columns = append(all.Columns, c)
		}
	}
	var faults fault.List
	named := func(names []string) []series.Column {
		if names == nil {
			return nil
		}
		chosen, err := all.Select(names...)
		faults.Add(err)
		return chosen.Columns
	}
	indices, dividends, rest := named(m.indices), named(m.dividends), all.Columns
	if m.options.Columns != nil {
		rest = named(m.options.Columns)
	}
	var doubtful []string
	for _, c := range rest {
		switch {
		case slices.ContainsFunc(slices.Concat(indices, dividends), func(o series.Column) bool { return o.Name == c.Name && o.File == c.File }):
		case c.Maturity > 0:
			yields = append(yields, c)
		case m.indices != nil && m.options.Columns == nil:
		case notAnIndex.MatchString(c.Name):
			doubtful = append(doubtful, c.Name)
		default:
			indices = append(indices, c)
		}
	}
	if doubtful != nil {
		faults.Add(fault.Errorf("%s: neither a stock index, by the look of it, nor a yield with its maturity in the header; "+
			"name the stock indices with --indices, or head a yield with its maturity, such as 10y", strings.Join(doubtful, ", ")))
	}
	return yields, indices, dividends, faults.Err()
}
