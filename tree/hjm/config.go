package hjm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

const (
	defaultMaxStep = 0.25
	maxSteps       = 20_000
	maxPriceOfRisk = 5
	maxKurtosis    = 100
	fewestMoves    = 2
)

// Config describes the history and the bonds. Times are in years, and rates are fractions.
type Config struct {
	// Currencies starts with the home currency, in which all prices are given.
	// Their histories have the same rows, of which the last is today.
	Currencies []Currency
	// Spacing is the time from one row to the next: 1/252 for trading days.
	Spacing float64
	// Gaps lists the rows that do not follow the row before them by one step.
	Gaps []int
	// Observed holds the date of each row, for messages. It may be nil.
	Observed []time.Time

	Model Model
	// Displacement is added to yields by [SquareRoot], so that they can be negative.
	Displacement float64
	// ExcessKurtosis, if above 0, makes tails heavy by a random change of time.
	// It is that of the move over one row; a move over n rows has an n-th of it.
	ExcessKurtosis float64
	// PriceOfRisk is the real-world drift, in yearly standard deviations, of
	// the home currency's 10-year yield. Below 0, long bonds earn more than cash.
	PriceOfRisk float64

	// Dates are those at which a tree may have nodes.
	Dates []float64
	// TradingTimes, if given, holds the years of volatility up to each date,
	// such as 10/252 for a date 10 days away that stands for 10 trading days.
	TradingTimes []float64
	Scheme       Scheme
	// MaxStep is the scheme's longest step; 0 means 3 months.
	MaxStep float64
}

// Currency is the history of one currency, and the bonds that pay in it.
type Currency struct {
	// Name may be empty for the home currency.
	Name string
	// Curves has a curve for each row, all with the same maturities.
	Curves []*curve.Curve
	// ExchangeRates has, for each row, the home price of one unit of a foreign currency.
	ExchangeRates []float64
	Bonds         []Bond
}

// Bond is free of default, and pays each amount at its time. Times are increasing.
// The Payments method of a credit.Bond gives both lists.
type Bond struct {
	Name, Issuer, Sector string
	Times, Amounts       []float64
}

// Model says how the size of a move depends on the curve: the geometric factor.
type Model int

// The models.
const (
	// Gaussian is the HJM model whose moves are the same at every level of rates.
	Gaussian Model = iota
	// SquareRoot is the HJM model in which each zero yield's moves scale with its displaced root.
	SquareRoot
	// Density is Brody and Hughston's model, in which forward rates stay above 0.
	Density
)

// Scheme says how a step is split into the roll of the curve and its noise.
type Scheme int

// The schemes. They agree on the time of the noise when a step is one row of the history.
const (
	// NinomiyaVictoir puts the noise between two half rolls, and has weak order 2.
	NinomiyaVictoir Scheme = iota
	// Euler puts the noise after the roll, and has weak order 1.
	Euler
)

func (c *Config) maxStep() float64 { return cmp.Or(c.MaxStep, defaultMaxStep) }

// key returns the start of the keys of a currency's settings.
func (c *Config) key(currency int) string {
	if currency == 0 {
		return ""
	}
	return "foreign." + c.Currencies[currency].Name + "."
}

// rowName names a row of the history in a message.
func (c *Config) rowName(row int) string {
	if row < len(c.Observed) {
		return units.FormatDate(c.Observed[row])
	}
	return fmt.Sprint("row ", row+1)
}

