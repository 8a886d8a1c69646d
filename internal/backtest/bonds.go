package backtest

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
)

// bonds is the market of a history of yields and spreads, forecast by the credit generator.
//
// A bond's real price is that on the day's curve of its rating. A bond with a
// maturity date ages. One with a term is a maturity bucket: it ages for a
// period, and its value then moves, at no cost, to a new bond of the same term.
type bonds struct {
	yields  *series.Series
	columns calibrate.CreditColumns
	config  credit.Config
	layout  []tree.Asset
}

// NewBonds takes a history of yields as fractions. The curves, volatilities, mean
// reversions and correlations that it shows replace those of the configuration.
func NewBonds(yields *series.Series, columns calibrate.CreditColumns, config credit.Config) (Market, error) {
	process, err := credit.New(config)
	if err != nil {
		return nil, err
	}
	if yields.Step() == 0 {
		return nil, fault.Setting("yields", "the history has no regular dates; give it a column of dates, and a frequency")
	}
	return &bonds{yields, columns, config, process.Layout().Assets}, nil
}

func (b *bonds) history() *series.Series { return b.yields }
func (b *bonds) step() float64           { return b.yields.Step() }
func (b *bonds) assets() []tree.Asset    { return b.layout }

func (b *bonds) on(first, now int) (view, error) {
	config, doubts, err := b.calibrated(first, now, 0)
	if err != nil {
		return view{}, err
	}
	process, err := credit.New(config)
	if err != nil {
		return view{}, err
	}
	return view{process, func(next int) (outcome, error) { return b.between(config, first+next-now, next) }, doubts}, nil
}

// calibrated returns the market on the last of some rows, with the bonds that
// are left once those given by a term have aged by some years.
func (b *bonds) calibrated(first, now int, age float64) (c credit.Config, doubts []string, err error) {
	c = b.config
	estimate, err := calibrate.Credit(b.yields.Slice(first, now+1), b.columns)
	if err != nil {
		return c, nil, err
	}
	seen := estimate.Config
	if !seen.Today.Equal(b.yields.Dates[now]) {
		return c, nil, fault.Setting("yields", "a yield is missing on %s; fill it in, or leave its column out with columns", label(b.yields, now))
	}
	c.Today, c.Curve, c.Rate = seen.Today, seen.Curve, withPriceOfRisk(seen.Rate, c.Rate)
	c.Bonds = aged(c.Bonds, c.Today, age)
	err = adoptSpreads(&c, seen)
	return c, estimate.Warnings, err
}

// withPriceOfRisk keeps the case's view of the risk premium, which a short history cannot estimate.
func withPriceOfRisk(estimated, stated credit.Dynamics) credit.Dynamics {
	estimated.PriceOfRisk = stated.PriceOfRisk
	return estimated
}

func aged(all []credit.Bond, today time.Time, age float64) []credit.Bond {
	const lastHour = 1e-4 // of a term: payments are due at its end
	var left []credit.Bond
	for _, bond := range all {
		bond.Price, bond.Term = 0, max(bond.Term-age, 0)
		if bond.Maturity.After(today) || bond.Maturity.IsZero() && bond.Term > lastHour {
			left = append(left, bond)
		}
	}
	return left
}

// adoptSpreads takes the spreads of the ratings that the history has. Any other
// rating keeps the case's spread, and has the shocks of the nearest of those.
func adoptSpreads(c *credit.Config, seen credit.Config) error {
	place := func(rating string) int {
		return slices.IndexFunc(seen.Ratings, func(r credit.Rating) bool { return r.Name == rating })
	}
	for _, bond := range c.Bonds {
		if bond.Rating != "" && place(bond.Rating) < 0 {
			return fault.Setting("yields", "the history has nothing for the rating %s, so %s has no real price; add its spreads or yields", bond.Rating, bond.Name)
		}
	}
	c.Ratings = slices.Clone(c.Ratings)
	shock := make([]int, 1+len(c.Ratings)) // the estimate's row for the short rate, and for each rating
	for k := range c.Ratings {
		nearest := math.MaxInt
		for j, other := range c.Ratings {
			if i, distance := place(other.Name), max(j-k, k-j); i >= 0 && distance < nearest {
				shock[1+k], nearest = 1+i, distance
			}
		}
		if r := &c.Ratings[k]; nearest == 0 {
			estimated := seen.Ratings[shock[1+k]-1]
			r.Spread, r.Dynamics = estimated.Spread, withPriceOfRisk(estimated.Dynamics, r.Dynamics)
		}
	}
	c.Correlation = correlation.Uniform(len(shock), 0)
	for i, row := range c.Correlation {
		for j := range row {
			row[j] = seen.Correlation[shock[i]][shock[j]]
		}
	}
	return nil
}

// between takes the payments from the bonds as they were at the start, and their prices from the curves at the end.
func (b *bonds) between(start credit.Config, first, next int) (outcome, error) {
	years := units.Years(start.Today, b.yields.Dates[next])
	before, err := certain(start, years)
	if err != nil {
		return outcome{}, err
	}
	o := outcome{kept: map[string]float64{}, paid: map[string]float64{}, cash: before.CashGrowth(1), index: math.NaN()}
	for i, a := range before.Assets() {
		o.paid[a.Name] = before.Flows(1)[i] / before.Prices(0)[i]
	}
	end, _, err := b.calibrated(first, next, years)
	if err != nil || len(end.Bonds) == 0 {
		return o, err
	}
	after, err := certain(end, years)
	if err != nil {
		return o, err
	}
	for i, a := range after.Assets() {
		o.kept[a.Name] = after.Prices(0)[i] / before.Prices(0)[before.AssetIndex(a.Name)]
	}
	return o, nil
}

// certain returns one step without any risk: today's prices, the payments to
// come, and what cash earns at the rate that is fixed today.
func certain(c credit.Config, years float64) (*tree.Tree, error) {
	c.FreezeRate, c.FreezeSpreads, c.FreezeRatings, c.Migration.Diffusion = true, true, true, false
	process, err := credit.New(c)
	if err != nil {
		return nil, err
	}
	return tree.Generator{Process: process, Dates: []float64{years}, Paths: 1}.Generate(context.Background()) // two nodes
}
