// Package tree holds a scenario tree of asset prices in flat arrays, reads and
// writes the tree file, and samples any [Process] into a tree.
//
// Nodes are numbered stage by stage from the root, 0, and the children of a
// node are consecutive. All nodes of a stage share a time, and all leaves lie
// in the last stage.
package tree

import (
	"math"
	"slices"
)

// Asset describes something that can be held. Only the name is required.
type Asset struct {
	Name string
	// Issuer, Rating and Sector are as of today.
	Issuer, Rating, Sector string
	// Maturity is in years from today, and 0 for an asset that has none.
	Maturity float64
}

// Data is the content of a tree, with the nodes in stage order.
type Data struct {
	Assets []Asset
	// Factors names further figures kept for each node. Models read the ones
	// named "liability" and "index"; the others only explain a scenario.
	Factors []string
	// Times holds the time of each stage, in years.
	Times []float64
	// Parent is -1 at the root, and never decreases from one node to the next.
	Parent []int32
	// Probability is given the parent.
	Probability []float64
	// CashGrowth is what 1 of cash held at the parent has become.
	CashGrowth []float64
	// Price is after the cash flow, and 0 once an asset has matured or defaulted; only
	// that of a swap (see [Tree.IsSwap]) may be below 0. Flow is paid on a unit held since the parent. Both hold all
	// the assets of node 0, then those of node 1, and so on; Factor likewise.
	Price, Flow, Factor []float64
}

// Tree is a valid scenario tree. It never changes, and the slices that its
// methods return must not be changed either.
type Tree struct {
	data       Data
	stageStart []int
	firstChild []int32
	absolute   []float64
	// state is each node's state of the process, if its generator kept that.
	state    []float64
	warnings []string
	// size is laid out like the prices, and notional has each asset's factor of that name, or -1. Both are nil without swaps.
	size     []float64
	notional []int
}

// New checks d and returns it as a tree, which keeps the slices.
func New(d Data) (*Tree, error) {
	if err := d.validateShape(); err != nil {
		return nil, err
	}
	t := link(d)
	if err := t.validateNodes(); err != nil {
		return nil, err
	}
	return t, nil
}

// link derives the stages, children and unconditional probabilities.
func link(d Data) *Tree {
	n := len(d.Parent)
	t := &Tree{data: d, stageStart: []int{0, 1}, firstChild: make([]int32, n+1), absolute: make([]float64, n)}
	t.firstChild[0], t.absolute[0] = 1, 1
	for node := 1; node < n; node++ {
		t.firstChild[d.Parent[node]+1]++
		t.absolute[node] = t.absolute[d.Parent[node]] * d.Probability[node]
	}
	for node := range n {
		t.firstChild[node+1] += t.firstChild[node]
	}
	for end := 1; end < n; {
		end = int(t.firstChild[end])
		t.stageStart = append(t.stageStart, end)
	}
	t.findSwaps()
	return t
}

// Assets returns the assets, in the order of [Tree.Prices].
func (t *Tree) Assets() []Asset { return t.data.Assets }

// AssetIndex returns the place of the named asset, or -1.
func (t *Tree) AssetIndex(name string) int {
	return slices.IndexFunc(t.data.Assets, func(a Asset) bool { return a.Name == name })
}

// Factors returns the names of the factors, in the order of [Tree.FactorValues].
func (t *Tree) Factors() []string { return t.data.Factors }

// Times returns the time of each stage, the root's first.
func (t *Tree) Times() []float64 { return t.data.Times }

// Len returns the number of nodes.
func (t *Tree) Len() int { return len(t.data.Parent) }

// Horizon returns the number of the last stage.
func (t *Tree) Horizon() int { return len(t.data.Times) - 1 }

// Scenarios returns the number of leaves.
func (t *Tree) Scenarios() int { return t.Len() - t.stageStart[t.Horizon()] }

// Stage returns the nodes of a stage: first, and those after it up to but not including end.
func (t *Tree) Stage(stage int) (first, end int) { return t.stageStart[stage], t.stageStart[stage+1] }

// StageOf returns the stage of a node.
func (t *Tree) StageOf(node int) int {
	stage, _ := slices.BinarySearch(t.stageStart, node+1)
	return stage - 1
}

// StageAt returns the stage nearest to a time, and whether it lies at that
// time. Half a day's difference is allowed, as files round their times.
func (t *Tree) StageAt(time float64) (stage int, ok bool) {
	const halfDay = 0.5 / 365
	times := t.data.Times
	for s := range times {
		if math.Abs(times[s]-time) < math.Abs(times[stage]-time) {
			stage = s
		}
	}
	return stage, math.Abs(times[stage]-time) < halfDay
}

// Parent returns a node's parent, or -1 at the root.
func (t *Tree) Parent(node int) int { return int(t.data.Parent[node]) }

// Children returns a node's children: first, and those after it up to but not including end.
func (t *Tree) Children(node int) (first, end int) {
	return int(t.firstChild[node]), int(t.firstChild[node+1])
}

// Descendants returns the nodes of a stage that follow from a node, as [Tree.Children] does.
func (t *Tree) Descendants(node, stage int) (first, end int) {
	first, end = node, node+1
	for range stage - t.StageOf(node) {
		first, end = int(t.firstChild[first]), int(t.firstChild[end])
	}
	return first, end
}

// Probabilities returns the unconditional probabilities of the nodes of a stage.
func (t *Tree) Probabilities(stage int) []float64 {
	return t.absolute[t.stageStart[stage]:t.stageStart[stage+1]]
}

// Probability returns a node's unconditional probability.
func (t *Tree) Probability(node int) float64 { return t.absolute[node] }

// Conditional returns a node's probability given its parent.
func (t *Tree) Conditional(node int) float64 { return t.data.Probability[node] }

// Skeleton returns every node's parent and unconditional probability.
func (t *Tree) Skeleton() (parent []int32, probability []float64) { return t.data.Parent, t.absolute }

// CashGrowth returns what 1 of cash held at the parent has become at a node.
func (t *Tree) CashGrowth(node int) float64 { return t.data.CashGrowth[node] }

// Prices returns each asset's price at a node, after its cash flow.
func (t *Tree) Prices(node int) []float64 { return line(t.data.Price, node, len(t.data.Assets)) }

// Flows returns what a unit of each asset, held since the parent, pays at a node.
func (t *Tree) Flows(node int) []float64 { return line(t.data.Flow, node, len(t.data.Assets)) }

// FactorValues returns each factor's value at a node.
func (t *Tree) FactorValues(node int) []float64 {
	return line(t.data.Factor, node, len(t.data.Factors))
}

func line(flat []float64, i, width int) []float64 { return flat[i*width : (i+1)*width : (i+1)*width] }
