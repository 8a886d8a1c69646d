package tree

// mix joins trees that share a root and dates into one, in which each has the
// given probability.
func mix(parts []*Tree, weights []float64) (*Tree, error) {
	base := parts[0].data
	d := Data{Assets: base.Assets, Factors: base.Factors, Times: base.Times}
	var state []float64
	add := func(t *Tree, node int, parent int32, probability float64) {
		d.Parent, d.Probability = append(d.Parent, parent), append(d.Probability, probability)
		d.CashGrowth, d.Factor = append(d.CashGrowth, t.CashGrowth(node)), append(d.Factor, t.FactorValues(node)...)
		d.Price, d.Flow = append(d.Price, t.Prices(node)...), append(d.Flow, t.Flows(node)...)
		state = append(state, line(t.state, node, len(t.state)/t.Len())...)
	}
	add(parts[0], 0, -1, 1)
	shift := make([]int, len(parts)) // from a part's numbers to the new ones, in the stage before
	for stage := 1; stage < len(d.Times); stage++ {
		for k, part := range parts {
			first, end := part.Stage(stage)
			weight, next := 1.0, len(d.Parent)-first
			if stage == 1 {
				weight = weights[k]
			}
			for node := first; node < end; node++ {
				add(part, node, int32(part.Parent(node)+shift[k]), weight*part.Conditional(node))
			}
			shift[k] = next
		}
	}
	t, err := New(d)
	if err != nil {
		return nil, err
	}
	t.state = state
	return t, nil
}
