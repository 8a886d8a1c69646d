package view

import (
	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/numeric/order"
)

const (
	// SummaryRows is the most rows of a table that a summary shows.
	SummaryRows = 9
	// WorstShown is how many of the worst scenarios are described.
	WorstShown = 10
	// BadShare is the tail by which a summary shows what could go wrong.
	BadShare = 0.05
)

// MeanOfWorst returns the mean of the lowest outcomes that make up a share of the probability.
func MeanOfWorst(s risk.Sample, share float64) float64 {
	s.Values = floats.ScaleTo(make([]float64, len(s.Values)), -1, s.Values)
	return -s.CVaR(1 - share).Value
}

// Lowest returns the indices of the lowest values, the lowest first.
func Lowest(values []float64, most int) []int {
	indices := make([]int, len(values))
	for i := range indices {
		indices[i] = i
	}
	order.Descending(indices, func(i int) float64 { return -values[i] })
	return indices[:min(most, len(indices))]
}
