package cli

import (
	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/report"
)

func newRunCommand(a *app) *cobra.Command {
	var solutionFile string
	command := &cobra.Command{
		Use:   "run CASE",
		Short: "Generate the scenarios, solve the model and report",
		Example: `  recourse run case.yaml -o plan.xlsx
  recourse run case.yaml --set alm.benchmark.cvar_limit=1% --json`,
		RunE: func(command *cobra.Command, args []string) error {
			c, options, err := a.load(command.Context(), args[0])
			if err != nil {
				return err
			}
			if err := protect(a.output, solutionFile); err != nil {
				return err
			}
			result, err := run.Case(command.Context(), c, run.Options{Options: options, SolutionFile: solutionFile})
			if err != nil {
				return err
			}
			return a.present(command.Context(), answer{&result.Outcome, report.Run(result)})
		},
	}
	a.addCase(command)
	a.addSolver(command)
	a.addOutput(command, "write a workbook", ".xlsx")
	command.Flags().BoolVar(&a.detail, "detail", false, "list the plan at every node in the workbook")
	command.Flags().StringVar(&solutionFile, "solution", "", "check and report another solver's solution `FILE` of the exported model")
	return command
}

func newCheckCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:     "check CASE",
		Short:   "Validate a case and print its sizes, without solving",
		Example: `  recourse check case.yaml`,
		RunE: func(command *cobra.Command, args []string) error {
			c, options, err := a.load(command.Context(), args[0])
			if err != nil {
				return err
			}
			model, err := run.Build(command.Context(), c, options)
			if err != nil {
				return err
			}
			return a.print(answer{&model.Outcome, report.Check(model)})
		},
	}
	a.addCase(command)
	return command
}
