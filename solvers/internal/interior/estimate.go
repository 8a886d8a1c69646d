package interior

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

const (
	// estimateIterations limits the work of an estimate.
	estimateIterations = 100
	// mostDualResidual is the error that it allows in the dual equations, whose effect is counted in the gap.
	mostDualResidual = 1e-5
)

// Estimate returns the optimal value of p, which must have one, and the duality gap
// that is left. It stops once that is below goal, or when it makes no more progress.
// It needs no point that passes the check, and so it never starts again. The gap is
// infinite if it came near no feasible point.
func Estimate(ctx context.Context, p *modeling.Problem, goal float64, options solvers.Options) (value, gap float64) {
	m, err := prepare(ctx, p, options.Threads, &logger{options: options})
	if err != nil {
		return 0, math.Inf(1)
	}
	m.start(keepBoth)
	gapOf := func(s measures) float64 { return s.gap * s.objectiveSize * m.size[primal] * m.size[dual] }
	m.run(estimateIterations, func(s measures) float64 { return max(10*s.infeasibility()/nearlyFeasible, gapOf(s)/goal) })
	if ctx.Err() != nil || !(m.status.residual[primal] <= nearlyFeasible && m.status.residual[dual] <= mostDualResidual) {
		return 0, math.Inf(1)
	}
	return m.objective(), gapOf(m.status)
}
