package job

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/shadow"
)

// ShadowPrices returns what each easing alone would gain, within the time limit. A
// price is NaN if the solution has no duals, or if it could not be settled, in which
// case a warning names the limit. In a large model it may be only an upper bound, with a warning too.
func (j *Job) ShadowPrices(ctx context.Context, p *modeling.Problem, solution *solvers.Solution, easings []modeling.Easing, name func(k int) string) (rates []float64, upperBounds bool, err error) {
	rates = slices.Repeat([]float64{math.NaN()}, len(easings))
	if solution.Status != solvers.Optimal || solution.RowDual == nil {
		return rates, false, nil
	}
	if j.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, j.TimeLimit)
		defer cancel()
	}
	prices, err := shadow.Prices(ctx, p, solution, easings, solvers.Options{Threads: j.Threads, Log: j.Log})
	var unsettled, skipped []string
	for k, price := range prices {
		switch {
		case price.Settled:
			rates[k] = price.Rate
		case price.Skipped:
			rates[k], skipped = price.Rate, append(skipped, "the "+name(k))
		default:
			unsettled = append(unsettled, fmt.Sprintf("the %s (at most %.4g for each 1)", name(k), math.Abs(price.Rate)))
		}
	}
	if len(skipped) > 0 {
		j.Warnf("The model is too large for every shadow price to be settled. For %s, the figure is the most that easing could gain; it gains less if another limit says the same thing. To be sure, ease it a little and run again.", firstFew(skipped))
	}
	if len(unsettled) > 0 {
		j.Warnf("The shadow price could not be settled, and is left out, for %s. To find what a limit costs, ease it a little and run again.", firstFew(unsettled))
	}
	return rates, len(skipped) > 0, err
}

func firstFew(limits []string) string {
	const mostNamed = 3
	if len(limits) > mostNamed {
		limits = append(limits[:mostNamed], wording.Plural(len(limits)-mostNamed, "other limit"))
	}
	return wording.List(limits)
}

// PriceLimits gives each limit of a plan the shadow price of easing it alone.
func (j *Job) PriceLimits(ctx context.Context, model *portfolio.Model, plan *portfolio.Plan, solution *solvers.Solution) error {
	defer Clock(&j.Seconds.Solve)()
	j.Progressf("Pricing the limits")
	easings := make([]modeling.Easing, len(plan.Limits))
	for k := range easings {
		easings[k] = model.Easing(plan, k)
	}
	prices, _, err := j.ShadowPrices(ctx, model.Problem, solution, easings, func(k int) string { return plan.Limits[k].Label() })
	for k, price := range prices {
		plan.Limits[k].ShadowPrice = price
	}
	return err
}
