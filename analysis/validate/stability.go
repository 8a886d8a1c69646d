package validate

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/analysis/internal/job"
)

// Stability is how the answer changes with the seed. A policy is fitted quickly with each.
type Stability struct {
	// Runs starts with the case's own seed.
	Runs []Run
	// Infeasible counts the runs that have no plan.
	Infeasible int
	// Mean and StandardDeviation are those of the other runs' objectives.
	Mean, StandardDeviation float64
	// DecisionDistance is the share of wealth that must move to turn one seed's
	// decision into the mean decision, averaged over the seeds.
	DecisionDistance float64
}

// Run is the case's optimum with one seed. If there is none, the objective is NaN and there are no weights.
type Run struct {
	Seed      uint64
	Objective float64
	// Weights are as [analysis.Plan.Weights] gives them.
	Weights []float64
}

// solveSeed is one task: it solves the case with its seed moved on by offset.
func (v *validation) solveSeed(ctx context.Context, j *job.Job, offset int) (solved, error) {
	g := *j.Case.Generator
	g.Seed, g.Threads = g.Seed+uint64(offset), 1
	t, err := g.Generate(ctx)
	if err != nil {
		return solved{}, err
	}
	plan, err := v.optimiseToday(ctx, j, v.block, t, &g)
	return solvedAs(plan), err
}

// stabilityOf summarises the optima of consecutive seeds.
func stabilityOf(firstSeed uint64, optima []solved) *Stability {
	s := &Stability{}
	var objectives, meanWeights []float64
	for i, o := range optima {
		s.Runs = append(s.Runs, Run{firstSeed + uint64(i), float64(o.Objective), o.Weights})
		if o.Weights == nil {
			s.Infeasible++
			continue
		}
		objectives = append(objectives, float64(o.Objective))
		if meanWeights == nil {
			meanWeights = make([]float64, len(o.Weights))
		}
		floats.Add(meanWeights, o.Weights)
	}
	n := float64(len(objectives))
	floats.Scale(1/n, meanWeights)
	for _, o := range optima {
		if o.Weights != nil {
			s.DecisionDistance += floats.Distance(o.Weights, meanWeights, 1) / 2 / n
		}
	}
	if n < 2 {
		s.DecisionDistance = math.NaN()
	}
	s.Mean, s.StandardDeviation = stat.MeanStdDev(objectives, nil)
	return s
}
