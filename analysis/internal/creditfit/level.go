package creditfit

import (
	"math"

	"github.com/recourse-alm/recourse/analysis/internal/longrun"
	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

// MatchLevels chooses the prices of risk so that, in the long run, the short rate and each
// spread are expected at their means in the history. A short history leaves them at 0.
//
// A Hull-White rate is expected at today's forward rate, plus its convexity, plus λσB.
func (e *Fit) MatchLevels() {
	if !longrun.Shows(e.Used) {
		return
	}
	c := &e.Config
	deviation := func(d credit.Dynamics) float64 {
		return d.Volatility * reversion.Duration(d.MeanReversion, longrun.Years)
	}
	match := func(k int, name string, today *curve.Curve, d *credit.Dynamics, covariance float64) {
		const instant = 1e-3
		move := deviation(*d)
		if move == 0 {
			return
		}
		neutral := today.Forward(longrun.Years, longrun.Years+instant, curve.Continuous) + move*move/2 + covariance
		price := longrun.Bounded((e.means[k] - neutral) / move)
		if d.PriceOfRisk = price; math.Abs(price) == longrun.MostPriceOfRisk {
			e.Warnings = append(e.Warnings, longrun.Missed(name, longrun.Years, neutral+price*move, e.means[k]))
		}
	}
	match(0, "the short rate", c.Curve, &c.Rate, 0)
	for k := range c.Ratings {
		r := &c.Ratings[k]
		match(k+1, "the spread of "+r.Name, r.Spread, &r.Dynamics, c.Correlation[0][k+1]*deviation(c.Rate)*deviation(r.Dynamics))
	}
}
