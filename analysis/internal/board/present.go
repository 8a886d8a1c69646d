package board

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/portfolio"
)

// costRounds is how often wealth after trading is worked out again from the costs that it implies. Each
// round shrinks the error by the rate of those costs.
const costRounds = 6

// carryOn follows the present portfolio through a program's tree. Whenever the case may trade it returns to today's
// weights, at the case's costs, and the weight of what has matured or defaulted goes to the other assets. It gets the
// contributions of the proposed plan, so that the two differ only in what they hold.
func carryOn(program *portfolio.Program, proposed *portfolio.Plan) *portfolio.Plan {
	t, m := program.Tree(), program.Mandate()
	weights := newPosition(t, m.Cash, m.Holdings).Weights[:len(m.Holdings)]
	return program.FollowWithContributions(func(node int, arrival portfolio.Arrival) ([]float64, float64) {
		contribution, sizes := proposed.Contribution(node), t.Sizes(node)
		if node == 0 && contribution == 0 {
			return arrival.Holdings, 0
		}
		var invested, living float64
		for i, weight := range weights {
			if !t.IsSwap(i) {
				if invested += weight; sizes[i] > 0 {
					living += weight
				}
			}
		}
		before := arrival.Cash + floats.Dot(t.Prices(node), arrival.Holdings) + contribution
		units, after := make([]float64, len(weights)), before
		for range costRounds {
			costs := 0.0
			for i, weight := range weights {
				if weight == 0 || sizes[i] == 0 {
					continue
				}
				if !t.IsSwap(i) {
					weight *= invested / living
				}
				units[i] = weight * max(after, 0) / sizes[i]
				costs += m.Cost[i] * sizes[i] * math.Abs(units[i]-arrival.Holdings[i])
			}
			if after = before - costs; costs == 0 {
				break
			}
		}
		return units, contribution
	})
}
