package portfolio

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// Settings are today's portfolio and the rules of trading.
type Settings struct {
	Cash float64
	// Holdings are in units, by asset name.
	Holdings map[string]float64

	// RebalanceAll allows trading at every date, and RebalanceDates at some.
	// Trading is always allowed today.
	RebalanceAll   bool
	RebalanceDates []float64

	// Costs are fractions of the value bought or sold, by asset name or else by
	// rating. DefaultCost applies to the other assets.
	Costs       map[string]float64
	DefaultCost float64
	// BorrowLimit is how far cash may be below 0 after trading.
	BorrowLimit float64
	// TraderView makes each CVaR limit hold at every node of its previous date,
	// under conditional probabilities, rather than once over the whole tree.
	TraderView bool

	// Exclude names the assets, or ratings, that may not be held.
	Exclude        []string
	WeightLimits   []WeightLimit
	ExposureLimits []ExposureLimit
	TurnoverLimit  *TurnoverLimit
	// NotionalLimit is the most that the notionals of all swaps may come to, over wealth. Nil means 1.
	NotionalLimit *float64
	// Contributions, if set, lets a sponsor pay into the fund.
	Contributions *Contributions

	// These apply to today's decision only, and make the model a mixed-integer
	// one: money paid for each asset traded, the least value of an asset held,
	// and the most assets held. 0 switches each off.
	FixedCost, MinPosition float64
	MaxHoldings            int
}

// WeightLimit bounds the share of wealth in a group of assets, after trading at each
// node. Unlike the limits of packages allocation and guarantee, which bound one
// asset today, it can name a group.
type WeightLimit struct {
	By Grouping
	// Name picks one group. Without it, the limit holds for each group.
	Name string
	// Max is +Inf where there is no upper limit.
	Min, Max float64
	// Scope, if set, joins several groups into one or narrows the dates.
	Scope *WeightScope
}

// WeightScope is what a [WeightLimit] covers, beyond one group at all dates.
type WeightScope struct {
	// Names, if there are any, take the place of the limit's Name and make one group.
	// Among assets, "cash" is the cash account.
	Names []string
	// Dates are the trading dates at which the limit holds, with 0 for today; with none, all.
	Dates []float64
}

// ExposureLimit bounds the sum of each asset's value times a coefficient, over wealth, after each trading.
type ExposureLimit struct {
	Name string
	// Of holds the coefficients by asset name; "cash" is the cash account.
	Of map[string]float64
	// Duration, in place of Of, takes each asset's coefficient at a node from the tree's factor "duration:NAME".
	Duration bool
	// Min and Max are infinite where there is no limit.
	Min, Max float64
	// Dates are as in [WeightScope].
	Dates []float64
}

// TurnoverLimit bounds the value bought plus the value sold at a date, over the
// wealth on arrival plus any contribution.
type TurnoverLimit struct {
	Max float64
	// Dates are as in [WeightScope].
	Dates []float64
}

// Contributions are what a sponsor may pay into cash, before trading.
type Contributions struct {
	// Dates are as in [WeightScope].
	Dates []float64
	// Max is the most at one date, or +Inf.
	Max float64
}

// Grouping is an attribute by which assets are grouped, as it is today.
type Grouping string

// The groupings. An asset with no issuer is its own.
const (
	ByAsset  Grouping = "asset"
	ByIssuer Grouping = "issuer"
	ByRating Grouping = "rating"
	BySector Grouping = "sector"
)

func (g Grouping) of(a tree.Asset) string {
	switch {
	case g == ByRating:
		return a.Rating
	case g == BySector:
		return a.Sector
	case g == ByIssuer && a.Issuer != "":
		return a.Issuer
	}
	return a.Name
}

// Validate reports what is wrong with the settings, whatever the tree.
func (s Settings) Validate() error {
	var faults fault.List
	amount := func(key string, x float64) {
		faults.Require(x >= 0 && x < math.Inf(1), key, "found %g; give 0 or more", x)
	}
	cost := func(key string, x float64) {
		faults.Require(x >= 0 && x < 1, key, "found %g; give a fraction of the value traded, such as 10bp", x)
	}
	amount("borrow_limit", s.BorrowLimit)
	amount("fixed_cost", s.FixedCost)
	amount("min_position", s.MinPosition)
	amount("max_holdings", float64(s.MaxHoldings))
	cost("transaction_cost", s.DefaultCost)
	for _, name := range sortedKeys(s.Holdings) {
		amount("holdings."+name, s.Holdings[name])
	}
	for _, name := range sortedKeys(s.Costs) {
		cost("transaction_cost."+name, s.Costs[name])
	}
	for i, w := range s.WeightLimits {
		key := fmt.Sprint("weight_limits.", i)
		faults.Require(slices.Contains([]Grouping{ByAsset, ByIssuer, ByRating, BySector}, w.By), key, "it names no group; give one of asset, issuer, rating or sector")
		overdrawn := w.By == ByAsset && slices.Contains(w.names(), cashName) // only cash can be below 0
		faults.Require((w.Min >= 0 || overdrawn) && w.Min <= w.Max, key, "min is %g and max is %g; give 0 <= min <= max", w.Min, w.Max)
	}
	for i, e := range s.ExposureLimits {
		key := fmt.Sprint("exposure_limits.", i)
		faults.Require(e.Min <= e.Max && e.Min < math.Inf(1) && e.Max > math.Inf(-1), key, "min is %g and max is %g; give min <= max", e.Min, e.Max)
		faults.Require(e.Duration != (len(e.Of) > 0), key+".of", "it must give coefficients by asset, or be the word duration; give one of them")
		for _, name := range sortedKeys(e.Of) {
			faults.Require(math.Abs(e.Of[name]) < math.Inf(1), key+".of."+name, "found %g; give a number", e.Of[name])
		}
	}
	if s.NotionalLimit != nil {
		amount("notional_limit", *s.NotionalLimit)
	}
	if s.TurnoverLimit != nil {
		amount("turnover_limit", s.TurnoverLimit.Max)
	}
	if c := s.Contributions; c != nil {
		faults.Require(c.Max >= 0, "contributions.max", "found %g; give 0 or more", c.Max)
	}
	return faults.Err()
}

// names returns the groups that the limit joins, or none if it holds for each group.
func (w WeightLimit) names() []string {
	switch {
	case w.Scope != nil && len(w.Scope.Names) > 0:
		return w.Scope.Names
	case w.Name != "":
		return []string{w.Name}
	}
	return nil
}

// integerKeys lists the settings given that make the model a mixed-integer one.
func (s Settings) integerKeys() []string {
	var keys []string
	for i, value := range []float64{s.FixedCost, s.MinPosition, float64(s.MaxHoldings)} {
		if value > 0 {
			keys = append(keys, []string{"fixed_cost", "min_position", "max_holdings"}[i])
		}
	}
	return keys
}

func sortedKeys(m map[string]float64) []string { return slices.Sorted(maps.Keys(m)) }
