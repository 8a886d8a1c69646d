package cli

import (
	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/follow"
	"github.com/recourse-alm/recourse/report"
)

func newFollowCommand(a *app) *cobra.Command {
	var f follow.Options
	command := &cobra.Command{
		Use:   "follow CASE --policy FILE --against FILE",
		Short: "Carry a saved rule through the scenarios of a tree file",
		Long: `Carry a rule from run --save-policy through any tree, or paths, with the case's assets
and dates. The output has a row for each node: wealth on arrival, and then the
contribution, cash and units held after trading.`,
		Example: `  recourse follow case.yaml --policy rule.json --against tree.csv -o trades.csv`,
		RunE: func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			c, options, err := a.load(ctx, args[0])
			if err != nil {
				return err
			}
			if err := protect(a.output, f.Policy, f.Against); err != nil {
				return err
			}
			f.Options = options
			result, err := follow.Case(ctx, c, f)
			if err != nil {
				return err
			}
			followed := answer{&result.Outcome, report.Follow(result)}
			if a.output == "" {
				return a.print(followed)
			}
			return a.presentSaved(ctx, followed, func() error { return report.SaveFollowed(ctx, a.output, result) })
		},
	}
	a.addCase(command)
	a.addOutput(command, "write a row for each node", ".csv", ".csv.gz", ".xlsx")
	command.Flags().StringVar(&f.Policy, "policy", "", "follow the rule in `FILE`, from run --save-policy")
	command.Flags().StringVar(&f.Against, "against", "", "follow it through the tree `FILE`")
	_, _ = command.MarkFlagRequired("policy"), command.MarkFlagRequired("against") // the flags exist
	return command
}
