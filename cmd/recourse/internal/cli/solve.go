package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report"
)

// mostSheetLines is the rows of one of Excel's sheets, less more than a report puts above a table.
const mostSheetLines = 1<<20 - 10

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
	model, err := run.ReadModel(path, options)
	if err != nil {
		return err
	}
	workbook := hasEnding(a.output, ".xlsx")
	if lines := model.Size.Rows + model.Size.Columns; workbook && lines > mostSheetLines {
		return fault.Place{File: path}.Errorf("its %s rows and columns would not fit on a sheet; write the solution to a .csv file", wording.Count(lines))
	}
	solved, err := run.Solve(ctx, model, options)
	if err != nil {
		return err
	}
	result := answer{&solved.Outcome, report.Solution(solved)}
	if a.output == "" || workbook {
		return a.present(ctx, result)
	}
	return a.presentSaved(ctx, result, func() error { return report.SaveSolution(ctx, a.output, solved) })
}
