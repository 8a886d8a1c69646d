package cli

import "github.com/spf13/cobra"

func newRunCommand(a *app) *cobra.Command {
	var detail bool
	var solutionFile string
	command := &cobra.Command{
		Use:   "run CASE",
		Short: "Generate the scenarios, solve the model and report",
		Example: `  recourse run case.yaml -o plan.xlsx
  recourse run case.yaml --set alm.benchmark.cvar_limit=1% --json`,
		RunE: func(command *cobra.Command, args []string) error {
			s, err := a.open(command.Context(), args[0])
			if err != nil {
				return err
			}
			if err := protect(a.output, solutionFile); err != nil {
				return err
			}
			s.Detail, s.SolutionFile = detail, solutionFile
			result, err := s.Run(command.Context())
			if err != nil {
				return err
			}
			return a.present(command.Context(), result)
		},
	}
	a.addCase(command)
	a.addSolver(command)
	a.addOutput(command, "write a workbook", ".xlsx")
	command.Flags().BoolVar(&detail, "detail", false, "list the plan at every node in the workbook")
	command.Flags().StringVar(&solutionFile, "solution", "", "check and report another solver's solution `FILE` of the exported model")
	return command
}

func newCheckCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:     "check CASE",
		Short:   "Validate a case and print its sizes, without solving",
		Example: `  recourse check case.yaml`,
		RunE: func(command *cobra.Command, args []string) error {
			s, err := a.open(command.Context(), args[0])
			if err != nil {
				return err
			}
			result, err := s.Check(command.Context())
			if err != nil {
				return err
			}
			return a.print(result)
		},
	}
	a.addCase(command)
	return command
}
