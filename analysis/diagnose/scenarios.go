package diagnose

import (
	"context"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/diagnose/martingale"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// FewestTestPaths is about where a mean of skewed prices begins to be normal, as the martingale test assumes.
const FewestTestPaths = 100

// ScenarioOptions say what is measured of a tree.
type ScenarioOptions struct {
	analysis.Options
	// Confidences are those of the holdings' VaR and CVaR, from 0.5 to below 1. With none, they are 0.95 and 0.99.
	Confidences []float64
	// TestPaths is the number of paths of the martingale test. With 0, it is 1,000 to 10,000, by the model's size.
	TestPaths int
	// SkipTest leaves out the martingale test.
	SkipTest bool
}

// Statistics describe the tree of their Outcome.
type Statistics struct {
	analysis.Outcome
	// Cash and Assets give the return from today to the horizon, and Factors the value there.
	Cash            Distribution
	Assets, Factors []Distribution
	// Holdings is nil unless the case has an alm or tracking block.
	Holdings *Holdings
	// Martingale is nil if the test was skipped, or the scenarios are not those of a pricing model.
	Martingale *martingale.Result
}

// Scenarios generates the case's tree, measures it and the risk of the present
// holdings on it, and tests its model for arbitrage.
func Scenarios(ctx context.Context, c *cases.Case, options ScenarioOptions) (*Statistics, error) {
	confidences := slices.Compact(slices.Sorted(slices.Values(options.Confidences)))
	switch {
	case len(confidences) == 0:
		confidences = []float64{0.95, 0.99}
	case !(confidences[0] >= 0.5 && slices.Max(confidences) < 1):
		return nil, fault.Errorf("the confidences are %v; give levels from 0.5 to below 1, such as 0.99", options.Confidences)
	}
	if options.TestPaths != 0 && options.TestPaths < FewestTestPaths {
		return nil, fault.Errorf("the martingale test has %d paths; give %d or more", options.TestPaths, FewestTestPaths)
	}
	j := job.New(c, options.Options)
	t, err := j.Tree(ctx)
	if err != nil {
		return nil, err
	}
	j.Progressf("Measuring the scenarios")
	s, err := measure(ctx, t, j.Threads)
	if err == nil {
		s.Holdings, err = measureHoldings(ctx, j, t, confidences)
	}
	if err == nil && !options.SkipTest {
		s.Martingale, err = testMartingales(ctx, j, options.TestPaths)
	}
	if err != nil {
		return nil, err
	}
	s.Outcome = j.Outcome()
	return s, nil
}

// testMartingales tests the case's model, if it is one that prices its assets.
// With 0 paths, it draws as many as take a few seconds at most.
func testMartingales(ctx context.Context, j *job.Job, paths int) (*martingale.Result, error) {
	const fewest, most, affordable = 1000, 10_000, 10_000_000 // paths, and numbers simulated
	g := j.Case.Generator
	if g == nil {
		return nil, nil
	}
	pricer, ok := g.Process.(tree.Pricer)
	if !ok {
		return nil, nil
	}
	process := pricer.RiskNeutral()
	if layout := process.Layout(); paths == 0 {
		perPath := len(g.Dates) * (layout.StateSize + len(layout.Assets))
		paths = min(max(affordable/perPath/fewest*fewest, fewest), most)
	}
	defer job.Clock(&j.Seconds.Scenarios)()
	j.Progressf("Testing for arbitrage on %s", wording.Plural(paths, "path"))
	test := martingale.Test{Process: process, Dates: g.Dates, Paths: paths, Seed: g.Seed, Threads: g.Threads}
	result, err := test.Run(ctx)
	if err == nil && !result.Passed() {
		j.Warnf("The martingale test fails: %s. A plan may profit from that error in the model's prices.", result.Describe())
	}
	return result, err
}
