package study

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/tree"
)

// stabilityJSON is how the answer changes with the seed of the tree.
type stabilityJSON struct {
	Seeds      int           `json:"seeds"`
	Infeasible int           `json:"infeasible"`
	Mean       report.Number `json:"objective_mean"`
	Deviation  report.Number `json:"objective_standard_deviation"`
	// Spread is the share of wealth that must move to turn one seed's decision into
	// the mean decision, averaged over the seeds.
	Spread report.Number `json:"decision_spread"`
	Runs   []seedJSON    `json:"runs"`

	optima []solved
	// meanWeights is the mean decision.
	meanWeights []float64
}

type seedJSON struct {
	Seed      uint64        `json:"seed"`
	Objective report.Number `json:"objective"`
	// Allocation is null where the case is infeasible.
	Allocation *allocationShares `json:"weights"`
}

// allocationShares is a decision as shares of wealth.
type allocationShares struct {
	Cash     report.Number `json:"cash"`
	Holdings report.Named  `json:"holdings"`
}

func sharesOf(t *tree.Tree, weights []float64) *allocationShares {
	if weights == nil {
		return nil
	}
	shares := &allocationShares{Cash: report.Number(weights[len(weights)-1])}
	for i, a := range t.Assets() {
		shares.Holdings.Add(a.Name, weights[i])
	}
	return shares
}

// solveSeed is one task: it solves the case with its seed moved on by offset.
func (v *validation) solveSeed(ctx context.Context, s *Study, offset int) (solved, error) {
	g := *s.Case.Generator
	g.Seed, g.Threads = g.Seed+uint64(offset), 1
	t, err := g.Generate(ctx)
	if err != nil {
		return solved{}, err
	}
	plan, err := s.optimise(ctx, v.block, t)
	return solvedAs(plan), err
}

// stabilityOf summarises the optima of consecutive seeds, of which the first is feasible.
func stabilityOf(t *tree.Tree, firstSeed uint64, optima []solved) *stabilityJSON {
	j := &stabilityJSON{Seeds: len(optima), optima: optima, meanWeights: make([]float64, len(optima[0].Weights))}
	var objectives []float64
	for i, o := range optima {
		j.Runs = append(j.Runs, seedJSON{firstSeed + uint64(i), report.Number(o.Objective), sharesOf(t, o.Weights)})
		if o.Weights == nil {
			j.Infeasible++
			continue
		}
		objectives = append(objectives, float64(o.Objective))
		floats.Add(j.meanWeights, o.Weights)
	}
	n := float64(len(objectives))
	floats.Scale(1/n, j.meanWeights)
	spread := 0.0
	for _, o := range optima {
		if o.Weights != nil {
			spread += floats.Distance(o.Weights, j.meanWeights, 1) / 2 / n
		}
	}
	if n < 2 {
		spread = math.NaN()
	}
	mean, deviation := stat.MeanStdDev(objectives, nil)
	j.Mean, j.Deviation, j.Spread = report.Number(mean), report.Number(deviation), report.Number(spread)
	return j
}
