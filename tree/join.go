package tree

import "slices"

// joiner puts a tree together from the nodes of others with the same assets and factors.
type joiner struct {
	Data
	state []float64
}

func (j *joiner) add(t *Tree, node, parent int, probability float64) {
	j.Assets, j.Factors = t.Assets(), t.Factors()
	j.Parent, j.Probability = append(j.Parent, int32(parent)), append(j.Probability, probability)
	j.CashGrowth, j.Factor = append(j.CashGrowth, t.CashGrowth(node)), append(j.Factor, t.FactorValues(node)...)
	j.Price, j.Flow = append(j.Price, t.Prices(node)...), append(j.Flow, t.Flows(node)...)
	j.state = append(j.state, line(t.state, node, len(t.state)/t.Len())...)
}

// mix joins trees that share a root and dates into one, in which each has the
// given probability.
func mix(parts []*Tree, weights []float64) (*Tree, error) {
	j := joiner{Data: Data{Times: parts[0].Times()}}
	j.add(parts[0], 0, -1, 1)
	shift := make([]int, len(parts)) // from a part's numbers to the new ones, in the stage before
	for stage := 1; stage < len(j.Times); stage++ {
		for k, part := range parts {
			first, end := part.Stage(stage)
			weight, next := 1.0, len(j.Parent)-first
			if stage == 1 {
				weight = weights[k]
			}
			for node := first; node < end; node++ {
				j.add(part, node, part.Parent(node)+shift[k], weight*part.Conditional(node))
			}
			shift[k] = next
		}
	}
	t, err := New(j.Data)
	if err != nil {
		return nil, err
	}
	t.state = j.state
	return t, nil
}

// splice returns the path of past that ends at a node, followed by the future
// whose root is that node.
func splice(past *Tree, node int, future *Tree) (*Tree, error) {
	now := past.StageOf(node)
	path := make([]int, now+1)
	for stage := now; stage >= 0; stage-- {
		path[stage], node = node, past.Parent(node)
	}
	j := joiner{Data: Data{Times: slices.Concat(past.Times()[:now], future.Times())}}
	for stage, node := range path {
		j.add(past, node, stage-1, 1)
	}
	for node := 1; node < future.Len(); node++ {
		j.add(future, node, now+future.Parent(node), future.Conditional(node))
	}
	return New(j.Data)
}

// Paths returns the scenarios that end at some leaves as separate paths, which share only
// the root. Their probabilities are scaled to sum to 1.
func (t *Tree) Paths(leaves []int) (*Tree, error) {
	j, total := joiner{Data: Data{Times: t.Times()}}, 0.0
	j.add(t, 0, -1, 1)
	nodes := make([][]int, t.Horizon()+1)
	nodes[t.Horizon()] = leaves
	for stage := t.Horizon(); stage > 1; stage-- {
		for _, node := range nodes[stage] {
			nodes[stage-1] = append(nodes[stage-1], t.Parent(node))
		}
	}
	for _, leaf := range leaves {
		total += t.Probability(leaf)
	}
	for i, node := range nodes[1] {
		j.add(t, node, 0, t.Probability(leaves[i])/total)
	}
	for _, node := range slices.Concat(nodes[2:]...) {
		j.add(t, node, len(j.Parent)-len(leaves), 1)
	}
	return New(j.Data)
}
