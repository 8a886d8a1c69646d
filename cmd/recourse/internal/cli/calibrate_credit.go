package cli

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree/curve"
)

func newCalibrateCreditCommand(a *app) *cobra.Command {
	var (
		history        historyFlags
		columns        calibrate.CreditColumns
		quoting, rated quotingFlags
	)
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
	a.addCalibration(command, &history, func(_ context.Context, files []string) (calibrate.Estimate, error) {
		var err, ratedErr error
		columns.Quoting, err = quoting.value()
		columns.RatedQuoting, ratedErr = rated.value()
		if err := errors.Join(err, ratedErr); err != nil {
			return nil, err
		}
		yields, err := history.read(files, (*series.Series).Yields)
		if err != nil {
			return nil, err
		}
		return calibrate.Credit(yields, columns)
	})
	quoting.add(command, "", "the yields")
	rated.add(command, "rated-", "ratings' own yields")
	command.Flags().Func("spreads", "take columns for a rating's spreads, as `RATING=PATTERN` of a column or file (repeatable)", addRated(&columns, true))
	command.Flags().Func("yields", "take columns for a rating's yields, as `RATING=PATTERN` of a column or file (repeatable)", addRated(&columns, false))
	return command
}

func addRated(columns *calibrate.CreditColumns, spreads bool) func(string) error {
	return func(text string) error {
		rating, pattern, _ := strings.Cut(text, "=")
		if rating == "" || pattern == "" || strings.EqualFold(rating, "government") || strings.EqualFold(rating, "rate") {
			return errors.New("give a rating and then a column or file, such as BBB=spreads.csv or 'A=corporate*'")
		}
		columns.Rated = append(columns.Rated, calibrate.RatedColumns{Rating: rating, Pattern: pattern, Spreads: spreads})
		return nil
	}
}

// quotingFlags say how yields are quoted.
type quotingFlags struct {
	calibrate.Quoting
	command *cobra.Command
	prefix  string
}

func (q *quotingFlags) add(command *cobra.Command, prefix, what string) {
	q.command, q.prefix = command, prefix
	names := strings.Join(slices.Sorted(maps.Keys(curve.Compoundings())), ", ")
	command.Flags().Func(prefix+"quotes", "the `KIND`, par or zero, of "+what, chooseInto(&q.Par, map[string]bool{"par": true, "zero": false}, "par or zero"))
	command.Flags().Func(prefix+"compounding", "`HOW` "+what+" compound: "+names, chooseInto(&q.Compounding, curve.Compoundings(), "one of "+names))
}

// value returns nil if neither flag was given.
func (q *quotingFlags) value() (*calibrate.Quoting, error) {
	switch kind, compounding := q.command.Flags().Changed(q.prefix+"quotes"), q.command.Flags().Changed(q.prefix+"compounding"); {
	case kind != compounding:
		return nil, fault.Errorf("--%[1]squotes and --%[1]scompounding go together; give both", q.prefix)
	case !kind:
		return nil, nil
	case q.Par && q.Compounding < curve.Annual:
		return nil, fault.Errorf("par yields compound as often as they pay coupons; give --%scompounding annual, semiannual, quarterly or monthly", q.prefix)
	}
	return &q.Quoting, nil
}
