package shadow

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/solvers/internal/interior"
)

const (
	// mostLoss is the share of the promised gain that may rest on a move's errors.
	// On a large problem, where settling a price takes long, mostLargeLoss will do.
	mostLoss, mostLargeLoss = 1e-5, 1e-3
	// mostBreach is how far a move may cross a bound that has no multiplier, beside how far the eased bounds move.
	mostBreach = 1e-7
	// So many tests take about as long as a linear program, and leastTests are always allowed.
	testsPerProgram, leastTests = 10, 64
	// rigidCompliance is that below which a column is held on its bound.
	rigidCompliance = 1e-7
)

// doubtful returns those of the candidates whose shifts may not gain what the duals
// promise. It tests them all at once, and then by halves for as long as a test fails.
func (c *cone) doubtful(ctx context.Context, shifts []shift, candidates []int) (left []int) {
	random := rand.New(rand.NewPCG(1, 1))
	queue := [][]int{candidates}
	for tests := 0; tests < len(queue) && len(candidates) > 0; tests++ {
		group := queue[tests]
		affordable := ctx.Err() == nil && (tests < leastTests || tests*c.nonzeros < testsPerProgram*mostNonzeros)
		switch {
		case affordable && c.attains(ctx, shifts, group, random):
		case affordable && len(group) > 1:
			queue = append(queue, group[:len(group)/2], group[len(group)/2:])
		default:
			left = append(left, group...)
		}
	}
	slices.Sort(left)
	return left
}

// attains reports whether each shift of a group can gain what the duals promise. It
// looks for the move that keeps every active constraint on its bound as the bounds
// shift, which exists if all optimal duals agree on the gain. The shifts are added up
// with random weights, so that each promises at least 1 and none can make up for another.
func (c *cone) attains(ctx context.Context, shifts []shift, group []int, random *rand.Rand) bool {
	if c.follow == nil {
		c.follow = c.newFollower(ctx)
	}
	target, shortest := make([]float64, len(c.constraints)), math.Inf(1)
	for _, k := range group {
		weight, length := (1+random.Float64())/math.Abs(c.promisedGain(shifts[k])), 0.0
		for _, b := range shifts[k] {
			target[b.constraint] += weight * c.pull(b)
			if eased := c.constraints[b.constraint]; eased.multiplier != 0 {
				length = max(length, weight*math.Abs(c.pull(b))/eased.size)
			}
		}
		shortest = min(shortest, length)
	}
	move := c.follow(target)
	if move == nil || ctx.Err() != nil {
		return false
	}
	loss := 0.0
	for k, constraint := range c.constraints {
		if !constraint.isActive() {
			continue
		}
		miss := c.change(k, move) - target[k]
		loss += math.Abs(constraint.multiplier * miss)
		lower, upper := constraint.room()
		if constraint.multiplier == 0 && !(max(lower-miss, miss-upper) <= mostBreach*shortest*constraint.size) {
			return false
		}
	}
	return loss <= mostLoss || len(c.rows) > mostSimplexRows && loss <= mostLargeLoss
}

// change returns how far a move takes the value of constraint k.
func (c *cone) change(k int, move []float64) float64 {
	if n := c.p.Cols(); k >= n {
		return c.p.Matrix.Dot(k-n, move)
	}
	return move[k]
}

// newFollower factorises the active constraints as equations. The function that it
// returns finds the move that changes them by their targets, or nil if there is no factorisation.
func (c *cone) newFollower(ctx context.Context) func(target []float64) []float64 {
	b, equations := newBuilder(c), slices.Clone(c.rows)
	for _, j := range c.cols {
		if column := c.constraints[j]; !column.isRigid() {
			if b.addColumn(j, 0, math.Inf(-1), math.Inf(1)); column.isActive() {
				equations = append(equations, j)
			}
		}
	}
	compliance := make([]float64, len(equations))
	for i, k := range equations {
		b.addRow(k, 0, 0)
		compliance[i] = c.constraints[k].compliance
	}
	solve, err := interior.LeastSquares(ctx, b.p, compliance, c.options.Threads)
	return func(target []float64) []float64 {
		if err != nil {
			return nil
		}
		move, missing := slices.Clone(target[:c.p.Cols()]), make([]float64, len(equations))
		for i, k := range equations {
			missing[i] = target[k] - c.change(k, move)
		}
		step := solve(missing)
		for _, j := range c.cols {
			if b.place[j] >= 0 {
				move[j] += step[b.place[j]]
			}
		}
		return move
	}
}

// isRigid reports whether a column is so surely on its bound that it need be no unknown.
func (c constraint) isRigid() bool { return c.multiplier != 0 && c.compliance < rigidCompliance }
