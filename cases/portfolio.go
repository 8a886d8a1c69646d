package cases

import (
	"math"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree"
)

// Portfolio is a model that rebalances a portfolio along the tree: [*ALM] or [*Tracking].
type Portfolio interface {
	Model
	// Program returns the model on a tree.
	Program(t *tree.Tree) (*portfolio.Program, error)
	// With returns a copy of the model whose shared settings have been edited.
	With(edit func(*portfolio.Settings)) Portfolio
}

// readPortfolio reads the keys that the alm and tracking blocks share, but for the holdings, which wait for today's prices.
func readPortfolio(v settings.Value, c *Case) portfolio.Settings {
	s := portfolio.Settings{
		Cash:        v.Key("cash").Number(0),
		Exclude:     readNames(v.Key("exclude")),
		BorrowLimit: v.Key("borrow_limit").Number(0),
		TraderView:  v.Key("risk_view").Choice("regulator", "regulator", "trader") == "trader",
		FixedCost:   v.Key("fixed_cost").Number(0),
		MinPosition: v.Key("min_position").Number(0),
		MaxHoldings: v.Key("max_holdings").Int(0),
	}
	if most := v.Key("max_holdings"); most.Int(1) == 0 {
		most.Errorf("found 0; give 1 or more, or leave it out for no limit")
	}
	s.RebalanceAll, s.RebalanceDates = readRebalance(v.Key("rebalance"))
	s.DefaultCost, s.Costs = readCosts(v.Key("transaction_cost"))
	for _, row := range v.Key("weight_limits").Rows() {
		s.WeightLimits = append(s.WeightLimits, readWeightLimit(row))
	}
	for _, row := range v.Key("exposure_limits").Rows() {
		s.ExposureLimits = append(s.ExposureLimits, c.readExposureLimit(row))
	}
	s.NotionalLimit = readOptional(v.Key("notional_limit"), settings.Value.Ratio)
	c.askForDurations(s.ExposureLimits)
	s.TurnoverLimit = readTurnoverLimit(v.Key("turnover_limit"))
	c.readPolicy(v, &s)
	return s
}

func readRebalance(v settings.Value) (all bool, dates []float64) {
	if v.IsList() || v.IsScalar() && strings.ContainsAny(v.Text(""), "0123456789") {
		return false, readTimes(v)
	}
	word := strings.ToLower(v.Text("none"))
	if word != "none" && word != "all" {
		v.Errorf("found %q; give none, all, or a list of the tree's dates such as [6m, 12m]", word)
	}
	return word == "all", nil
}

func readCosts(v settings.Value) (fallback float64, byName map[string]float64) {
	if v.IsNumber() {
		return v.Rate(0), nil
	}
	byName = readByName(v, settings.Value.Rate)
	fallback = byName["default"]
	delete(byName, "default")
	return fallback, byName
}

// readCVaR reads a confidence and a limit. A limit needs its confidence stated;
// a risk that is only measured does not.
func readCVaR(v settings.Value, read func(settings.Value, float64) float64) (confidence, limit float64) {
	const usual = 0.95
	level := requiredIf(v.Key("cvar_limit").Exists(), v.Key("confidence"))
	return readConfidence(level, usual), read(v.Key("cvar_limit"), math.Inf(1))
}
