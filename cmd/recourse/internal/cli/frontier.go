package cli

import (
	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/frontier"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/report"
)

const mostPoints = 1000

func newFrontierCommand(a *app) *cobra.Command {
	var f frontier.Options
	command := &cobra.Command{
		Use:   "frontier CASE",
		Short: "Trace expected wealth against a CVaR limit",
		Long: `Solve the case on one tree for a range of values of one CVaR limit, from the least
that can be met to the least that restrains nothing, and report the expected wealth
and today's allocation at each. The other limits stay as they are. A policy is fitted
quickly at each value, and measured on fresh paths.`,
		Example: `  recourse frontier case.yaml -o frontier.xlsx
  recourse frontier case.yaml --limit liability --points 20 --json`,
	}
	a.addCase(command)
	a.addSolver(command)
	a.addOutput(command, "write a workbook", ".xlsx")
	command.Flags().StringVar(&f.Limit, "limit", "", "vary the limit on `RISK`: funding, benchmark, liability or tracking (default: the first that the case limits)")
	command.Flags().IntVar(&f.Points, "points", 10, "try `N` values of the limit, beside the case's own")
	tasks := a.addTasks(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := requireWithin("--points", f.Points, 2, mostPoints); err != nil {
			return err
		}
		return tasks.run(command.Context(), args[0], func(c *cases.Case, options analysis.Options) (answer, error) {
			f.Options = options
			result, err := frontier.Case(command.Context(), c, f)
			if err != nil {
				return answer{}, err
			}
			return answer{&result.Outcome, report.Frontier(result)}, nil
		})
	}
	return command
}
