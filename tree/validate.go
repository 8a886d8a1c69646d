package tree

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/memory"
)

const (
	// probabilityTolerance is how far the probabilities of siblings may sum from 1.
	probabilityTolerance = 1e-9
	// maxNodes keeps node numbers, and the columns of a model on them, within 32 bits.
	maxNodes = 200_000_000
)

// nodeFault is a fault in one column of one node, which a reader can turn into a line and cell.
type nodeFault struct {
	node    int
	column  string
	message string
}

func (f *nodeFault) Error() string { return f.Unwrap().Error() }

func (f *nodeFault) Unwrap() error {
	return fault.Errorf("node %d, %s: %s", f.node, f.column, f.message)
}

func faultAt(node int, column, format string, args ...any) error {
	return &nodeFault{node, column, fmt.Sprintf(format, args...)}
}

// requireRoom refuses a tree that memory cannot hold, given the numbers kept for each node.
func requireRoom(key string, nodes float64, numbers int) error {
	const ownNumbers = 4 // parent, first child, both probabilities and cash growth
	bytes := nodes * float64(numbers+ownNumbers) * 8
	what := fmt.Sprintf("a tree of %.4g nodes", nodes)
	if err := memory.Require(bytes, key, what, "use fewer scenarios, dates or assets"); err != nil {
		return err
	}
	if nodes > maxNodes {
		return fault.Setting(key, "%s (%s) is beyond the limit of %d nodes; use fewer scenarios or dates", what, memory.Format(bytes), maxNodes)
	}
	return nil
}

func (d Data) validateShape() error {
	n := len(d.Parent)
	switch {
	case n < 2 || len(d.Times) < 2:
		return fault.Errorf("the tree has no node after today; give the root at least one child")
	case len(d.Probability) != n || len(d.CashGrowth) != n || len(d.Factor) != n*len(d.Factors) ||
		len(d.Price) != n*len(d.Assets) || len(d.Flow) != len(d.Price):
		return fault.Errorf("the tree's arrays do not all describe %d nodes", n)
	case d.Parent[0] != -1:
		return faultAt(0, "parent", "the first node has a parent; put the root first")
	}
	for node := 1; node < n; node++ {
		if p := d.Parent[node]; p < 0 || int(p) >= node || p < d.Parent[node-1] {
			return faultAt(node, "parent", "parent %d is out of order; list the nodes stage by stage, in the order of their parents", p)
		}
	}
	if err := validateTimes(d.Times); err != nil {
		return err
	}
	return validateAssets(d.Assets)
}

func validateTimes(times []float64) error {
	for s, time := range times {
		if !(time >= 0) || math.IsInf(time, 1) || s > 0 && time <= times[s-1] {
			return fault.Setting("dates", "time %g does not come after the one before it; list dates after today, in increasing order", time)
		}
	}
	return nil
}

func validateAssets(assets []Asset) error {
	if len(assets) == 0 {
		return fault.Errorf("the tree has no assets; give it at least one")
	}
	seen := map[string]bool{}
	for _, a := range assets {
		if a.Name == "" || seen[a.Name] {
			return fault.Errorf("the asset name %q is empty or used twice; give each asset a name of its own", a.Name)
		}
		seen[a.Name] = true
	}
	return nil
}

func (t *Tree) validateNodes() error {
	if stages := len(t.stageStart) - 1; stages != len(t.data.Times) {
		return fault.Errorf("the tree has %d stages and %d times; give one time for each stage", stages, len(t.data.Times))
	}
	firstLeaf, _ := t.Stage(t.Horizon())
	for node := range t.Len() {
		if err := t.validateValues(node); err != nil {
			return err
		}
	}
	for node := range firstLeaf {
		first, end := t.Children(node)
		if first == end {
			return faultAt(node, "node", "it has no children, but the horizon is at time %g; continue every scenario to the horizon", t.data.Times[t.Horizon()])
		}
		sum := 0.0
		for _, p := range t.data.Probability[first:end] {
			sum += p
		}
		if math.Abs(sum-1) > probabilityTolerance {
			return faultAt(first, "probability", "this node and its siblings have probabilities that sum to %.10g; give probabilities conditional on the parent, which sum to 1", sum)
		}
	}
	return nil
}

func (t *Tree) validateValues(node int) error {
	if p := t.Conditional(node); !(p >= 0 && p <= 1+probabilityTolerance) {
		return faultAt(node, "probability", "found %g; give a probability from 0 to 1", p)
	}
	if g := t.CashGrowth(node); !(g > 0) || !finite(g) {
		return faultAt(node, "cash_growth", "found %g; give what 1 of cash has become, such as 1.01", g)
	}
	flows := t.Flows(node)
	for i, price := range t.Prices(node) {
		if t.IsSwap(i) {
			if err := t.validateSwap(node, i); err != nil {
				return err
			}
		} else if !(price >= 0) || !finite(price) {
			return faultAt(node, "price:"+t.data.Assets[i].Name, "found %g; give a price of 0 or more", price)
		}
		if !finite(flows[i]) {
			return faultAt(node, "cashflow:"+t.data.Assets[i].Name, "found %g; give a finite amount", flows[i])
		}
	}
	for k, value := range t.FactorValues(node) {
		if !finite(value) {
			return faultAt(node, t.data.Factors[k], "found %g; give a finite number", value)
		}
	}
	return nil
}

func finite(x float64) bool { return x-x == 0 }
