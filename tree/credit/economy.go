package credit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/gaussian"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// Inflation describes the price index I, which is 1 today:
//
//	d ln I = π dt + IndexVolatility dW
//
// Expected inflation π has its own Dynamics, and its risk-neutral drift fits today's real curve.
type Inflation struct {
	// Breakeven has the default-free discount factors over the real ones. Real may be given in its place.
	Breakeven, Real *curve.Curve
	Dynamics
	IndexVolatility float64
}

// Index is the total return of shares or property. It is lognormal, and is expected to
// grow at the short rate plus ExcessReturn, compounded continuously.
type Index struct {
	Name string
	// Start is today's level; 0 means 100.
	Start, ExcessReturn, Volatility float64
}

// Fund is a rolled fund of bonds, which starts at 100. With a Rating it holds very many issuers of
// that rating, and at each date of the tree replaces those whose rating has changed, at a gain or a loss.
type Fund struct {
	Name, Rating string
	instrument.Fund
}

// Swap is a swap that can be held.
type Swap struct {
	Name string
	instrument.Swap
}

// Clustering ties changes of rating to the market. The factor that all issuers share has a Correlation with one of
// [Config.Factors], so that with an index and a correlation above 0 defaults come when that falls. The zero value ties nothing.
type Clustering struct {
	Factor      string
	Correlation float64
}

// Factors names the shocks, in the order of the correlation matrix: rate, or rate_1, rate_2 and so
// on if there are several; each rating; inflation and cpi, which is the price index's own; and each index.
func (c Config) Factors() []string {
	names := []string{"rate"}
	if len(c.MoreRates) > 0 {
		names = nil
		for k := range 1 + len(c.MoreRates) {
			names = append(names, fmt.Sprint("rate_", k+1))
		}
	}
	if names = append(names, c.ratingNames()...); c.Inflation != nil {
		names = append(names, inflationFactor, priceIndexFactor)
	}
	for _, x := range c.Indices {
		names = append(names, x.Name)
	}
	return names
}

func (x Index) start() float64 { return cmp.Or(x.Start, startingLevel) }

func (f *Inflation) breakeven(nominal *curve.Curve) (*curve.Curve, error) {
	if f.Breakeven != nil {
		return f.Breakeven, nil
	}
	maturities := allMaturities(nominal, f.Real)
	rates := make([]float64, len(maturities))
	for i, t := range maturities {
		rates[i] = nominal.Zero(t, curve.Continuous) - f.Real.Zero(t, curve.Continuous)
	}
	return curve.FromZeros(maturities, rates, curve.Continuous)
}

// allMaturities returns those that either curve quotes, in order.
func allMaturities(a, b *curve.Curve) []float64 {
	maturities := slices.Concat(a.Maturities(), b.Maturities())
	slices.Sort(maturities)
	return slices.CompactFunc(maturities, func(a, b float64) bool { return math.Abs(a-b) < years.Instant })
}

// addMarket builds the Gaussian model of all but the ratings.
func (p *Process) addMarket(c *Config) (err error) {
	var m gaussian.Config
	m.Rates = []gaussian.Rate{newRate(c.Curve, c.FreezeRate, append([]Dynamics{c.Rate}, c.MoreRates...)...)}
	for _, r := range c.Ratings {
		m.Rates = append(m.Rates, newRate(r.Spread, c.FreezeSpreads, r.Dynamics))
	}
	if f := c.Inflation; f != nil {
		inflation := newRate(nil, false, f.Dynamics)
		if inflation.Today, err = f.breakeven(c.Curve); err != nil {
			return err
		}
		m.Inflation, m.PriceVolatility = &inflation, f.IndexVolatility
	}
	for _, x := range c.Indices {
		m.Shares = append(m.Shares, gaussian.Share{Volatility: x.Volatility, Premium: x.ExcessReturn})
	}
	for _, f := range c.Funds {
		m.Funds = append(m.Funds, gaussian.Fund{Class: c.curveOf(f.Rating, f.Indexed), Maturities: f.Maturities})
	}
	names, rho := c.Factors(), c.Correlation
	if rho == nil {
		rho = correlation.Uniform(len(names), 0)
	}
	rho, note, err := correlation.Resolve(rho, names, c.RepairCorrelation)
	if m.Correlation = rho; err != nil {
		return err
	}
	if note != "" {
		p.notes = append(p.notes, note)
	}
	if m.Climate = c.hasClimate(); m.Climate {
		m.Correlation = withClimate(m.Correlation, max(slices.Index(names, c.Clustering.Factor), 0), c.Clustering.Correlation)
	}
	if tie := c.Clustering; m.Climate && tie.Correlation != 0 {
		p.notes = append(p.notes, fmt.Sprintf("Defaults cluster: the factor that all issuers share has a correlation of %s with %s. The setting clustering changes that.", units.FormatRate(tie.Correlation), tie.Factor))
	}
	p.market = gaussian.New(m)
	return nil
}

func newRate(today *curve.Curve, frozen bool, factors ...Dynamics) gaussian.Rate {
	rate := gaussian.Rate{Today: today}
	for _, d := range factors {
		if frozen {
			d.Volatility = 0
		}
		rate.Factors = append(rate.Factors, gaussian.Factor(d))
	}
	return rate
}

// withClimate adds a last variable, which has a correlation with one of the others, and with the rest only through that one.
func withClimate(rho [][]float64, driver int, strength float64) [][]float64 {
	n := len(rho)
	return correlation.Tabulate(n+1, n+1, func(i, j int) float64 {
		switch {
		case max(i, j) < n:
			return rho[i][j]
		case i == j:
			return 1
		}
		return strength * rho[driver][min(i, j)]
	})
}

// hasClimate reports whether the market must know the factor that all issuers share.
func (c *Config) hasClimate() bool {
	return c.hasPools() || c.migrates() && c.Clustering.Correlation != 0
}

// hasPools reports whether any fund bears changes of rating.
func (c *Config) hasPools() bool {
	return !c.FreezeRatings && slices.ContainsFunc(c.Funds, func(f Fund) bool { return f.Rating != "" })
}

// curveOf returns the class of the market that prices a payment. The real class follows the ratings.
func (c *Config) curveOf(rating string, indexed bool) int {
	if indexed {
		return len(c.Ratings) + 1
	}
	return c.class(rating)
}
