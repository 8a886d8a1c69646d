package cli

import (
	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/backtest"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/report"
)

func newBacktestCommand(a *app) *cobra.Command {
	var seeds int
	command := &cobra.Command{
		Use:   "backtest CASE",
		Short: "Replay a case through history, deciding each date on past data only",
		Example: `  recourse init tracking-backtest replay
  recourse backtest replay/case.yaml -o backtest.xlsx
  recourse backtest replay/case.yaml --seeds 10 --tasks parts`,
	}
	a.addCase(command)
	a.addSolver(command)
	a.addOutput(command, "write a workbook", ".xlsx")
	command.Flags().IntVar(&seeds, "seeds", 1, "repeat the backtest with `N` seeds")
	tasks := a.addTasks(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		if seeds < 1 {
			return fault.Errorf("--seeds is %d; give 1 or more", seeds)
		}
		return tasks.run(command.Context(), args[0], func(c *cases.Case, options analysis.Options) (answer, error) {
			result, err := backtest.Case(command.Context(), c, backtest.Options{Options: options, Seeds: seeds})
			if err != nil {
				return answer{}, err
			}
			return answer{&result.Outcome, report.Backtest(result)}, nil
		})
	}
	return command
}
