package calibrate

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/analysis/internal/longrun"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/lmm"
)

// matchLevel chooses the price of risk so that, in the long run, the short
// rate is expected at its mean in the history. A short history leaves it unset.
func (e *LMMEstimate) matchLevel(ctx context.Context, history *series.Series, in lmmInput) error {
	if !longrun.Shows(history) {
		return nil
	}
	yields, err := quoted.OneCurve(history.Columns[:len(e.Quotes.Maturities)], in.convention, quoted.ByFlags)
	if err != nil {
		return err
	}
	mean := 0.0
	for row, date := range history.Dates {
		c, err := quotesIn(yields, row).curve()
		if err != nil {
			return yields.Locate(date, err)
		}
		mean += c.Forward(0, in.Tenor, curve.Simple) / float64(history.Len())
	}
	// The expected rate falls as the price of risk rises. A rate that explodes counts as too high.
	const halvings = 9
	low, high, expected := -longrun.MostPriceOfRisk, longrun.MostPriceOfRisk, 0.0
	for range halvings {
		middle := (low + high) / 2
		if expected = expectedShortRate(ctx, e.Config, middle); expected < mean {
			high = middle
		} else {
			low = middle
		}
	}
	e.Config.PriceOfRisk, e.Config.RealWorld = longrun.Bounded((low+high)/2), lmm.ByLevel
	if low == -longrun.MostPriceOfRisk || high == longrun.MostPriceOfRisk {
		e.Warnings = append(e.Warnings, longrun.Missed("the short rate", longrun.Years, expected, mean))
	}
	return ctx.Err()
}

// expectedShortRate simulates the long run, always with the same draws. It is +Inf where the rates explode.
func expectedShortRate(ctx context.Context, c lmm.Config, priceOfRisk float64) float64 {
	const yearlyPaths, fewestPaths = 1000, 100
	c.Horizon, c.PriceOfRisk, c.RealWorld, c.Equity = longrun.Years, priceOfRisk, lmm.ByLevel, nil
	c.Instruments = []lmm.Instrument{{Name: "bond", Kind: lmm.RolledBond, Term: 1}}
	model, err := lmm.New(c)
	if err != nil {
		return math.Inf(1)
	}
	pairs := max(int(yearlyPaths*c.Tenor), fewestPaths) / 2 // a shorter tenor has more rates and more steps
	t, err := tree.Generator{Process: model, Dates: []float64{longrun.Years}, Paths: 2 * pairs, Antithetic: true, Seed: 1}.Generate(ctx)
	if err != nil {
		return math.Inf(1)
	}
	mean := 0.0
	for node := 1; node < t.Len(); node++ {
		mean += t.Probability(node) * t.FactorValues(node)[0]
	}
	return mean
}
