package backtest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// rounding is the share of wealth by which a limit may be passed without a breach.
const rounding = 1e-6

// Performance sums up a record. Returns leave out what was paid to liabilities, and what a sponsor paid in.
type Performance struct {
	// Return and IndexReturn are compounded, and they, the volatilities and the tracking error are yearly.
	Return, IndexReturn         float64
	Volatility, IndexVolatility float64
	TrackingError               float64
	// Turnover is half the value traded in a year, as a share of wealth, after the first date's trades.
	Turnover float64
	// Costs and Contributions are sums over the dates.
	Costs, Contributions float64
}

// Growth returns what 1 in the portfolio and in the index became in the period that ends on the k-th date.
func (r Record) Growth(k int) (portfolio, index float64) {
	from, to := r.Dates[k-1], r.Dates[k]
	ratio := func(end, start float64) float64 {
		if math.Abs(start) <= r.negligible(k) { // an empty fund earns nothing
			return 1
		}
		return (end + to.Paid - to.Contribution) / start
	}
	return ratio(to.Portfolio, from.Portfolio), ratio(to.Index, from.Index)
}

// negligible returns the money that is only rounding by the k-th date, beside the start and what moved then.
func (r Record) negligible(k int) float64 {
	first, before := r.Dates[0], r.Dates[max(k-1, 0)]
	return rounding * max(first.Portfolio, before.Paid, r.Dates[k].Paid)
}

// growthOver returns the growth of the portfolio and of the index over some periods from the k-th date.
func (r Record) growthOver(k, periods int) (portfolio, index float64) {
	portfolio, index = 1, 1
	for j := k + 1; j <= k+periods; j++ {
		p, i := r.Growth(j)
		portfolio, index = portfolio*p, index*i
	}
	return portfolio, index
}

// Performance measures the record.
func (r Record) Performance() Performance {
	periods := len(r.Dates) - 1
	years := float64(periods) * r.Years
	p := Performance{Costs: r.Dates[0].Cost, Contributions: r.Dates[0].Contribution}
	var portfolio, index, excess []float64
	for k := 1; k <= periods; k++ {
		a, b := r.Growth(k)
		portfolio, index, excess = append(portfolio, a), append(index, b), append(excess, a-b)
		d := r.Dates[k]
		p.Costs, p.Contributions = p.Costs+d.Cost, p.Contributions+d.Contribution
		if wealth := d.Portfolio + d.Paid; wealth > r.negligible(k) {
			p.Turnover += d.Traded / 2 / wealth / years
		}
	}
	a, b := r.growthOver(0, periods)
	p.Return, p.IndexReturn = math.Pow(a, 1/years)-1, math.Pow(b, 1/years)-1
	yearly := func(x []float64) float64 { return stat.StdDev(x, nil) / math.Sqrt(r.Years) }
	p.Volatility, p.IndexVolatility, p.TrackingError = yearly(portfolio), yearly(index), yearly(excess)
	return p
}

// Breaches counts how often a limit was passed in reality.
type Breaches struct {
	// Name is that of the risk, or "liability" for the cash that liabilities need.
	Name string
	// Years is how far ahead the limit looks, and 0 for the liabilities.
	Years float64
	Limit float64
	// Trials is the number of times that the limit could be judged.
	Trials, Count int
	// Expected is the count that the plans themselves forecast.
	Expected float64
}

// periodsIn returns the whole number of periods that is nearest to some years.
func (r Record) periodsIn(years float64) int { return int(math.Round(years / r.Years)) }

// breaches judges each limit on trailing the index or on the funding ratio, from every date whose
// horizon lies within the record, and the limit on the shortfall of cash for liabilities.
func (r Record) breaches(liabilityLimit float64) []Breaches {
	var all []Breaches
	liabilities := Breaches{Name: "liability", Limit: liabilityLimit}
	for k, d := range r.Dates {
		if d.Due && !math.IsInf(liabilityLimit, 1) {
			liabilities.addTrial(d.Shortfall > liabilityLimit+r.negligible(k), 0)
		}
		for _, f := range d.Forecasts {
			periods := r.periodsIn(f.Years)
			if periods == 0 || k+periods >= len(r.Dates) {
				continue
			}
			i := slices.IndexFunc(all, func(b Breaches) bool { return b.Name == f.Name && b.Years == f.Years })
			if i < 0 {
				i, all = len(all), append(all, Breaches{Name: f.Name, Years: f.Years, Limit: f.Limit})
			}
			portfolio, index := r.growthOver(k, periods)
			loss := 1 - portfolio/index
			if f.Name == fundingRisk {
				loss = f.Floor - r.Dates[k+periods].FundingRatio()
			}
			if !math.IsNaN(loss) {
				all[i].addTrial(loss > f.Limit+rounding, f.Probability)
			}
		}
	}
	if liabilities.Trials > 0 {
		all = append(all, liabilities)
	}
	return all
}

func (b *Breaches) addTrial(breached bool, probability float64) {
	b.Trials, b.Expected = b.Trials+1, b.Expected+probability
	if breached {
		b.Count++
	}
}
