package cli

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/report/calibration"
	"github.com/recourse-alm/recourse/tree/curve"
)

func newCalibrateCreditCommand(a *app) *cobra.Command {
	var options calibrate.CreditOptions
	command := &cobra.Command{
		Use:   "credit FILE...",
		Short: "Estimate curves, mean reversion, volatilities and correlations from yields and spreads",
		Long: `Estimate the credit generator's market from files that have a row for each date.

A column whose header is a maturity, such as 5y or DGS10, holds default-free yields.
One such as "BBB spread 5y" or "A yield 10y" belongs to a rating; --spreads and
--yields name any others. The Federal Reserve's, FRED's and the HQM codes also
tell how their yields are quoted. For others, give --quotes and --compounding.`,
		Example: `  recourse calibrate credit FRB_H15.csv --from 2015-01-01 -o case.yaml
  recourse calibrate credit ecb.csv --quotes zero --compounding continuous
  recourse calibrate credit FRB_H15.csv BAMLC0A4CBBB.csv --spreads BBB=BAMLC0A4CBBB`,
	}
	readQuoting := addCurveFlags(command, &options)
	a.addCalibration(command, func(ctx context.Context, history calibrate.History) (*calibration.Case, error) {
		if err := readQuoting(); err != nil {
			return nil, err
		}
		estimate, err := calibrate.Credit(ctx, history, options)
		if err != nil {
			return nil, err
		}
		return calibration.Credit(estimate)
	})
	return command
}

// addCurveFlags adds the flags that say which columns make up which curve. It returns the function that stores how they are quoted.
func addCurveFlags(command *cobra.Command, options *calibrate.CreditOptions) func() error {
	quoting, ratedQuoting := addQuoting(command, "", "the yields"), addQuoting(command, "rated-", "ratings' own yields")
	command.Flags().Func("spreads", "take columns for a rating's spreads, as `RATING=PATTERN` of a column or file (repeatable)", addRated(options, true))
	command.Flags().Func("yields", "take columns for a rating's yields, as `RATING=PATTERN` of a column or file (repeatable)", addRated(options, false))
	return func() error { return errors.Join(quoting(&options.Quoting), ratedQuoting(&options.RatedQuoting)) }
}

func addRated(options *calibrate.CreditOptions, spreads bool) func(string) error {
	return func(text string) error {
		rating, pattern, _ := strings.Cut(text, "=")
		options.Rated = append(options.Rated, calibrate.RatedColumns{Rating: rating, Pattern: pattern, Spreads: spreads})
		return nil
	}
}

// addQuoting adds the two flags that say how yields are quoted. It returns the function that stores them, if they were given.
func addQuoting(command *cobra.Command, prefix, what string) func(**calibrate.Quoting) error {
	var q calibrate.Quoting
	flags, names := command.Flags(), strings.Join(slices.Sorted(maps.Keys(curve.Compoundings())), ", ")
	flags.Func(prefix+"quotes", "the `KIND`, par or zero, of "+what, chooseInto(&q.Par, map[string]bool{"par": true, "zero": false}, "par or zero"))
	flags.Func(prefix+"compounding", "`HOW` "+what+" compound: "+names, chooseInto(&q.Compounding, curve.Compoundings(), "one of "+names))
	return func(target **calibrate.Quoting) error {
		switch given := flags.Changed(prefix + "quotes"); {
		case given != flags.Changed(prefix+"compounding"):
			return fault.Errorf("--%[1]squotes and --%[1]scompounding go together; give both", prefix)
		case given:
			*target = &q
		}
		return nil
	}
}
