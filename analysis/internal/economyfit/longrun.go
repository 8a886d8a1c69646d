package economyfit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/analysis/internal/longrun"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/internal/numeric/root"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

const (
	// Horizon is the years after which the model is held against the history.
	Horizon = 30
	// longMaturity is that of the yield which stands for the long end.
	longMaturity = 10
	// tolerableGap is the difference between two long-run levels that deserves a warning.
	tolerableGap = 0.005
	// tolerableRatio is the ratio of two standard deviations that does.
	tolerableRatio = 2
)

// Distribution sums up a figure, in the model or in the history.
type Distribution struct{ Mean, P5, P50, P95 float64 }

// Comparison sets a figure of the model at the Horizon beside its history.
type Comparison struct {
	Name           string
	Model, History Distribution
	// Years is the length of that history.
	Years float64
}

// law is the Gaussian factors of a Config, up to and including expected inflation.
type law struct {
	credit.Config
	factors []credit.Dynamics
	// rates counts those of the short rate.
	rates int
}

// figure is normal at the Horizon. Its mean is neutral plus the product of perPrice and the factors' prices of risk.
type figure struct {
	name              string
	neutral, variance float64
	perPrice          []float64
	history           []float64
}

func lawOf(c credit.Config) law {
	l := law{Config: c, factors: append([]credit.Dynamics{c.Rate}, c.MoreRates...), rates: 1 + len(c.MoreRates)}
	for _, r := range c.Ratings {
		l.factors = append(l.factors, r.Dynamics)
	}
	if c.Inflation != nil {
		l.factors = append(l.factors, c.Inflation.Dynamics)
	}
	return l
}

// discountRate returns the weight of each factor in the short rate, plus a multiple of one other factor.
func (l law) discountRate(other int, multiple float64) []float64 {
	weights := make([]float64, len(l.factors))
	floats.AddConst(1, weights[:l.rates])
	weights[other] += multiple
	return weights
}

// variance returns that of a weighted sum of the factors, given the integral that a pair of mean reversions has.
func (l law) variance(weights []float64, integral func(a, b float64) float64) (sum float64) {
	for i, x := range l.factors {
		for j, y := range l.factors {
			sum += weights[i] * weights[j] * l.Correlation[i][j] * x.Volatility * y.Volatility * integral(x.MeanReversion, y.MeanReversion)
		}
	}
	return sum
}

// accrualVariance returns that of the integral of a discount rate from today.
func (l law) accrualVariance(rate []float64, years float64) float64 {
	return l.variance(rate, func(a, b float64) float64 { return reversion.ProductIntegral(a, b, years) })
}

// convexity returns by how much a zero yield is expected above today's forward rate, if no risk has a price.
func (l law) convexity(rate []float64, maturity float64) float64 {
	return (l.accrualVariance(rate, Horizon+maturity) - l.accrualVariance(rate, Horizon) - l.accrualVariance(rate, maturity)) / (2 * maturity)
}

// yield returns the zero yield of one discount rate less that of another, which may be all zeros. Forward is today's rate for it.
func (l law) yield(rate, less []float64, forward func(from, to float64) float64, maturity float64) figure {
	maturity = max(maturity, 1e-3)
	f := figure{neutral: forward(Horizon, Horizon+maturity) + l.convexity(rate, maturity) - l.convexity(less, maturity)}
	weights := floats.SubTo(make([]float64, len(rate)), rate, less)
	for i, d := range l.factors {
		weights[i] *= loading(d.MeanReversion, maturity)
		f.perPrice = append(f.perPrice, weights[i]*d.Volatility*reversion.Duration(d.MeanReversion, Horizon))
	}
	f.variance = l.variance(weights, func(a, b float64) float64 { return reversion.Duration(a+b, Horizon) })
	return f
}

// lastYearsInflation returns the change in the logarithm of the price index over the year that ends at the Horizon.
func (l law) lastYearsInflation() figure {
	const start = Horizon - 1
	last, d, own := len(l.factors)-1, l.Inflation.Dynamics, l.Inflation.IndexVolatility*l.Inflation.IndexVolatility
	a := d.MeanReversion
	gained := func(rate []float64) float64 { return l.accrualVariance(rate, Horizon) - l.accrualVariance(rate, start) }
	f := figure{perPrice: make([]float64, len(l.factors))}
	f.neutral = l.Inflation.Breakeven.Forward(start, Horizon, curve.Continuous) + (gained(l.discountRate(0, 0))-gained(l.discountRate(last, -1))-own)/2
	f.perPrice[last] = d.Volatility * (reversion.DurationIntegral(a, Horizon) - reversion.DurationIntegral(a, start))
	f.variance = d.Volatility*d.Volatility*(math.Pow(reversion.Duration(a, 1), 2)*reversion.Duration(2*a, start)+reversion.ProductIntegral(a, a, 1)) + own
	return f
}

