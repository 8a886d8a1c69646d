package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/atomicfile"
	"github.com/recourse-alm/recourse/internal/calibrate"
)

// calibrations holds the constructor of each model's calibrate command.
var calibrations = []func(*app) *cobra.Command{newCalibrateCreditCommand, newCalibrateMarketCommand, newCalibrateLMMCommand}

func newCalibrateCommand(a *app) *cobra.Command {
	var models []string
	command := &cobra.Command{
		Use:   "calibrate MODEL FILE...",
		Short: "Estimate a generator from market history, and write its scenarios block",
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

// addCalibration makes a command take history files, with the flags that every calibration has.
func (a *app) addCalibration(command *cobra.Command, history *historyFlags) {
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("calibrate %s takes one or more files of history, and was given none", command.Name())
		}
		return nil
	}
	history.add(command)
	a.addOutput(command, "write the case", ".yaml", ".yml")
	a.addJSON(command)
}

// presentCalibration prints the case, or writes it if a file was named. Notes
// and warnings go to standard error, so that the output can be redirected.
func (a *app) presentCalibration(ctx context.Context, result calibrate.Result, inputs ...string) error {
	for _, note := range result.Notes {
		fmt.Fprintln(a.stderr, "note:", note)
	}
	for _, warning := range result.Warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
	if a.output != "" {
		if err := protect(a.output, inputs...); err != nil {
			return err
		}
		if err := atomicfile.Write(ctx, a.output, result.Block.Write); err != nil {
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
		}{result.Block, append([]string{}, result.Notes...), append([]string{}, result.Warnings...), result.Statistics})
	case a.output == "":
		return result.Block.Write(a.stdout)
	}
	_, err := fmt.Fprintf(a.stdout, "Wrote %s\n", a.output)
	return err
}
