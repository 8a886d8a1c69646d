package tree

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Generator samples a process into a tree. The same settings give the same
// tree, whatever the number of threads.
type Generator struct {
	Process Process
	// Dates are the times of the stages after today, in years.
	Dates []float64
	// Branching has one entry for each date. In its place, Paths gives that
	// many independent paths, which branch at the root only.
	Branching []Branching
	Paths     int
	// Plain asks for a plain random sample, which paths always are. Otherwise
	// the tree is matched: at each node the shocks have the right moments (see
	// [Draws.Normals]), and every asset the expected price and cash flow that
	// an [Expecter] gives.
	Plain bool
	// Antithetic makes each odd-numbered path the mirror image of the one before it.
	Antithetic bool
	// Stresses are added to the scenarios of Process.
	Stresses []Stress
	// Valuation, if not nil, adds the liabilities or the assets' durations to the factors.
	Valuation *Valuation
	Seed      uint64
	// Threads is the most goroutines to use; 0 means one for each core.
	Threads int
	// KeepStates makes a tree that [Generator.Continue] can carry on from.
	KeepStates bool
}

// Stress is a scenario added by hand: one more child of the root, with the
// given probability, whose future follows a process of its own with the same layout.
type Stress struct {
	Probability float64
	Process     Process
}

// Validate reports what is wrong with the settings, including a tree too big for memory.
func (g Generator) Validate() error {
	var faults fault.List
	faults.Require(g.Process != nil, "", "there is no process to sample; name a generator")
	if faults.Require(len(g.Dates) > 0, "dates", "there are none; list the dates of the tree, such as [6m, 1y]") {
		faults.Add(validateTimes(append([]float64{0}, g.Dates...)))
	}
	if g.Paths != 0 {
		faults.Require(g.Paths > 0, "paths", "found %d; give a number above 0", g.Paths)
		faults.Require(g.Branching == nil, "paths", "paths and branching are both given; keep one")
		faults.Require(!g.Antithetic || g.Paths%2 == 0, "paths", "antithetic paths come in pairs, and %d is odd; give an even number", g.Paths)
	} else {
		faults.Require(len(g.Branching) == len(g.Dates), "branching", "there are %d entries for %d dates; give one for each date, or give paths", len(g.Branching), len(g.Dates))
		faults.Require(!g.Antithetic, "antithetic", "only paths can be antithetic; remove it, since a matched tree is already centred")
	}
	for i, b := range g.Branching {
		faults.Require(b.Economic > 0 && b.Credit > 0, fmt.Sprint("branching.", i), "a node would have no children; give 1 or more")
	}
	stressed := 0.0
	for _, s := range g.Stresses {
		stressed += s.Probability
		faults.Require(s.Probability > 0 && stressed < 1, "", "a scenario added by hand has probability %g; give each more than 0, and less than 1 together", s.Probability)
	}
	if err := faults.Err(); err != nil {
		return err
	}
	return g.requireRoom()
}

func (g Generator) requireRoom() error {
	valued, err := g.Valuation.on(g.Process)
	if err != nil {
		return err
	}
	layout := valued.process.Layout()
	nodes, width, widestParents := 1.0, 1.0, 1.0
	for step := range g.Dates {
		widestParents = width
		b := g.branching(step)
		width *= float64(b.Economic) * float64(b.Credit)
		nodes += width
	}
	// States and scales are held for two stages at a time.
	working := 2 * float64(layout.StateSize+len(layout.Assets)) * widestParents / nodes
	if g.KeepStates {
		working += float64(layout.StateSize)
	}
	key := "branching"
	if g.Paths > 0 {
		key = "paths"
	}
	return requireRoom(key, nodes, 2*len(layout.Assets)+len(valued.factors(layout.Factors))+int(working))
}

func (g Generator) branching(step int) Branching {
	switch {
	case g.Paths == 0:
		return g.Branching[step]
	case step == 0:
		return Branching{g.Paths, 1}
	}
	return Branching{1, 1}
}

// Generate returns the tree.
func (g Generator) Generate(ctx context.Context) (*Tree, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	t, err := g.grow(ctx, 0, nil, nil)
	if err != nil || len(g.Stresses) == 0 {
		return t, err
	}
	return g.addStresses(ctx, t)
}

// Continue returns the tree as it looks from a node of t, which was generated
// from the same process and valuation with KeepStates and plain sampling: the one path up to
// that node, and then a fresh future over the generator's Dates, which follow it.
func (g Generator) Continue(ctx context.Context, t *Tree, node int) (*Tree, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	valued, err := g.Valuation.on(g.Process)
	if err != nil {
		return nil, err
	}
	size := valued.process.Layout().StateSize
	if len(t.state) != t.Len()*size {
		return nil, errors.New("tree: cannot continue from a tree whose states were not kept")
	}
	future, err := g.grow(ctx, t.Times()[t.StageOf(node)], func(root *Node) {
		copy(root.State, line(t.state, node, size))
		copy(root.Price, t.Prices(node)) // the liabilities' own price is left at 0, which no process reads
		copy(root.Factor, t.FactorValues(node))
	}, nil)
	if err != nil {
		return nil, err
	}
	return splice(t, node, future)
}

// addStresses grafts a subtree for each stress on to the root of t.
func (g Generator) addStresses(ctx context.Context, t *Tree) (*Tree, error) {
	parts, weights := []*Tree{t}, []float64{1}
	for _, stress := range g.Stresses {
		sub := g
		sub.Process, sub.Stresses, sub.Paths, sub.Antithetic, sub.Plain = stress.Process, nil, 0, false, false
		sub.Branching = slices.Repeat([]Branching{{1, 1}}, len(g.Dates))
		if g.Paths == 0 {
			copy(sub.Branching[1:], g.Branching[1:])
		}
		part, err := sub.Generate(ctx)
		if err != nil {
			return nil, err
		}
		parts, weights = append(parts, part), append(weights, stress.Probability)
		weights[0] -= stress.Probability
	}
	return mix(parts, weights)
}