func (l law) mean(f figure) float64 {
	mean := f.neutral
	for i, d := range l.factors {
		mean += f.perPrice[i] * d.PriceOfRisk
	}
	return mean
}

// figures are those that are held against the history.
type figures struct{ rates, spreads, inflation, real []figure }

func (e *Fit) figures(l law) (all figures) {
	forwardOf := func(c *curve.Curve) func(from, to float64) float64 {
		return func(from, to float64) float64 { return c.Forward(from, to, curve.Continuous) }
	}
	nominal, none := l.discountRate(0, 0), make([]float64, len(l.factors))
	yield := func(name string, y yields, wanted float64, rate, less []float64, forward func(from, to float64) float64) figure {
		maturity, history := y.nearest(wanted)
		f := l.yield(rate, less, forward, maturity)
		if f.name, f.history = name, history; maturity > 0 {
			f.name = units.FormatTime(maturity) + " " + name
		}
		return f
	}
	for _, wanted := range []float64{0.25, longMaturity} {
		all.rates = append(all.rates, yield("yield", e.nominal, wanted, nominal, none, forwardOf(l.Curve)))
	}
	all.rates = slices.CompactFunc(all.rates, func(a, b figure) bool { return a.name == b.name })
	for k, r := range l.Ratings {
		all.spreads = append(all.spreads, yield("spread of "+r.Name, e.spreads[k], longMaturity, l.discountRate(l.rates+k, 1), nominal, forwardOf(r.Spread)))
	}
	if e.inflation != nil {
		f := l.lastYearsInflation()
		f.name, f.history = "inflation in a year", e.inflation
		all.inflation = []figure{f}
	}
	if e.real.values != nil {
		all.real = []figure{yield("real yield", e.real, longMaturity, l.discountRate(len(l.factors)-1, -1), none, func(from, to float64) float64 {
			return forwardOf(l.Curve)(from, to) - forwardOf(l.Inflation.Breakeven)(from, to)
		})}
	}
	return all
}

// MatchLevels chooses the prices of risk so that a short and a long yield, each spread and inflation are
// expected at the Horizon at their means in the history. Where that is too short to show a level, they stay 0.
func (e *Fit) MatchLevels() {
	c, l := &e.Config, lawOf(e.Config)
	all := e.figures(l)
	if long := all.rates[len(all.rates)-1]; long.variance > tolerableRatio*tolerableRatio*stat.Variance(long.history, nil) {
		e.warnf("In %d years the model spreads the %s %.1f times as widely as the history does. A longer history would show more of its swings.",
			Horizon, long.name, math.Sqrt(long.variance/stat.Variance(long.history, nil)))
	}
	prices := e.pricesFor(l, 0, l.rates, all.rates)
	c.Rate.PriceOfRisk = prices[0]
	for i := range c.MoreRates {
		c.MoreRates[i].PriceOfRisk = prices[1+i]
	}
	for k := range c.Ratings {
		c.Ratings[k].PriceOfRisk = e.pricesFor(l, l.rates+k, 1, all.spreads[k:k+1])[0]
	}
	if all.inflation == nil {
		return
	}
	f := all.inflation[0]
	c.Inflation.PriceOfRisk = e.pricesFor(l, len(l.factors)-1, 1, all.inflation)[0]
	if gap := lawOf(*c).mean(f) - f.neutral; math.Abs(gap) > tolerableGap && e.real.values != nil {
		e.warnf("Inflation is expected to move to %.1f%%, as in the history, where today's breakeven rates imply %.1f%%. That decides whether index-linked bonds beat nominal ones. For the market's view, set inflation.price_of_risk to 0.",
			100*(f.neutral+gap), 100*f.neutral)
	}
}

