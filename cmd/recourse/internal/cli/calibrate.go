package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/calibrate"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

// calibrations holds the constructor of each model's calibrate command.
var calibrations = []func(*app) *cobra.Command{newCalibrateCreditCommand, newCalibrateMarketCommand, newCalibrateLMMCommand}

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

// estimator fits a model to some files of history.
type estimator func(ctx context.Context, files []string) (calibrate.Estimate, error)

// addCalibration makes a command fit a model and present its case, with the flags that every calibration has.
func (a *app) addCalibration(command *cobra.Command, history *historyFlags, estimate estimator) {
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("calibrate %s takes one or more files of history, and was given none", command.Name())
		}
		return nil
	}
	command.RunE = func(command *cobra.Command, files []string) error {
		return a.calibrate(command.Context(), files, estimate)
	}
	history.add(command)
	a.addOutput(command, "write the case", ".yaml", ".yml")
	a.addJSON(command)
}

func (a *app) calibrate(ctx context.Context, files []string, estimate estimator) error {
	if err := protect(a.output, files...); err != nil {
		return err
	}
	fitted, err := estimate(ctx, files)
	if err != nil {
		return err
	}
	result, err := fitted.Result()
	if err != nil {
		return err
	}
	return a.presentCalibration(ctx, result)
}

// presentCalibration prints the case, or writes it if a file was named. Notes
// and warnings go to standard error, so that the output can be redirected.
func (a *app) presentCalibration(ctx context.Context, result calibrate.Result) error {
	for _, note := range result.Notes {
		fmt.Fprintln(a.stderr, "note:", note)
	}
	for _, warning := range result.Warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
	if a.output != "" {
		if err := atomicfile.Write(ctx, a.output, result.Case.Write); err != nil {
			return err
		}
	}
	switch {
	case a.json:
		return printJSON(a.stdout, struct {
			Case       *calibrate.Block `json:"case"`
			Notes      []string         `json:"notes"`
			Warnings   []string         `json:"warnings"`
			Statistics json.RawMessage  `json:"statistics,omitempty"`
		}{result.Case, append([]string{}, result.Notes...), append([]string{}, result.Warnings...), result.Statistics})
	case a.output == "":
		return result.Case.Write(a.stdout)
	}
	_, err := fmt.Fprintf(a.stdout, "Wrote %s\n", a.output)
	return err
}
