package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// calibrations holds the constructor of each model's calibrate command.
var calibrations []func(*app) *cobra.Command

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
