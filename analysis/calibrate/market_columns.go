package calibrate

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
)

// leastYieldCoverage is the share of the dates on which a maturity must be quoted, unless it is chosen by name.
const leastYieldCoverage = 0.9

// notAnIndex matches the header of a column that is taken for a stock index only if it is named as one.
var notAnIndex = regexp.MustCompile(`(?i)(^|[^a-z])(rates?|yields?|spreads?|dividends?|volume)($|[^a-z])|%`)

// marketColumns counts the columns of a history: first the yields, then the
// levels of the stock indices, then the yearly dividends of the first indices.
type marketColumns struct {
	yields, indices, dividends int
	// warnings tell of columns that were left out, or that are not what the model takes them for.
	warnings []string
}

// readMarket returns the yields by maturity, then the indices, then the dividends.
func (r reader) readMarket(o MarketOptions) (*series.Series, marketColumns, error) {
	var counts marketColumns
	yields, indices, dividends, err := r.classify(o)
	if err != nil {
		return nil, counts, err
	}
	if yields, counts.warnings, err = r.oneKind(yields); err != nil {
		return nil, counts, err
	}
	var parts []*series.Series
	if len(yields) > 0 {
		curve, err := r.readYields(yields)
		if err != nil {
			return nil, counts, err
		}
		parts, counts.yields = append(parts, curve), len(curve.Columns)
	}
	levels := r // a level is never a percentage, and never 0
	levels.options.Unit, levels.options.ZeroIsMissing = series.Unstated, true
	prices, err := levels.readColumns(slices.Concat(indices, dividends), nil)
	if err != nil {
		return nil, counts, err
	}
	counts.indices, counts.dividends = len(indices), len(dividends)
	history, err := r.align(append(parts, prices...)...)
	return history, counts, err
}

// oneKind keeps real yields out of a nominal curve.
func (r reader) oneKind(yields []series.Column) (kept []series.Column, warnings []string, err error) {
	var indexed []string
	for _, c := range yields {
		if c.IsReal() {
			indexed = append(indexed, c.Name)
		} else {
			kept = append(kept, c)
		}
	}
	switch names := strings.Join(indexed, ", "); {
	case indexed == nil:
		return yields, nil, nil
	case kept == nil:
		return yields, []string{names + ": these are real yields, so the model's bonds and cash are in real terms. Any stock index and liabilities must be too."}, nil
	case r.Columns != nil:
		return nil, nil, fault.Errorf("%s: real yields cannot share a curve with nominal ones; name those of one kind in --columns", names)
	default:
		return kept, []string{names + ": real yields are left out, since the model has one curve and the other yields are nominal."}, nil
	}
}

// readColumns reads columns in the order given, with one series for each run of them from one file.
func (r reader) readColumns(columns []series.Column, prepare preparation) (parts []*series.Series, err error) {
	for len(columns) > 0 {
		file, names := columns[0].File, []string(nil)
		for ; len(columns) > 0 && columns[0].File == file; columns = columns[1:] {
			names = append(names, columns[0].Name)
		}
		part, err := r.readFile(file, names, prepare)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

func (r reader) readYields(yields []series.Column) (*series.Series, error) {
	parts, err := r.readColumns(yields, (*series.Series).Yields)
	if err != nil {
		return nil, err
	}
	curve, err := r.align(parts...)
	if err != nil {
		return nil, err
	}
	if r.Columns == nil {
		curve = curve.DropSparse(leastYieldCoverage)
	}
	slices.SortStableFunc(curve.Columns, func(a, b series.Column) int { return cmp.Compare(a.Maturity, b.Maturity) })
	return curve, nil
}

// classify finds the columns to use among the headers of all the files.
func (r reader) classify(o MarketOptions) (yields, indices, dividends []series.Column, err error) {
	if len(o.Dividends) > len(o.Indices) {
		return nil, nil, nil, fault.Errorf("--dividends names more columns than --indices; name the index of each")
	}
	var prepare preparation
	if o.Indices == nil && r.Columns == nil {
		prepare = (*series.Series).Closes
	}
	all, err := r.allColumns(prepare)
	if err != nil {
		return nil, nil, nil, err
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
	indices, dividends, rest := named(o.Indices), named(o.Dividends), all.Columns
	if r.Columns != nil {
		rest = named(r.Columns)
	}
	var unclear []string
	for _, c := range rest {
		switch {
		case slices.ContainsFunc(slices.Concat(indices, dividends), func(other series.Column) bool { return other.Name == c.Name && other.File == c.File }):
		case c.Maturity > 0:
			yields = append(yields, c)
		case o.Indices != nil && r.Columns == nil:
		case notAnIndex.MatchString(c.Name):
			unclear = append(unclear, c.Name)
		default:
			indices = append(indices, c)
		}
	}
	if unclear != nil {
		faults.Add(fault.Errorf("%s: the header suggests no stock index, and shows no maturity of a yield; "+
			"name the stock indices with --indices, or head a yield with its maturity, such as 10y", strings.Join(unclear, ", ")))
	}
	return yields, indices, dividends, faults.Err()
}
