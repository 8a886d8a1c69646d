package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/study"
)

func newSolveCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "solve FILE.mps",
		Short: "Solve any linear or mixed-integer program in MPS",
		Long: `Solve any linear or mixed-integer program in free or fixed MPS, plain or
compressed with gzip. The answer is checked against the model before it is reported.`,
		Example: `  recourse solve model.mps -o solution.csv
  recourse solve model.mps.gz --solver highs --time-limit 5m --json`,
		Args:              oneArgument("an MPS file"),
		ValidArgsFunction: cobra.FixedCompletions([]string{"mps", "gz"}, cobra.ShellCompDirectiveFilterFileExt),
		RunE:              func(command *cobra.Command, args []string) error { return a.solve(command.Context(), args[0]) },
	}
	a.addSolver(command)
	a.addThreads(command)
	a.addJSON(command)
	a.addOutput(command, "write the solution, duals and reduced costs", ".csv", ".csv.gz", ".xlsx")
	return command
}

func (a *app) solve(ctx context.Context, path string) error {
	if hasEnding(path, ".lp", ".lp.gz") {
		return fault.Place{File: path}.Errorf("LP files can be written but not read; give the model as MPS")
	}
	if hasEnding(path, ".yaml", ".yml") {
		return fault.Place{File: path}.Errorf("this is a case, not an MPS file; solve it with `recourse run`")
	}
	options, err := a.options()
	if err != nil {
		return err
	}
	if err := protect(a.output, path); err != nil {
		return err
	}
	result, solution, err := study.SolveFile(ctx, path, options)
	if err != nil {
		return err
	}
	if a.output == "" || options.Workbook {
		return a.present(ctx, result)
	}
	return a.presentSaved(ctx, result, func() error { return solution.Write(ctx, a.output) })
}
