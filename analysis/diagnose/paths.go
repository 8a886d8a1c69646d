package diagnose

import (
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/tree"
)

// isPaths reports whether a tree from a file is a fan of random paths: it branches
// only at the root, and its later steps still differ from path to path. Lone
// children that are expectations all earn nearly the same over cash.
func isPaths(t *tree.Tree) bool {
	const fewestPaths, leastShare = 10, 0.05
	if t.Horizon() < 2 || t.Scenarios() < fewestPaths || len(t.Probabilities(1)) < t.Scenarios() {
		return false
	}
	later := 0.0
	for stage := 2; stage <= t.Horizon(); stage++ {
		later += excessVariance(t, stage)
	}
	times := t.Times()
	return later/(times[t.Horizon()]-times[1]) > leastShare*excessVariance(t, 1)/times[1]
}

// excessVariance sums, over the assets, the variance of the return over cash in the step to a stage.
func excessVariance(t *tree.Tree, stage int) float64 {
	sum := 0.0
	for i := range t.Assets() {
		deviation := risk.AtStage(t, stage, func(node int) float64 {
			parent, growth := t.Parent(node), t.CashGrowth(node)
			if t.Sizes(parent)[i] == 0 {
				return 0
			}
			return ((t.Prices(node)[i]+t.Flows(node)[i])/growth - t.Prices(parent)[i]) / t.Sizes(parent)[i]
		}).StandardDeviation().Value
		sum += deviation * deviation
	}
	return sum
}
