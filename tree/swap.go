package tree

import (
	"math"
	"slices"
	"strings"
)

// notionalFactor starts the name of the factor that makes an asset a swap.
const notionalFactor = "notional:"

// parRounding is the share of its notional within which a swap's value is the rounding of two equal legs.
const parRounding = 1e-12

func (t *Tree) findSwaps() {
	d := &t.data
	for column, factor := range d.Factors {
		name, named := strings.CutPrefix(factor, notionalFactor)
		if !named {
			continue
		}
		asset := t.AssetIndex(name)
		if asset < 0 {
			continue
		}
		if t.notional == nil {
			t.notional, t.size = slices.Repeat([]int{-1}, len(d.Assets)), slices.Clone(d.Price)
		}
		t.notional[asset] = column
		for node := range t.Len() {
			at := node*len(d.Assets) + asset
			t.size[at] = t.FactorValues(node)[column]
			// Solvers take a row exactly, so under a floor of 100% on cash any price above 0 forbids the swap.
			if d.Price[at] != 0 && math.Abs(d.Price[at]) <= parRounding*t.size[at] {
				d.Price[at] = 0
			}
		}
	}
}

// IsSwap reports whether the tree has the factor "notional:NAME" for an asset: the notional
// of one unit at each node, which is 0 once the swap has ended.
func (t *Tree) IsSwap(asset int) bool { return t.notional != nil && t.notional[asset] >= 0 }

// Sizes returns what a unit of each asset counts for at a node, in limits and in trading
// costs: its price, or for a swap its notional. An asset of size 0 cannot be traded.
func (t *Tree) Sizes(node int) []float64 {
	if t.size == nil {
		return t.Prices(node)
	}
	return line(t.size, node, len(t.data.Assets))
}

func (t *Tree) validateSwap(node, asset int) error {
	name, price, notional := t.data.Assets[asset].Name, t.Prices(node)[asset], t.Sizes(node)[asset]
	switch {
	case !finite(price):
		return faultAt(node, "price:"+name, "found %g; give the swap's value", price)
	case !(notional >= 0):
		return faultAt(node, notionalFactor+name, "found %g; give a notional of 0 or more, and make the other side of the swap an asset of its own", notional)
	case notional == 0 && price != 0:
		return faultAt(node, "price:"+name, "found %g for a swap whose notional is 0; give 0 once it has ended", price)
	}
	return nil
}