// moves returns the rows that end a move.
func (c *Config) moves() []int {
	var rows []int
	for row := 1; row < len(c.Currencies[0].Curves); row++ {
		if !slices.Contains(c.Gaps, row) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (c *Config) validate() error {
	var faults fault.List
	faults.Require(c.Model >= Gaussian && c.Model <= Density, "", "there is no model %d; use Gaussian, SquareRoot or Density", c.Model)
	faults.Require(c.Scheme == NinomiyaVictoir || c.Scheme == Euler, "scheme", "there is no scheme %d; use NinomiyaVictoir or Euler", c.Scheme)
	faults.Require(c.Spacing > 0 && c.Spacing <= 1, "frequency", "the rows are %g years apart; give a history that is daily to yearly", c.Spacing)
	faults.Require(c.Displacement >= 0 && c.Displacement < 1, "displacement", "found %s; give a rate of 0 or more, such as 2%%", units.FormatRate(c.Displacement))
	faults.Require(c.ExcessKurtosis >= 0 && c.ExcessKurtosis <= maxKurtosis, "excess_kurtosis", "found %g; give 0 to %d", c.ExcessKurtosis, maxKurtosis)
	faults.Require(math.Abs(c.PriceOfRisk) <= maxPriceOfRisk, "price_of_risk", "found %g; give a drift in yearly standard deviations, such as -0.2", c.PriceOfRisk)
	c.validateDates(&faults)
	if faults.Require(len(c.Currencies) > 0, "yields", "there is no history; give one") {
		moves := len(c.moves())
		faults.Require(moves >= fewestMoves, "yields", "a covariance needs %d moves from one row to the next, and the history has %d; give more rows", fewestMoves, moves)
	}
	names := map[string]bool{}
	for k := range c.Currencies {
		c.validateHistory(&faults, k)
		c.validateBonds(&faults, k, names)
	}
	faults.Require(len(names) > 0, "bonds", "there are none; list at least one")
	return faults.Err()
}

func (c *Config) validateDates(faults *fault.List) {
	if !faults.Require(increasing(c.Dates), "dates", "they do not rise from above 0; list them in order") {
		return
	}
	faults.Require(c.TradingTimes == nil || len(c.TradingTimes) == len(c.Dates) && increasing(c.TradingTimes),
		"days", "counted in trading days, the dates are out of order; write neighbouring dates in one unit, or give days: calendar")
	faults.Require(c.maxStep() >= c.Dates[len(c.Dates)-1]/maxSteps, "max_step", "found %s; give a time above 0 that takes at most %d steps to the horizon", units.FormatTime(c.MaxStep), maxSteps)
}

func (c *Config) validateHistory(faults *fault.List, k int) {
	currency, rows := c.Currencies[k], len(c.Currencies[0].Curves)
	differs := func(other *curve.Curve) bool {
		return other == nil || !slices.Equal(other.Maturities(), currency.Curves[0].Maturities())
	}
	faults.Require(len(currency.Curves) == rows && !slices.ContainsFunc(currency.Curves, differs),
		c.key(k)+"yields", "the curves differ in number or in their maturities; give a curve for each row, all with the same maturities")
	key := c.key(k) + "exchange_rate"
	if k == 0 {
		faults.Require(currency.ExchangeRates == nil, key, "the home currency has none; remove it")
		return
	}
	named := func(other Currency) bool { return other.Name == currency.Name }
	faults.Require(currency.Name != "" && slices.IndexFunc(c.Currencies, named) == k, "foreign", "the name %q is empty or taken; give each currency its own", currency.Name)
	faults.Require(len(currency.ExchangeRates) == rows, key, "there are %d rates for %d curves; give one for each", len(currency.ExchangeRates), rows)
	if row := slices.IndexFunc(currency.ExchangeRates, func(x float64) bool { return !(x > 0) || math.IsInf(x, 1) }); row >= 0 {
		faults.Add(fault.Setting(key, "it is %g on %s; give prices above 0", currency.ExchangeRates[row], c.rowName(row)))
	}
}

func (c *Config) validateBonds(faults *fault.List, k int, names map[string]bool) {
	if k > 0 {
		name := cashName(c.Currencies[k].Name)
		faults.Require(!names[name], "foreign", "a bond is called %q, as this currency's cash account is; rename the bond", name)
		names[name] = true
	}
	for i, b := range c.Currencies[k].Bonds {
		key := fmt.Sprint(c.key(k), "bonds.", i)
		faults.Require(b.Name != "" && !names[b.Name], key+".name", "the name %q is empty or taken; give each bond its own", b.Name)
		names[b.Name] = true
		faults.Require(increasing(b.Times) && len(b.Amounts) == len(b.Times) && slices.Min(b.Amounts) >= 0 && !math.IsInf(slices.Max(b.Amounts), 1),
			key, "its payments are not in order after today, or are negative; give an amount of 0 or more for each time")
	}
}

// increasing reports whether there are some times, which rise from above 0 and are finite.
func increasing(times []float64) bool {
	last := 0.0
	for _, t := range times {
		if !(t > last) {
			return false
		}
		last = t
	}
	return last > 0 && !math.IsInf(last, 1)
}
