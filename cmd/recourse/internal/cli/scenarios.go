package cli

import (
	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/report"
)

func newScenariosCommand(a *app) *cobra.Command {
	var confidences []string
	var testPaths int
	command := &cobra.Command{
		Use:   "scenarios CASE",
		Short: "Write the scenario tree, with its statistics and the risk of the present holdings",
		Long: `Generate the scenario tree, and print its statistics, the VaR and CVaR of the
present holdings at each date, and a martingale test of a pricing model.

A .csv file holds the tree. A workbook holds the report, with fan charts, and
the tree as well. Either can be given to a case as scenarios.file.`,
		Example: `  recourse scenarios case.yaml -o tree.csv
  recourse scenarios case.yaml --confidence 97.5% -o risk.xlsx
  recourse scenarios case.yaml --set alm.holdings=holdings.csv`,
		RunE: func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			options, err := scenarioOptions(confidences, testPaths, command.Flags().Changed("test-paths"))
			if err != nil {
				return err
			}
			c, shared, err := a.load(ctx, args[0])
			if err != nil {
				return err
			}
			options.Options = shared
			s, err := diagnose.Scenarios(ctx, c, options)
			if err != nil {
				return err
			}
			result := answer{&s.Outcome, report.Scenarios(s)}
			switch {
			case a.output == "":
				return a.print(result)
			case hasEnding(a.output, ".xlsx"):
				return a.presentSaved(ctx, result, func() error { return report.SaveScenarios(ctx, a.output, s, a.workbookOptions()) })
			}
			return a.presentSaved(ctx, result, func() error { return s.Tree.WriteFile(ctx, a.output) })
		},
	}
	a.addCase(command)
	a.addOutput(command, "write the tree", ".csv", ".csv.gz", ".xlsx")
	command.Flags().StringSliceVar(&confidences, "confidence", []string{"95%", "99%"}, "measure VaR and CVaR at these `LEVELS`")
	command.Flags().IntVar(&testPaths, "test-paths", 0, "run the martingale test on `N` paths, or 0 for no test (default 1000 to 10000, by size)")
	return command
}

func scenarioOptions(confidences []string, testPaths int, pathsGiven bool) (diagnose.ScenarioOptions, error) {
	o := diagnose.ScenarioOptions{TestPaths: testPaths, SkipTest: pathsGiven && testPaths == 0}
	if testPaths != 0 && testPaths < diagnose.FewestTestPaths {
		return o, fault.Errorf("--test-paths is %d; give %d or more, or 0 for no test", testPaths, diagnose.FewestTestPaths)
	}
	for _, text := range confidences {
		level, err := units.ParseRate(text)
		if err != nil || level < 0.5 || level >= 1 {
			return o, fault.Errorf("--confidence is %s; give a level from 50%% to below 100%%, such as 99%%", units.Quote(text))
		}
		o.Confidences = append(o.Confidences, level)
	}
	if len(o.Confidences) == 0 {
		return o, fault.Errorf("--confidence is empty; give a level such as 99%%")
	}
	return o, nil
}
