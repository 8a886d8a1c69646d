package interior

import (
	"context"
	"fmt"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/interior/tails"
)

// Several small solves beat one large one when a problem has screeningRows rows,
// and its CVaR outcomes outnumber the rest of it by screeningRatio.
const screeningRows, screeningRatio = 1000, 5

// solveScreened solves p by merging its outcomes, and splitting them again until
// that makes no difference. It returns nil if p is better solved whole.
func solveScreened(ctx context.Context, p *modeling.Problem, threads int, log *logger) *solvers.Solution {
	if p.Rows() < screeningRows {
		return nil
	}
	screen := tails.Detect(ctx, p, screeningRatio, threads)
	if screen == nil {
		return nil
	}
	defer log.phase("")
	// The rounds together may have twice as many rows as the whole problem.
	for budget := 2 * screen.Outcomes(); budget > 0; budget -= screen.Groups() {
		log.phase(fmt.Sprintf("%d outcomes in %d groups", screen.Outcomes(), screen.Groups()))
		reduced, err := screen.Reduced(ctx)
		if err != nil {
			return nil
		}
		if usable(p.Structure) {
			reduced.Structure = screen.Tree(p.Structure)
		}
		solution, err := solveWhole(ctx, reduced, threads, log)
		if err != nil || solution.Status == solvers.Unbounded {
			return nil // the relaxation's ray need not be one of p
		}
		if solution.Status == solvers.Infeasible {
			solution.Certificate = screen.Multipliers(solution.Certificate)
			return checked(ctx, p, solution)
		}
		x, err := screen.Expand(ctx, solution.X)
		if err != nil {
			return nil
		}
		if x != nil {
			return checked(ctx, p, optimumAt(p, x, screen.Multipliers(solution.RowDual)))
		}
	}
	return nil
}
