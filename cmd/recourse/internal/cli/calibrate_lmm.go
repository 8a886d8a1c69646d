package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// lmmFlags are those of calibrate lmm.
type lmmFlags struct {
	history                         historyFlags
	quoting                         quotingFlags
	options                         calibrate.LMMOptions
	equity, equityColumn, swaptions string
	warnings                        []string
}

func newCalibrateLMMCommand(a *app) *cobra.Command {
	f := &lmmFlags{options: calibrate.LMMOptions{Tenor: 1}}
	command := &cobra.Command{
		Use:   "lmm FILE...",
		Short: "Estimate the LIBOR market model from a history of curves, and swaptions",
		Example: `  recourse calibrate lmm FRB_H15.csv --from 1994-01-01
  recourse calibrate lmm ecb.csv --quotes zero --compounding continuous --swaptions quotes.csv -o case.yaml`,
	}
	a.addCalibration(command, &f.history, func(ctx context.Context, files []string) (calibrate.Estimate, error) {
		if err := protect(a.output, f.equity, f.swaptions); err != nil {
			return nil, err
		}
		f.options.OrFewer = !command.Flags().Changed("factors")
		return f.estimate(ctx, files)
	})
	f.quoting.add(command, "", "the yields")
	flags, o := command.Flags(), &f.options
	flags.Func("tenor", "the `PERIOD` of a forward rate: 1y, 6m, 3m or 1m (default 1y)", parseInto(&o.Tenor, units.ParseTime))
	flags.IntVar(&o.Factors, "factors", 3, "keep `N` principal components; unless given, fewer if the curve has fewer")
	flags.IntVar(&o.Degree, "smooth", 3, "smooth the loadings by polynomials of this `DEGREE`, or with 0 not at all")
	flags.Func("displacement", "add this `RATE` to make rates lognormal (default: the likeliest)", parseInto(&o.Displacement, func(text string) (*float64, error) {
		rate, err := units.ParseRate(text)
		return &rate, err
	}))
	flags.StringVar(&f.equity, "equity", "", "estimate an equity index from the levels in `FILE`")
	flags.StringVar(&f.equityColumn, "equity-column", "", "the `NAME` of the index, if its file has several columns")
	flags.StringVar(&f.swaptions, "swaptions", "", "fit the volatilities to the prices or Black volatilities in `FILE`")
	return command
}

func (f *lmmFlags) estimate(ctx context.Context, files []string) (calibrate.Estimate, error) {
	if err := f.complete(); err != nil {
		return nil, err
	}
	yields, err := f.history.read(files, yieldsOnly)
	if err != nil {
		return nil, err
	}
	e, err := calibrate.LMM(ctx, yields, f.options)
	if err != nil {
		return nil, err
	}
	e.Warnings = append(f.warnings, e.Warnings...)
	return e, nil
}

// yieldsOnly is [series.Series.Yields], but first refuses a file that holds no curve, such as that of an index.
func yieldsOnly(s *series.Series) (*series.Series, error) {
	if len(s.Columns) > 0 && !slices.ContainsFunc(s.Columns, func(c series.Column) bool { return c.Maturity > 0 }) {
		return nil, fault.Place{File: s.Columns[0].File}.Errorf("no header shows a maturity; put one such as 5y in each, or give an equity index as --equity FILE --equity-column NAME")
	}
	return s.Yields()
}

// complete fills in the options that come from several flags, or from files.
func (f *lmmFlags) complete() error {
	var faults fault.List
	var err error
	o := &f.options
	o.KeepFrequency = f.history.frequency != series.Unknown
	o.Quoting, err = f.quoting.value()
	faults.Add(err)
	if f.swaptions != "" {
		o.Swaptions, f.warnings, err = calibrate.ReadSwaptions(f.swaptions)
		faults.Add(err)
	}
	if f.equity != "" {
		o.Equity, err = f.readEquity()
		faults.Add(err)
	}
	faults.Require(f.equity != "" || f.equityColumn == "", "", "--equity-column is given without --equity; name the file of the index too")
	return faults.Err()
}

func (f *lmmFlags) readEquity() (*series.Series, error) {
	var columns []string
	if f.equityColumn != "" {
		columns = []string{f.equityColumn}
	}
	levels := f.history // the flags for the yields' sheet and unit do not apply
	levels.options.Unit, levels.options.Table.Sheet = series.Unstated, ""
	index, err := levels.readFile(f.equity, columns, nil)
	if err == nil && len(index.Columns) > 1 {
		err = fault.Place{File: f.equity}.Errorf("there are %d columns of figures; name the index with --equity-column, such as %q", len(index.Columns), index.Columns[0].Name)
	}
	return index, err
}
