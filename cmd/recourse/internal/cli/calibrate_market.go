package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/report/calibration"
)

func newCalibrateMarketCommand(a *app) *cobra.Command {
	var options calibrate.MarketOptions
	command := &cobra.Command{
		Use:   "market FILE...",
		Short: "Estimate Vasicek yields and lognormal stock indices, and test the fit",
		Long: `Estimate Vasicek yields and lognormal stock indices, and test the fit.

A column whose header names a maturity, such as 10y or DGS10, is a yield. The stock
indices are the columns named by --indices, or without it all the others.`,
		Example: `  recourse calibrate market history.csv -o case.yaml
  recourse calibrate market yields.csv shiller.csv --indices SP500 --dividends Dividend --from 1992-01-01`,
	}
	a.addCalibration(command, func(ctx context.Context, history calibrate.History) (*calibration.Case, error) {
		estimate, err := calibrate.Market(ctx, history, options)
		if err != nil {
			return nil, err
		}
		return calibration.Market(estimate)
	})
	command.Flags().StringSliceVar(&options.Indices, "indices", nil, "the columns with these `NAMES` are the levels of stock indices")
	command.Flags().StringSliceVar(&options.Dividends, "dividends", nil, "the columns with these `NAMES` are the yearly dividends, in index points, of --indices in turn")
	return command
}
