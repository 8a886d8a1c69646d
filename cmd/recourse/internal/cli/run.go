package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/report"
)

func newRunCommand(a *app) *cobra.Command {
	var options run.Options
	var policyFile string
	command := &cobra.Command{
		Use:   "run CASE",
		Short: "Generate the scenarios, solve the model or fit the policy, and report",
		Example: `  recourse run case.yaml -o plan.xlsx
  recourse run case.yaml --set alm.benchmark.cvar_limit=1% --json
  recourse run case.yaml --set alm.policy=adaptive --save-policy rule.json`,
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("save-policy") {
				if err := checkOutputName(policyFile, []string{".json"}); err != nil {
					return fault.Errorf("%v", err)
				}
			}
			return a.run(command.Context(), args[0], options, policyFile)
		},
	}
	a.addCase(command)
	a.addSolver(command)
	a.addOutput(command, "write a workbook", ".xlsx")
	command.Flags().BoolVar(&a.detail, "detail", false, "list the plan at every node in the workbook")
	command.Flags().StringVar(&options.SolutionFile, "solution", "", "check and report another solver's solution `FILE` of the exported model")
	command.Flags().BoolVar(&options.SkipFresh, "skip-fresh", false, "do not try a held plan on fresh paths")
	command.Flags().StringVar(&policyFile, "save-policy", "", "write the fitted rule to `FILE` (.json), for recourse follow")
	return command
}

func (a *app) run(ctx context.Context, path string, options run.Options, policyFile string) error {
	c, shared, err := a.load(ctx, path)
	if err != nil {
		return err
	}
	if err := cmp.Or(protect(a.output, options.SolutionFile), protect(policyFile, c.Files()...)); err != nil {
		return err
	}
	if policyFile != "" && c.Policy == "" {
		return fault.Place{File: path}.Errorf("the case has no policy to save; give its alm or tracking block one, such as policy: adaptive, or drop --save-policy")
	}
	options.Options = shared
	result, err := run.Case(ctx, c, options)
	if err != nil {
		return err
	}
	found := answer{&result.Outcome, report.Run(result)}
	switch {
	case policyFile == "":
		return a.present(ctx, found)
	case result.Policy == nil:
		defer fmt.Fprintf(a.stderr, "There is no rule to write, so %s is left as it was.\n", policyFile)
		return a.present(ctx, found)
	}
	// A fit takes long, so neither output is lost because the other cannot be written.
	if err := errors.Join(atomicfile.Write(ctx, policyFile, result.Policy.Rule.Write), a.present(ctx, found)); err != nil || a.json {
		return err
	}
	_, err = fmt.Fprintf(a.stdout, "\nWrote %s\n", policyFile)
	return err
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
