package guarantee

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// The limits on a grid, before and after combinations are left out.
const (
	maxCombinations = 5_000_000
	maxStrategies   = 10_000
)

// Grid is a family of strategies: every combination of some choices.
type Grid struct {
	// Name names a lone strategy. Those of a larger family are named for what
	// they hold, after this name if there is one.
	Name                   string
	Weights, Units, Hedges []Axis
}

// Axis is the values to try for one weight, number of units or hedge ratio.
type Axis struct {
	Asset  string
	Values []float64
	// Rest stands in place of Values for the one weight that takes what the others leave.
	Rest bool
	// Of is the asset that a hedge follows.
	Of string
}

// Strategies lists the combinations, with the first weight changing slowest and
// the last hedge fastest. It leaves out those whose weights do not sum to 1,
// and those that repeat an earlier one, as a hedge of nothing does.
func (g Grid) Strategies() ([]Strategy, error) {
	axes := slices.Concat(g.Weights, g.Units, g.Hedges)
	if err := g.validate(axes); err != nil {
		return nil, err
	}
	var all []Strategy
	seen := map[string]bool{}
	for choice, more := make([]int, len(axes)), true; more; more = nextChoice(choice, axes) {
		values := make([]float64, len(axes))
		for i, axis := range axes {
			if !axis.Rest {
				values[i] = axis.Values[choice[i]]
			}
		}
		if s, ok := g.strategy(values); ok && !seen[s.Name] {
			all, seen[s.Name] = append(all, s), true
		}
		if len(all) > maxStrategies {
			return nil, fault.Errorf("the grid has over %d strategies; take coarser steps, or let optimise find the mix", maxStrategies)
		}
	}
	switch {
	case len(all) == 0:
		return nil, fault.Setting("weights", "they never sum to 100%%; correct them, or write rest for one of them")
	case len(all) == 1:
		all[0].Name = cmp.Or(g.Name, all[0].Name)
	case g.Name != "":
		for i := range all {
			all[i].Name = g.Name + ": " + all[i].Name
		}
	}
	return all, nil
}

func (g Grid) validate(axes []Axis) error {
	var faults fault.List
	combinations, rests := 1.0, 0
	for i, axis := range axes {
		if axis.Rest {
			rests++
			faults.Require(i < len(g.Weights) && rests == 1, "weights", "%s cannot take the rest; write rest for one weight only", axis.Asset)
			continue
		}
		faults.Require(len(axis.Values) > 0 && slices.Min(axis.Values) >= 0, "", "%s has no value, or one below 0; give one or more, none negative", axis.Asset)
		combinations *= float64(len(axis.Values))
	}
	for _, h := range g.Hedges {
		weighted := slices.ContainsFunc(g.Weights, func(w Axis) bool { return w.Asset == h.Of })
		faults.Require(weighted, "hedges."+h.Asset, "it follows %q, which has no weight here; name one of the weights", h.Of)
	}
	faults.Require(combinations <= maxCombinations, "", "the grid has %.3g combinations, and the limit is %d; take coarser steps", combinations, maxCombinations)
	return faults.Err()
}

// nextChoice steps to the next combination, and reports false after the last.
func nextChoice(choice []int, axes []Axis) bool {
	for i := len(choice) - 1; i >= 0; i-- {
		if choice[i]++; choice[i] < len(axes[i].Values) {
			return true
		}
		choice[i] = 0
	}
	return false
}

// strategy returns the strategy with a value on each axis, leaving out those that
// are 0, and whether its weights sum to 1.
func (g Grid) strategy(values []float64) (s Strategy, ok bool) {
	weights, units, ratios := values[:len(g.Weights)], values[len(g.Weights):], values[len(g.Weights)+len(g.Units):]
	rest := 1.0
	for _, w := range weights {
		rest -= w
	}
	if i := slices.IndexFunc(g.Weights, func(a Axis) bool { return a.Rest }); i >= 0 && rest > weightTolerance {
		weights[i], rest = rest, 0
	}
	if math.Abs(rest) > weightTolerance {
		return s, false
	}
	s.Weights, s.Units = amounts(g.Weights, weights), amounts(g.Units, units)
	for i, h := range g.Hedges {
		if ratios[i] > 0 && slices.ContainsFunc(s.Weights, func(w Amount) bool { return w.Asset == h.Of }) {
			s.Hedges = append(s.Hedges, Hedge{h.Asset, h.Of, ratios[i]})
		}
	}
	s.Name = g.describe(s)
	return s, true
}

func amounts(axes []Axis, values []float64) []Amount {
	var all []Amount
	for i, axis := range axes {
		if values[i] > 0 {
			all = append(all, Amount{axis.Asset, values[i]})
		}
	}
	return all
}

// describe returns a name such as "30% equity, 70% bond + put + 2 × swaption".
// A hedge says what it follows if the grid could also buy its asset in another way.
func (g Grid) describe(s Strategy) string {
	var weights []string
	for _, w := range s.Weights {
		weights = append(weights, fmt.Sprintf("%.8g%% %s", 100*w.Value, w.Asset))
	}
	parts := []string{strings.Join(weights, ", ")}
	add := func(count float64, asset string) {
		if count != 1 {
			asset = fmt.Sprintf("%.8g × %s", count, asset)
		}
		parts = append(parts, asset)
	}
	for _, h := range s.Hedges {
		asset := h.Asset
		if slices.ContainsFunc(slices.Concat(g.Units, g.Hedges), func(a Axis) bool { return a.Asset == h.Asset && a.Of != h.Of }) {
			asset += " per " + h.Of
		}
		add(h.Ratio, asset)
	}
	for _, u := range s.Units {
		add(u.Value, u.Asset)
	}
	return strings.Join(parts, " + ")
}
