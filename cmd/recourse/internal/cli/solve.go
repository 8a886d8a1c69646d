package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling/smps"
	"github.com/recourse-alm/recourse/report"
)

// mostSheetLines is the rows of one of Excel's sheets, less more than a report puts above a table.
const mostSheetLines = 1<<20 - 10

// stochasticFlags are those that only a program in SMPS takes.
type stochasticFlags struct {
	files  smps.Files
	sample smps.Sample
}

func newSolveCommand(a *app) *cobra.Command {
	var stochastic stochasticFlags
	command := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve any linear, mixed-integer or stochastic program in MPS, LP or SMPS",
		Long: `Solve any linear or mixed-integer program in free or fixed MPS, or in the CPLEX LP
format (.lp), plain or compressed with gzip. The answer is checked against the model
before it is reported.

A core file (.cor) is solved with the time and stoch files beside it, as a stochastic
program in SMPS, and the first-stage decision is reported.`,
		Example: `  recourse solve model.mps -o solution.csv
  recourse solve model.lp.gz --solver highs --time-limit 5m --json
  recourse solve program.cor --scenarios 1000 --seed 2`,
		Args:              oneArgument("a model's file"),
		ValidArgsFunction: cobra.FixedCompletions([]string{"mps", "lp", "cor", "core", "gz"}, cobra.ShellCompDirectiveFilterFileExt),
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("scenarios") && stochastic.sample.Scenarios < 1 {
				return fault.Errorf("--scenarios is %d; give 1 or more, or drop the flag to solve them all", stochastic.sample.Scenarios)
			}
			return a.solve(command.Context(), args[0], stochastic)
		},
	}
	command.Flags().IntVar(&stochastic.sample.Scenarios, "scenarios", 0, "solve a sample of at most `N` scenarios of an SMPS program")
	command.Flags().Uint64Var(&stochastic.sample.Seed, "seed", 1, "draw that sample from seed `N`")
	command.Flags().StringVar(&stochastic.files.Time, "time-file", "", "take an SMPS program's periods from `FILE`")
	command.Flags().StringVar(&stochastic.files.Stoch, "stoch-file", "", "take an SMPS program's distribution from `FILE`")
	a.addSolver(command)
	a.addThreads(command)
	a.addJSON(command)
	a.addOutput(command, "write the solution, duals and reduced costs", ".csv", ".csv.gz", ".xlsx")
	return command
}

// readModel reads a model, and makes sure that the output would replace none of its files.
func (a *app) readModel(ctx context.Context, path string, stochastic stochasticFlags, options analysis.Options) (*run.Model, error) {
	if err := protect(a.output, path); err != nil {
		return nil, err
	}
	if !smps.HasEnding(path) && stochastic.files == (smps.Files{}) {
		if stochastic.sample.Scenarios > 0 {
			return nil, fault.Place{File: path}.Errorf("--scenarios samples a stochastic program in SMPS; name its .cor or .sto file, or drop the flag")
		}
		return run.ReadModel(path, options)
	}
	files, err := smps.Find(path, stochastic.files)
	if err := cmp.Or(err, protect(a.output, files.Time, files.Stoch)); err != nil {
		return nil, err
	}
	return run.ReadStochastic(ctx, files, stochastic.sample, options)
}

func (a *app) solve(ctx context.Context, path string, stochastic stochasticFlags) error {
	if hasEnding(path, ".yaml", ".yml") {
		return fault.Place{File: path}.Errorf("this is a case, not a model's file; solve it with `recourse run`")
	}
	options, err := a.options()
	if err != nil {
		return err
	}
	model, err := a.readModel(ctx, path, stochastic, options)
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
