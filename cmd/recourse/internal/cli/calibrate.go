package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/report/calibration"
)

// calibrations holds the constructor of each model's calibrate command.
var calibrations = []func(*app) *cobra.Command{newCalibrateCreditCommand, newCalibrateMarketCommand, newCalibrateLMMCommand, newCalibrateEconomyCommand}

func newCalibrateCommand(a *app) *cobra.Command {
	var models []string
	command := &cobra.Command{
		Use:   "calibrate MODEL FILE...",
		Short: "Estimate a generator from market history, and write a case that uses it",
		Args: func(*cobra.Command, []string) error {
			return fmt.Errorf("calibrate needs the model before the files: one of %s", strings.Join(models, ", "))
		},
		RunE: func(*cobra.Command, []string) error { return nil },
	}
	for _, newCommand := range calibrations {
		model := newCommand(a)
		command.AddCommand(model)
		models = append(models, model.Name())
	}
	return command
}

// addCalibration makes a command estimate a model and present its case, with the flags that every calibration has.
func (a *app) addCalibration(command *cobra.Command, estimate func(context.Context, calibrate.History) (*calibration.Case, error)) {
	var history calibrate.History
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("calibrate %s takes one or more files of history, and was given none", command.Name())
		}
		return nil
	}
	command.RunE = func(command *cobra.Command, files []string) error {
		if err := protect(a.output, files...); err != nil {
			return err
		}
		history.Files = files
		result, err := estimate(command.Context(), history)
		if err != nil {
			return err
		}
		return a.presentCalibration(command.Context(), result)
	}
	flags := command.Flags()
	flags.Func("from", "use the history from `DATE` on", parseInto(&history.From, units.ParseDate))
	flags.Func("to", "use the history up to `DATE`", parseInto(&history.To, units.ParseDate))
	flags.StringVar(&history.Frequency, "frequency", "", "use one row for each `PERIOD`: daily, weekly, monthly, quarterly or yearly")
	flags.StringSliceVar(&history.Columns, "columns", nil, "use only the columns with these `NAMES` or maturities, such as 1y,5y,10y")
	flags.StringVar(&history.Sheet, "sheet", "", "read the sheet `NAME` of a workbook")
	flags.BoolFunc("percent", "bare numbers are percent, or with =false fractions (default: as their size shows)",
		chooseInto(&history.Percent, map[string]*bool{"true": new(true), "false": new(false)}, "true or false"))
	flags.StringVar(&history.Decimal, "decimal", "", "the decimal `MARK`, point or comma, where a file leaves it in doubt")
	flags.StringVar(&history.DateOrder, "date-order", "", "the `ORDER` of dates, dmy or mdy, where a file leaves it in doubt")
	flags.BoolVar(&history.ZeroIsMissing, "zero-is-missing", false, "take 0 to mean no value")
	a.addOutput(command, "write the case", ".yaml", ".yml")
	a.addJSON(command)
}

// presentCalibration prints the case, or writes it if a file was named. Notes
// and warnings go to standard error, so that the output can be redirected.
func (a *app) presentCalibration(ctx context.Context, result *calibration.Case) error {
	for _, note := range result.Notes {
		fmt.Fprintln(a.stderr, "note:", note)
	}
	for _, warning := range result.Warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
	if a.output != "" {
		if err := atomicfile.Write(ctx, a.output, result.WriteYAML); err != nil {
			return err
		}
	}
	switch {
	case a.json:
		return printJSON(a.stdout, result)
	case a.output == "":
		return result.WriteYAML(a.stdout)
	}
	_, err := fmt.Fprintf(a.stdout, "Wrote %s\n", a.output)
	return err
}

// parseInto returns the function of a flag that stores what it parses.
func parseInto[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

// chooseInto returns the function of a flag that stores one of some named values.
func chooseInto[T any](target *T, choices map[string]T, names string) func(string) error {
	return parseInto(target, func(text string) (T, error) {
		choice, ok := choices[text]
		if !ok {
			return choice, errors.New("give " + names)
		}
		return choice, nil
	})
}
