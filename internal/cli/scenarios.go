package cli

import (
	"github.com/spf13/cobra"
)

func newScenariosCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:     "scenarios CASE",
		Short:   "Write the scenario tree, and print its statistics",
		Example: `  recourse scenarios case.yaml -o tree.csv`,
		RunE: func(command *cobra.Command, args []string) error {
			s, err := a.open(command.Context(), args[0])
			if err != nil {
				return err
			}
			result, t, err := s.Scenarios(command.Context())
			if err != nil {
				return err
			}
			if a.output == "" {
				return a.print(result)
			}
			return a.presentSaved(command.Context(), result, func() error { return t.WriteFile(command.Context(), a.output) })
		},
	}
	a.addCase(command)
	a.addOutput(command, "write the tree", ".csv", ".csv.gz", ".xlsx")
	return command
}
