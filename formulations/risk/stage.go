package risk

import "github.com/recourse-alm/recourse/tree"

// AtStage returns a figure at each node of a stage, with the nodes' probabilities.
func AtStage(t *tree.Tree, stage int, value func(node int) float64) Sample {
	first, end := t.Stage(stage)
	values := make([]float64, 0, end-first)
	for node := first; node < end; node++ {
		values = append(values, value(node))
	}
	return Sample{Values: values, Weights: t.Probabilities(stage)}
}