// pricesFor returns the prices of risk of count factors from the first, which bring some figures to their
// history's means with the least Sharpe ratio. If that would be above the bound, it goes as far as the bound allows.
func (e *Fit) pricesFor(l law, first, count int, targets []figure) []float64 {
	prices := make([]float64, count)
	if targets = targets[max(len(targets)-count, 0):]; float64(len(targets[0].history))*e.history.Step() < longrun.LeastHistory {
		e.warnf("Under %d years of history show no long-run level of the %s, so it has no price of risk. Use the case for short horizons only.", longrun.LeastHistory, targets[0].name)
		return prices
	}
	effects, gaps, rho := mat.NewDense(len(targets), count, nil), mat.NewVecDense(len(targets), nil), mat.NewDense(count, count, nil)
	for i, f := range targets {
		effects.SetRow(i, f.perPrice[first:first+count])
		gaps.SetVec(i, stat.Mean(f.history, nil)-f.neutral)
	}
	rho.Apply(func(i, j int, _ float64) float64 { return l.Correlation[first+i][first+j] }, rho)
	var reach, normal mat.Dense
	reach.Mul(rho, effects.T())
	normal.Mul(effects, &reach)
	sharpe := func(logRidge float64) float64 { // it also sets the prices
		damped, weights := mat.DenseCopyOf(&normal), mat.NewVecDense(len(targets), nil)
		for i := range targets {
			damped.Set(i, i, damped.At(i, i)+math.Exp(logRidge))
		}
		_ = weights.SolveVec(damped, gaps) // the ridge keeps it regular
		mat.NewVecDense(count, prices).MulVec(&reach, weights)
		return math.Sqrt(max(mat.Inner(weights, &normal, weights), 0))
	}
	const leastRidge, mostRidge = -28, 5
	if sharpe(leastRidge) > longrun.MostPriceOfRisk {
		ridge, _ := root.Bisect(func(logRidge float64) float64 { return longrun.MostPriceOfRisk - sharpe(logRidge) }, leastRidge, mostRidge)
		sharpe(ridge)
	}
	for i, f := range targets {
		if expected, mean := f.neutral+floats.Dot(effects.RawRowView(i), prices), f.neutral+gaps.AtVec(i); math.Abs(expected-mean) > tolerableGap {
			e.Warnings = append(e.Warnings, longrun.Missed("the "+f.name, Horizon, expected, mean))
		}
	}
	return prices
}

// Compare sets the model at the Horizon beside the history. Yields, inflation and returns compound continuously.
func (e *Fit) Compare() (rows []Comparison) {
	l := lawOf(e.Config)
	add := func(name string, mean, variance float64, history []float64) {
		if len(history) == 0 {
			return
		}
		sorted, reach := slices.Sorted(slices.Values(history)), distuv.UnitNormal.Quantile(0.95)*math.Sqrt(variance)
		at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, sorted, nil) }
		rows = append(rows, Comparison{name, Distribution{mean, mean - reach, mean, mean + reach}, Distribution{stat.Mean(sorted, nil), at(0.05), at(0.5), at(0.95)}, float64(len(history)) * e.history.Step()})
	}
	all := e.figures(l)
	for _, f := range slices.Concat(all.rates, all.real, all.inflation, all.spreads) {
		add(f.name, l.mean(f), f.variance, f.history)
	}
	year := int(math.Round(1 / e.history.Step()))
	for i, x := range l.Indices {
		var yearly []float64
		for end := year; end <= len(e.excess[i]); end++ {
			yearly = append(yearly, floats.Sum(e.excess[i][end-year:end]))
		}
		add(fmt.Sprintf("%s over cash in a year", x.Name), x.ExcessReturn-x.Volatility*x.Volatility/2, x.Volatility*x.Volatility, present(yearly))
	}
	return rows
}

// KeepPremium gives the rate factors of an estimate the least prices of risk at which a long zero-coupon bond has the
// Sharpe ratio that it has in a stated economy. A price of risk belongs to its factor, and the estimate's factors are others.
func KeepPremium(estimate *credit.Config, stated credit.Config) {
	// exposure returns the bond's loading on each factor's shock, and its correlation with that shock, both for a volatility of 1.
	exposure := func(l law) (loadings, correlations []float64) {
		for _, d := range l.factors[:l.rates] {
			loadings = append(loadings, d.Volatility*loading(d.MeanReversion, longMaturity))
		}
		correlations = slices.Clone(loadings)
		for i := 0; i < l.rates && l.Correlation != nil; i++ {
			correlations[i] = floats.Dot(l.Correlation[i][:l.rates], loadings)
		}
		if variance := floats.Dot(loadings, correlations); variance > 0 {
			floats.Scale(1/math.Sqrt(variance), loadings)
			floats.Scale(1/math.Sqrt(variance), correlations)
		}
		return loadings, correlations
	}
	view, sharpe := lawOf(stated), 0.0
	loadings, _ := exposure(view)
	for i, x := range loadings {
		sharpe += x * view.factors[i].PriceOfRisk
	}
	_, correlations := exposure(lawOf(*estimate))
	estimate.Rate.PriceOfRisk = sharpe * correlations[0]
	for i := range estimate.MoreRates {
		estimate.MoreRates[i].PriceOfRisk = sharpe * correlations[1+i]
	}
}
