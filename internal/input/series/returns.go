package series

// HoldsReturns reports whether the columns came from [Series.Returns]. The methods below take any others for prices.
func (s *Series) HoldsReturns() bool { return s.Columns[0].isReturn }

// Growth returns what 1 in the column became from one row to a later one.
func (c Column) Growth(from, to int) float64 {
	if !c.isReturn {
		return c.Values[to] / c.Values[from]
	}
	growth := 1.0
	for _, r := range c.Values[from+1 : to+1] {
		growth *= 1 + r
	}
	return growth
}

// StepReturns returns a row of simple returns for each step, and the last
// prices if there are any. A change of price across a gap is left out.
func (s *Series) StepReturns() (returns [][]float64, lastPrices []float64) {
	if s.HoldsReturns() {
		for row := range s.Len() {
			returns = append(returns, s.Row(row))
		}
		return returns, nil
	}
	for _, row := range s.Steps() {
		step := make([]float64, len(s.Columns))
		for k, c := range s.Columns {
			step[k] = c.Growth(row-1, row) - 1
		}
		returns = append(returns, step)
	}
	return returns, s.Row(s.Len() - 1)
}
