package cli

import (
	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/report"
)

// Below fewestPaths a standard error means little; the other bounds keep a slip of the finger from exhausting memory.
const (
	fewestPaths, mostPaths = 20, 1_000_000
	mostSeeds              = 10_000
	mostResolveNodes       = 10_000_000
)

func newValidateCommand(a *app) *cobra.Command {
	var v validate.Options
	command := &cobra.Command{
		Use:   "validate CASE",
		Short: "Judge a case's answer on scenarios that it has not seen",
		Long: `Solve the case, then carry out its plan along fresh paths: holding today's portfolio,
or solving again at each trading date with only what is known by then. Report the result
and each risk beside what the tree promised, how far the answer moves with the seed, and
what recourse, the stochastic solution and perfect information are worth.

A policy is fitted as run fits it, and then again quickly with each seed.`,
		Example: `  recourse validate case.yaml -o validation.xlsx
  recourse validate case.yaml --paths 50000 --tasks work --slurm`,
	}
	a.addCase(command)
	a.addSolver(command)
	a.addOutput(command, "write a workbook", ".xlsx")
	flags := command.Flags()
	flags.IntVar(&v.Paths, "paths", 0, "follow `N` fresh paths (default: 10,000 if held, 100 to 3,000 if rebalanced, or a policy's own)")
	flags.IntVar(&v.Seeds, "seeds", 10, "solve on `N` trees, to see how steady the answer is")
	flags.IntVar(&v.ResolveNodes, "resolve-nodes", 200, "thin the tree of each re-solve to about `N` nodes")
	flags.StringVar(&v.Against, "against", "", "hold today's portfolio, or follow the policy, through the tree `FILE`, in place of fresh paths")
	flags.BoolVar(&v.CarryMultipliers, "carry-multipliers", false, "solve again with today's multipliers and values at risk, in place of a new risk budget")
	command.MarkFlagsMutuallyExclusive("paths", "against")
	command.MarkFlagsMutuallyExclusive("carry-multipliers", "against")
	tasks := a.addTasks(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		var faults fault.List
		if flags.Changed("paths") {
			faults.Add(requireWithin("--paths", v.Paths, fewestPaths, mostPaths))
		}
		faults.Add(requireWithin("--seeds", v.Seeds, 1, mostSeeds))
		faults.Add(requireWithin("--resolve-nodes", v.ResolveNodes, 1, mostResolveNodes))
		faults.Add(protect(a.output, v.Against))
		if err := faults.Err(); err != nil {
			return err
		}
		return tasks.run(command.Context(), args[0], func(c *cases.Case, options analysis.Options) (answer, error) {
			v.Options = options
			result, err := validate.Case(command.Context(), c, v)
			if err != nil {
				return answer{}, err
			}
			return answer{&result.Outcome, report.Validation(result)}, nil
		})
	}
	return command
}

func requireWithin(flag string, value, least, most int) error {
	if value < least || value > most {
		return fault.Errorf("%s is %d; give %d to %d", flag, value, least, most)
	}
	return nil
}
