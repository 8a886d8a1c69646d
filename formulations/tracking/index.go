package tracking

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/internal/assets"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// indexValues returns the index at each node, starting from 1.
func indexValues(p *portfolio.Program, weights map[string]float64) ([]float64, error) {
	t := p.Tree()
	column := slices.Index(t.Factors(), "index")
	var values []float64
	switch {
	case len(weights) > 0:
		units, cash, err := indexUnits(p, weights)
		if err != nil {
			return nil, err
		}
		if column >= 0 {
			p.Warnings = append(p.Warnings, "The tree has an index column, which is ignored because the case gives index weights.")
		}
		values = buyAndHold(t, units, cash)
	case column >= 0:
		for node := range t.Len() {
			values = append(values, t.FactorValues(node)[column]/t.FactorValues(0)[column])
		}
	default:
		return nil, fault.Setting("index", "there is no index; give index.weights, or a tree with an index column")
	}
	for node, value := range values {
		switch {
		case value > 0 && !math.IsInf(value, 1):
		case t.Probability(node) == 0:
			values[node] = 1 // any will do where the node is never reached
		default:
			return nil, fault.Setting("index", "the index is not above 0 at node %d, so a loss cannot be a share of it; give it a positive value at every node", node)
		}
	}
	return values, nil
}

// indexUnits returns the units of each asset that 1 invested in the index buys, and the cash that it keeps.
func indexUnits(p *portfolio.Program, weights map[string]float64) (units []float64, cash float64, err error) {
	var faults fault.List
	prices := p.Tree().Prices(0)
	units, total := make([]float64, len(prices)), 0.0
	for _, name := range slices.Sorted(maps.Keys(weights)) {
		key, weight := "index.weights."+name, weights[name]
		total += weight
		faults.Require(weight >= 0, key, "found %g; give 0 or more", weight)
		i, err := p.Asset(key, name)
		if err != nil && name == "cash" {
			cash = weight
		} else if faults.Add(err); err == nil && weight > 0 {
			if p.Tree().IsSwap(i) {
				faults.Add(assets.Swap(key, name))
				continue
			}
			faults.Require(prices[i] > 0, key, "its price today is 0; take it out of the index")
			units[i] = weight / prices[i]
		}
	}
	faults.Require(math.Abs(total-1) <= assets.WeightRounding, "index.weights", "they sum to %.4g%%; give shares that sum to 100%%", 100*total)
	floats.Scale(1/total, units)
	return units, cash / total, faults.Err()
}

func buyAndHold(t *tree.Tree, units []float64, kept float64) []float64 {
	values, cash := make([]float64, t.Len()), make([]float64, t.Len())
	values[0], cash[0] = 1, kept
	for node := 1; node < t.Len(); node++ {
		cash[node] = t.CashGrowth(node)*cash[t.Parent(node)] + floats.Dot(t.Flows(node), units)
		values[node] = cash[node] + floats.Dot(t.Prices(node), units)
	}
	return values
}
