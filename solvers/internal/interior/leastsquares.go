package interior

import (
	"context"

	"github.com/recourse-alm/recourse/modeling"
)

const (
	// stepWeight is the weight, in natural units, of a solution's own size in least squares.
	stepWeight = 1e-3
	// leastCompliance keeps the pivots of rows that depend on others away from zero.
	leastCompliance = 1e-8
	// leastSquaresPasses is the number of solves, each for what the earlier ones left.
	leastSquaresPasses = 5
)

// LeastSquares factorises the matrix of p, whose rows must be equations with a
// right-hand side of zero, and whose columns must be free or fixed at zero. The
// function that it returns finds a small x with Matrix x = b, for any b. Where the
// rows conflict, each gives way in proportion to its compliance, from 0 to 1.
func LeastSquares(ctx context.Context, p *modeling.Problem, compliance []float64, threads int) (func(b []float64) []float64, error) {
	m, err := prepare(ctx, p, threads, &logger{})
	if err != nil {
		return nil, err
	}
	f, diagonal, position := m.form, m.trial.ds, m.factor.Position
	for unknown, k := range position {
		if diagonal[k] = -stepWeight; unknown >= f.cols {
			diagonal[k] = max(compliance[f.source[unknown]], leastCompliance)
		}
	}
	m.factor.Factorise(ctx, diagonal)
	m.size = bySide{1, 1}
	return func(b []float64) []float64 {
		clear(m.u)
		for unknown := f.cols; unknown < len(position); unknown++ {
			m.q[position[unknown]] = b[f.source[unknown]] * f.scale[unknown]
		}
		for range leastSquaresPasses {
			m.rowResiduals(m.r, m.u, m.s)
			m.factor.Solve(ctx, m.r)
			for _, k := range position[:f.cols] {
				m.u[k] += m.r[k]
			}
		}
		return f.direction(m.export(m.u))
	}, ctx.Err()
}
