// Package shadow finds what easing a limit of a linear program would gain.
//
// That is the one-sided derivative of the optimum. The duals give it only if they
// are unique. At a degenerate optimum, as when two limits say the same thing, each
// solver picks its own duals, and the gain is the least that any of them promises.
package shadow

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

// The linear programs of one call may have mostNonzeros between them, but leastPrograms are always allowed.
const mostNonzeros, leastPrograms = 20_000_000, 8

// Settling the prices of a large problem can take twice as long as solving it. So no linear program is
// solved for one with more than mostSolvedNonzeros, and beyond mostTestedNonzeros its duals are not even tested.
const mostSolvedNonzeros, mostTestedNonzeros = 300_000, 1_000_000

// Price is the shadow price of an easing.
type Price struct {
	// Rate is how fast the optimum changes as the easing begins, in the problem's own sense.
	Rate float64
	// Settled is false if time or the limit on work ran out, or no solver gave an
	// answer. Rate is then what the duals promise, and the true gain may be less.
	Settled bool
	// Skipped says that it is not settled because the problem is too large for that to be tried.
	Skipped bool
}

// Prices returns the price of each easing, taken alone, at a checked optimum of the
// linear program p. When the deadline of ctx passes, the rest are left unsettled.
//
// An easing whose duals are zero costs nothing. The others share one factorisation,
// and usually one solve with it, which shows that their duals are unique. Only
// where that fails is a linear program solved, over the constraints that are active.
// A large problem is spared some or all of that work: see [Price.Skipped].
func Prices(ctx context.Context, p *modeling.Problem, optimum *solvers.Solution, easings []modeling.Easing, options solvers.Options) ([]Price, error) {
	if err := validate(p, optimum, easings); err != nil {
		return nil, err
	}
	c := newCone(p, optimum, options)
	shifts, gains := make([]shift, len(easings)), make([]float64, len(easings))
	var promising []int
	for k, easing := range easings {
		shifts[k] = shiftOf(p, easing)
		if gains[k] = c.promisedGain(shifts[k]); gains[k] != 0 {
			promising = append(promising, k)
		}
	}
	unsettled := make([]bool, len(easings))
	doubtful, large := promising, p.Nonzeros() > mostSolvedNonzeros
	if p.Nonzeros() <= mostTestedNonzeros {
		doubtful = c.doubtful(ctx, shifts, promising)
	}
	for programs, k := range doubtful {
		settled := false
		if !large && ctx.Err() == nil && (programs < leastPrograms || programs*c.nonzeros < mostNonzeros) {
			c = c.atVertex(ctx)
			gains[k], settled = c.bestGain(ctx, shifts[k])
		}
		unsettled[k] = !settled
	}
	prices := make([]Price, len(easings))
	for k, gain := range gains {
		if prices[k].Settled, prices[k].Skipped = !unsettled[k], unsettled[k] && large; gain != 0 {
			prices[k].Rate = -duality.Sense(p) * gain
		}
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return nil, ctx.Err()
	}
	return prices, nil
}

func validate(p *modeling.Problem, optimum *solvers.Solution, easings []modeling.Easing) error {
	if err := p.Validate(); err != nil {
		return fmt.Errorf("the model is malformed: %w", err)
	}
	if p.IsMIP() || optimum == nil || optimum.Status != solvers.Optimal || len(optimum.X) != p.Cols() || len(optimum.RowDual) != p.Rows() {
		return errors.New("shadow prices need the optimum of a linear program, with its duals")
	}
	for k, e := range easings {
		if len(e.RowRates) != len(e.Rows) || len(e.FloorRates) != len(e.Floors) || !within(e.Rows, p.Rows()) || !within(e.Floors, p.Cols()) {
			return fmt.Errorf("easing %d must name rows and columns of the problem, with a rate for each", k)
		}
		if slices.ContainsFunc(slices.Concat(e.RowRates, e.FloorRates), func(rate float64) bool { return rate-rate != 0 }) {
			return fmt.Errorf("easing %d has a rate that is not a finite number", k)
		}
	}
	return nil
}

func within[T ~int32](numbers []T, count int) bool {
	return !slices.ContainsFunc(numbers, func(n T) bool { return n < 0 || int(n) >= count })
}
