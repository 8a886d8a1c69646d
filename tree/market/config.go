package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

const (
	maxFactors = 500
	maxYears   = 200
	// Above these a figure is surely a percentage that has lost its sign.
	maxYieldVolatility = 0.25
	maxIndexVolatility = 3
)

// Config describes a market. Rates are fractions and times are years.
type Config struct {
	Yields  []Yield
	Indices []Index
	// Correlation is between the shocks of the yields and then the indices, and
	// may be singular. A lone factor needs none.
	Correlation [][]float64
	// RepairCorrelation replaces an indefinite matrix by the nearest valid one.
	RepairCorrelation bool
	// BondIndices default to one named "bonds", with a rung at each yield's maturity.
	BondIndices []BondIndex
	// CashRate is what cash earns a year in a market without yields. Otherwise
	// cash is rolled over monthly at the shortest yield.
	CashRate  float64
	Forecasts []Forecast
	Crashes   []Crash
}

// Yield is the annually compounded par yield at a fixed maturity. It follows
// dY = (Theta - MeanReversion Y) dt + Volatility dW, and so tends to Theta/MeanReversion.
type Yield struct {
	Name                                              string
	Maturity, Start, Theta, MeanReversion, Volatility float64
}

// Index is a total-return stock index: d ln S = Theta dt + Volatility dW.
type Index struct {
	Name                     string
	Start, Theta, Volatility float64
}

// BondIndex is the performance of a ladder of par bonds, from 100. Each month it
// puts equal sums into new bonds of these maturities, and sells last month's.
type BondIndex struct {
	Name       string
	Maturities []float64
}

// Forecast fixes what one yield or stock index does from one time to another.
type Forecast struct {
	Factor   string
	Kind     Kind
	From, To float64
	Value    float64
}

// Kind says which figure a forecast fixes.
type Kind string

// The kinds of forecast.
const (
	Level     Kind = "level"      // of a yield or an index at To; From must be 0
	Change    Kind = "change"     // of a yield
	Return    Kind = "return"     // of an index, over the whole window: -0.2 is a fall by a fifth
	LogReturn Kind = "log_return" // of an index, over the whole window
)

// Crash is a scenario added by hand. Its moves happen exactly, whatever the
// forecasts say, and everything else does what is expected given those moves.
type Crash struct {
	Name        string
	Probability float64
	Moves       []Forecast
}

// Factors returns the names of the yields and then the indices, which is the
// order of the correlation matrix.
func (c Config) Factors() []string {
	var names []string
	for _, y := range c.Yields {
		names = append(names, y.Name)
	}
	for _, x := range c.Indices {
		names = append(names, x.Name)
	}
	return names
}

// checker gathers the faults of a Config.
type checker struct {
	fault.List
	Config
	taken map[string]bool
}

func (c Config) validate() error {
	k := checker{Config: c, taken: map[string]bool{}}
	factors := len(c.Yields) + len(c.Indices)
	k.Require(factors > 0, "yields", "the market is empty; give yields, indices or both")
	k.Require(factors <= maxFactors, "indices", "there are %d yields and indices; give at most %d", factors, maxFactors)
	k.Require(factors < 2 || c.Correlation != nil, "correlation", "is missing; give a matrix for the yields and then the indices, or one number for every pair")
	k.Require(c.CashRate == 0 || len(c.Yields) == 0, "cash_rate", "cash earns the shortest yield when there are yields; remove cash_rate")
	k.Require(math.Abs(c.CashRate) < 1, "cash_rate", "found %g; give a rate such as 3%%", c.CashRate)
	k.checkYields()
	k.checkIndices()
	k.checkBondIndices()
	k.Add(c.views().Validate())
	return k.Err()
}

func (k *checker) checkName(key, name string) {
	if k.Require(name != "", key+"name", "is missing; give a name") {
		k.Require(!k.taken[name], key+"name", "%q is used twice; give each yield and index a name of its own", name)
	}
	k.Require(!slices.Contains([]string{"index", "liability", "liability_value"}, name) || !strings.HasPrefix(key, "yields"), key+"name", "models read a factor named %q as an amount of money; give the yield another name", name)
	k.taken[name] = true
}

func (k *checker) checkYields() {
	for i, y := range k.Yields {
		key := fmt.Sprintf("yields.%d.", i)
		k.checkName(key, y.Name)
		if k.Require(y.Maturity > 0 && y.Maturity <= maxYears, key+"maturity", "found %g; give a time above 0 and up to %dy", y.Maturity, maxYears) {
			repeated := slices.ContainsFunc(k.Yields[:i], func(other Yield) bool { return other.Maturity == y.Maturity })
			k.Require(!repeated, key+"maturity", "another yield has maturity %s; give one yield for each maturity", units.FormatTime(y.Maturity))
		}
		k.Require(math.Abs(y.Start) < 1, key+"start", "found %g; give today's yield, such as 5%%", y.Start)
		if k.Require(y.MeanReversion >= 0 && y.MeanReversion <= 1000, key+"mean_reversion", "found %g; give a speed from 0 to 1000 a year", y.MeanReversion) {
			k.Require(math.Abs(y.Theta) < 1 && y.MeanReversion < 1 || math.Abs(y.Theta) < y.MeanReversion, key+"theta", "found %g, which drives the yield beyond 100%%; give a rate such as 1.5%%", y.Theta)
		}
		k.Require(y.Volatility >= 0 && y.Volatility <= maxYieldVolatility, key+"volatility",
			"found %g; give the yearly standard deviation of the yield itself, from 0 to %s, such as 0.75%%", y.Volatility, units.FormatRate(maxYieldVolatility))
	}
}

func (k *checker) checkIndices() {
	for i, x := range k.Indices {
		key := fmt.Sprintf("indices.%d.", i)
		k.checkName(key, x.Name)
		k.Require(x.Start > 0 && !math.IsInf(x.Start, 0), key+"start", "found %g; give today's level, above 0", x.Start)
		k.Require(math.Abs(x.Theta) < 1, key+"theta", "found %g; give the mean log return of a year, such as 7%%", x.Theta)
		k.Require(x.Volatility >= 0 && x.Volatility <= maxIndexVolatility, key+"volatility",
			"found %g; give a volatility from 0 to %s, such as 17%%", x.Volatility, units.FormatRate(maxIndexVolatility))
	}
}

func (k *checker) checkBondIndices() {
	k.Require(len(k.BondIndices) == 0 || len(k.Yields) > 0, "bond_indices", "a bond index is built from yields, and there are none; add yields")
	k.Require(len(k.BondIndices) > 0 || len(k.Yields) == 0 || !k.taken[defaultBondIndex], "bond_indices",
		"the default bond index is named %q, and that name is taken; give bond_indices, or use another name", defaultBondIndex)
	for i, b := range k.BondIndices {
		key := fmt.Sprintf("bond_indices.%d.", i)
		k.checkName(key, b.Name)
		k.Require(len(b.Maturities) > 0, key+"maturities", "there are none; list them, such as [2y, 5y, 10y]")
		for j, m := range b.Maturities {
			k.Require(m >= month-sameTime && m <= maxYears, fmt.Sprint(key, "maturities.", j), "found %g; give a maturity from 1m to %dy", m, maxYears)
		}
	}
}
