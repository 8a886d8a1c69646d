package guarantee

import (
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// weightTolerance is how far the weights of a strategy may sum from 1.
const weightTolerance = 1e-9

// Strategy says what the invested premium buys. The fixed units and the hedges
// are paid for first, and the weights divide the rest.
type Strategy struct {
	Name string
	// Weights are fractions that sum to 1.
	Weights []Amount
	// Units are bought whatever the weights, such as one swaption.
	Units []Amount
	// Hedges are bought in step with an asset that has a weight, such as a put for each share.
	Hedges []Hedge
}

// Amount is a weight or a number of units of an asset.
type Amount struct {
	Asset string
	Value float64
}

// Hedge is Ratio units of Asset for each unit of Of that the weights buy.
type Hedge struct {
	Asset, Of string
	Ratio     float64
}

// Buy returns the units of each asset that a strategy holds.
func (m *Market) Buy(s Strategy) ([]float64, error) {
	var faults fault.List
	weighted := m.unitsByWeight(&faults, s.Weights)
	// scaled is what is bought, hedges included, for each 1 that the weights divide.
	scaled := append([]float64(nil), weighted...)
	for _, h := range s.Hedges {
		key := "hedges." + h.Asset
		asset, ok := m.findToBuy(&faults, key, Amount{h.Asset, h.Ratio})
		if of, found := m.find(&faults, key+".of", h.Of); ok && found {
			scaled[asset] += h.Ratio * weighted[of]
		}
	}
	units := make([]float64, len(m.names))
	for _, u := range s.Units {
		if asset, ok := m.findToBuy(&faults, "units."+u.Asset, u); ok {
			units[asset] += u.Value
		}
	}
	invested := m.settings.Invested()
	left := invested - m.cost(units)
	faults.Require(left >= 0, "units", "they cost %.6g, and only %.6g is invested; buy fewer", invested-left, invested)
	if err := faults.Err(); err != nil {
		return nil, err
	}
	divided := left / m.cost(scaled)
	for asset := range units {
		units[asset] += divided * scaled[asset]
	}
	return units, nil
}

// unitsByWeight returns what the weights buy with 1 of money.
func (m *Market) unitsByWeight(faults *fault.List, weights []Amount) []float64 {
	units, total := make([]float64, len(m.names)), 0.0
	for _, w := range weights {
		total += w.Value
		if asset, ok := m.findToBuy(faults, "weights."+w.Asset, w); ok && w.Value > 0 {
			units[asset] += w.Value / m.prices[asset]
		}
	}
	faults.Require(math.Abs(total-1) <= weightTolerance, "weights", "they sum to %.6g%%; give weights that sum to 100%%, or write rest for one of them", 100*total)
	return units
}

func (m *Market) findToBuy(faults *fault.List, key string, a Amount) (asset int, ok bool) {
	asset, ok = m.find(faults, key, a.Asset)
	return asset, ok &&
		faults.Require(a.Value >= 0 && !math.IsInf(a.Value, 0), key, "found %g; give 0 or more, since nothing is sold short", a.Value) &&
		faults.Require(a.Value == 0 || m.prices[asset] > 0, key, "%s has no price today; give it one, or leave it out", a.Asset)
}

func (m *Market) cost(units []float64) float64 {
	cost := 0.0
	for asset, held := range units {
		cost += held * m.prices[asset]
	}
	return cost
}
