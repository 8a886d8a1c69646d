package hjm

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

const (
	// fewMoves leaves each volatility uncertain by a tenth of itself.
	fewMoves = 50
	// heavyTails is an excess kurtosis that adds about a tenth to a 99% VaR.
	heavyTails = 1.5
	// extremeVolatility is the yearly standard deviation of a log density that
	// moves a typical forward rate by a factor of e.
	extremeVolatility = 1
	// wideStage is the years between dates beyond which an approximate expectation errs by more than a few percent of a premium.
	wideStage = 2
)

// describe tells what was made of the history, given its centred moves.
func (p *Process) describe(c *Config, moves *mat.Dense) []string {
	count, _ := moves.Dims()
	notes := []string{fmt.Sprintf("The covariance is that of %d moves from %s to %s, whose curve is taken as today's.",
		count, c.rowName(0), c.rowName(len(c.Currencies[0].Curves)-1))}
	if count < fewMoves {
		notes = append(notes, fmt.Sprintf("With so few moves, each volatility is uncertain by about %.0f%% of itself.", 100/math.Sqrt(2*float64(count))))
	} else if kurtosis := typicalKurtosis(moves); kurtosis > heavyTails && c.ExcessKurtosis == 0 {
		notes = append(notes, fmt.Sprintf("Past moves have heavier tails than the model's, so short-term risk is understated; excess_kurtosis: %.1f would match them.", min(kurtosis, maxKurtosis)))
	}
	if c.TradingTimes != nil {
		notes = append(notes, "A date given in days counts trading days: each has a trading day's variance, and one day's interest.")
	}
	return append(notes, p.longRunWarnings(c)...)
}

// longRunWarnings tells what matters over years, and for long bonds.
func (p *Process) longRunWarnings(c *Config) (notes []string) {
	horizon, widest := 0.0, 0.0
	for _, date := range c.Dates {
		horizon, widest = date, max(widest, date-horizon)
	}
	if c.Model != Gaussian && c.PriceOfRisk != 0 && widest > wideStage+years.Instant {
		notes = append(notes, fmt.Sprintf("With dates %s apart, a matched tree may overstate a long bond's risk premium by a tenth of it; add dates, or compare with plain sampling.", units.FormatTime(widest)))
	}
	if horizon > 1 && c.PriceOfRisk == 0 {
		notes = append(notes, "There is no price of risk, so every bond is expected to earn about what cash does.")
	}
	for _, m := range p.markets {
		longest := slices.Max(m.maturities)
		if i := slices.IndexFunc(m.bonds, func(b Bond) bool { return slices.Max(b.Times) > longest+years.Instant }); i >= 0 {
			notes = append(notes, fmt.Sprintf("The curve ends at %s, before %s matures, so its far end is carried on.", units.FormatTime(longest), m.bonds[i].Name))
		}
	}
	if c.Model == Density && p.highestVolatility()*math.Sqrt(horizon) > extremeVolatility {
		notes = append(notes, fmt.Sprintf("A forward rate has a volatility of %.0f%% of itself, as rates near 0 do, so some scenarios will be extreme; compare the hjm generator.", 100*p.highestVolatility()))
	}
	return notes
}

// typicalKurtosis returns the median excess kurtosis of the columns that move at all.
func typicalKurtosis(moves *mat.Dense) float64 {
	var all []float64
	for j := range moves.RawMatrix().Cols {
		if k := stat.ExKurtosis(mat.Col(nil, j, moves), nil); !math.IsNaN(k) {
			all = append(all, k)
		}
	}
	if len(all) == 0 {
		return 0
	}
	slices.Sort(all)
	return all[len(all)/2]
}

// highestVolatility returns the greatest volatility of the log density over any stretch between knots.
func (p *Process) highestVolatility() float64 {
	most := 0.0
	for _, m := range p.markets {
		exposure := p.dynamics.exposure(m.knots, append([]float64{0}, m.maturities...))
		most = max(most, slices.Max(m.variances(exposure)))
	}
	return math.Sqrt(most)
}
