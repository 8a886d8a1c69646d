package calibration_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/report/calibration"
	"github.com/recourse-alm/recourse/tree/curve"
)

// The history is that of the example tracking-backtest, which is simulated.
func ExampleCredit() {
	history := calibrate.History{Files: []string{"../../cases/examples/tracking-backtest/simulated-yields.csv"}, Columns: []string{"2y", "5y", "10y"}}
	options := calibrate.CreditOptions{Quoting: &calibrate.Quoting{Par: true, Compounding: curve.Semiannual}}
	estimate, err := calibrate.Credit(context.Background(), history, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(estimate.Sample.Changes, estimate.Sample.Frequency, "changes.", estimate.Methods[0])

	calibrated, err := calibration.Credit(estimate)
	if err != nil {
		log.Fatal(err)
	}
	var text strings.Builder
	if err := calibrated.WriteYAML(&text); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.SplitN(text.String(), "\n", 2)[0])
	// Output:
	// 96 monthly changes. Fitted to the volatilities of maturities from 2y to 10y.
	// # The credit model, estimated from 97 monthly rows from 2017-12-31 to
}
