package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/report/calibration"
)

func newCalibrateEconomyCommand(a *app) *cobra.Command {
	var options calibrate.EconomyOptions
	command := &cobra.Command{
		Use:   "economy FILE...",
		Short: "Estimate rates, inflation, spreads and shares together, for a long horizon",
		Long: `Estimate the economy generator from files that have a row for each date. They may
cover different years, and come in any order. Only nominal yields are required.

Yields and spreads are found as for calibrate credit. A header such as DFII10 or
"real 10y" shows a real yield, and one such as CPI the price index. Any other column
is the level of an index. Robert Shiller's file is known, with its dividends.

The case sets the model's percentiles in 30 years beside those of the history.`,
		Example: `  recourse calibrate economy FRB_H15.csv DFII*.csv CPIAUCNS.csv HQMCB*.csv shiller.csv -o case.yaml
  recourse calibrate economy FRB_H15.csv CPIAUCNS.csv --from 1990-01-01 --factors 2`,
	}
	readQuoting := addCurveFlags(command, &options.CreditOptions)
	a.addCalibration(command, func(ctx context.Context, history calibrate.History) (*calibration.Case, error) {
		if err := readQuoting(); err != nil {
			return nil, err
		}
		estimate, err := calibrate.Economy(ctx, history, options)
		if err != nil {
			return nil, err
		}
		return calibration.Economy(estimate)
	})
	flags := command.Flags()
	flags.IntVar(&options.Factors, "factors", 0, "the `NUMBER` of rate factors (default 3, or as many as the curve shows)")
	flags.StringVar(&options.PriceIndex, "price-index", "", "the `COLUMN` of consumer prices (default: as the headers show)")
	flags.StringSliceVar(&options.Indices, "indices", nil, "the `COLUMNS` with the levels of shares or property (default: all the others)")
	flags.StringSliceVar(&options.Dividends, "dividends", nil, "the `COLUMNS` with the yearly dividend of each of --indices, in index points")
	return command
}
