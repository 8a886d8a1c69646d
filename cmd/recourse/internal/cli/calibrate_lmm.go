package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/report/calibration"
)

func newCalibrateLMMCommand(a *app) *cobra.Command {
	o := calibrate.LMMOptions{Tenor: 1, Degree: new(int)}
	command := &cobra.Command{
		Use:   "lmm FILE...",
		Short: "Estimate the LIBOR market model from a history of curves, and swaptions",
		Example: `  recourse calibrate lmm FRB_H15.csv sp500.csv --indices SP500 --from 1994-01-01
  recourse calibrate lmm ecb.csv --quotes zero --compounding continuous --swaptions quotes.csv -o case.yaml`,
	}
	flags, quoting := command.Flags(), addQuoting(command, "", "the yields")
	a.addCalibration(command, func(ctx context.Context, history calibrate.History) (*calibration.Case, error) {
		var faults fault.List
		faults.Add(protect(a.output, o.IndexFile, o.SwaptionFile))
		faults.Add(quoting(&o.Quoting))
		// The library takes 0 for the default, but here it can only be a slip.
		faults.Require(o.Tenor != 0, "--tenor", "found 0 years; give 1y, 6m, 3m or 1m")
		faults.Require(o.Factors != 0 || !flags.Changed("factors"), "--factors", "found 0; give 1 or more")
		if err := faults.Err(); err != nil {
			return nil, err
		}
		estimate, err := calibrate.LMM(ctx, history, o)
		if err != nil {
			return nil, err
		}
		return calibration.LMM(estimate), nil
	})
	flags.Func("tenor", "the `PERIOD` of a forward rate: 1y, 6m, 3m or 1m (default 1y)", parseInto(&o.Tenor, units.ParseTime))
	flags.IntVar(&o.Factors, "factors", 0, "keep `N` principal components (default 3, or as many as the curve has)")
	flags.IntVar(o.Degree, "smooth", 3, "smooth the loadings by polynomials of this `DEGREE`, or with 0 not at all")
	flags.Func("displacement", "add this `RATE` to make rates lognormal (default: the likeliest)", parseInto(&o.Displacement, func(text string) (*float64, error) {
		rate, err := units.ParseRate(text)
		return &rate, err
	}))
	flags.StringVar(&o.Index, "indices", "", "the column with this `NAME` is the level of a stock index")
	flags.StringVar(&o.Index, "equity-column", "", "the same as --indices `NAME`")
	flags.StringVar(&o.IndexFile, "equity", "", "read the stock index from `FILE`, and not from the history")
	flags.StringVar(&o.SwaptionFile, "swaptions", "", "fit the volatilities to the prices or Black volatilities in `FILE`")
	return command
}
