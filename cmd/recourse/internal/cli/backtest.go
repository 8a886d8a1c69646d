package cli

import (
	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/study"
)

// maxSeeds is far more than a study needs, and keeps a slip of the finger from exhausting memory.
const maxSeeds = 10_000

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
		if seeds < 1 || seeds > maxSeeds {
			return fault.Errorf("--seeds is %d; give 1 to %d", seeds, maxSeeds)
		}
		return tasks.oldRun(command.Context(), func(spread study.Spread) (*study.Result, error) {
			s, err := a.open(command.Context(), args[0])
			if err != nil {
				return nil, err
			}
			return s.Backtest(command.Context(), seeds, spread)
		})
	}
	return command
}
