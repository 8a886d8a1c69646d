package tree

import (
	"context"
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

const (
	// chunkNodes is about how many children a goroutine takes on at a time.
	chunkNodes = 512
	// blockDraws is the fewest economic draws in a block. A wider family is
	// drawn, and matched, in independent blocks, so that all cores can work on it.
	blockDraws = 4096
)

// builder is a tree being generated, one stage after another.
type builder struct {
	Generator
	valued *valued
	layout Layout
	data   Data
	// parents is the stage last finished, and children the one being drawn.
	parents, children stageState
	// likelihood is the weight of each path of a [Generator.Sample], and otherwise nil.
	likelihood []float64
}

// stageState is what a stage hands on to the next.
type stageState struct {
	first, size int
	state       []float64
	// price is the process's own price of each asset at each node, where
	// matching has made that differ from the tree's.
	price []float64
}

// grow draws a tree from a root that start fills in, or from today's if that is nil.
func (g Generator) grow(ctx context.Context, rootTime float64, start func(root *Node), likelihood []float64) (*Tree, error) {
	valued, err := g.Valuation.on(g.Process)
	if err != nil {
		return nil, err
	}
	if g.Process = valued.process; start == nil {
		start = g.Process.Start
	}
	w := &builder{Generator: g, valued: valued, layout: g.Process.Layout(), likelihood: likelihood}
	w.allocate(rootTime)
	w.children = w.newStageState(0, 1, false)
	root := w.node(&w.children, 0)
	start(&root)
	w.data.Parent[0], w.data.Probability[0], w.data.CashGrowth[0] = -1, 1, 1
	copy(w.children.price, root.Price)

	var states []float64
	for step := 0; ; step++ {
		if g.KeepStates {
			states = append(states, w.children.state...)
		}
		if step == len(g.Dates) {
			break
		}
		if err := w.growStage(ctx, step); err != nil {
			return nil, err
		}
	}
	if likelihood != nil {
		w.weighPaths()
	}
	valued.record(&w.data)
	t, err := New(w.data)
	if err != nil {
		return nil, fmt.Errorf("the generator's settings give an impossible scenario, so check its volatilities and dates: %w", err)
	}
	t.state = states
	return t, nil
}

func (w *builder) allocate(rootTime float64) {
	nodes, width := 1, 1
	for step := range w.Dates {
		width *= w.branching(step).Children()
		nodes += width
	}
	assets, factors := len(w.layout.Assets), w.valued.factors(w.layout.Factors)
	w.data = Data{
		Assets: w.layout.Assets, Factors: factors, Times: append([]float64{rootTime}, w.Dates...),
		Parent: memory.Make[int32](nodes), Probability: memory.Make[float64](nodes), CashGrowth: memory.Make[float64](nodes),
		Price: memory.Make[float64](nodes * assets), Flow: memory.Make[float64](nodes * assets),
		Factor: memory.Make[float64](nodes * len(factors)),
	}
}

func (w *builder) matched() bool { return !w.Plain && w.Paths == 0 }

func (w *builder) newStageState(first, size int, leaves bool) stageState {
	f := stageState{first: first, size: size}
	if !leaves || w.KeepStates {
		f.state = memory.Make[float64](size * w.layout.StateSize)
	}
	if !leaves && w.matched() {
		f.price = memory.Make[float64](size * len(w.layout.Assets))
	}
	return f
}

// node returns a view of the i-th node of a stage, without a state if the stage keeps none.
func (w *builder) node(f *stageState, i int) Node {
	assets := len(w.layout.Assets)
	n := Node{
		Price: line(w.data.Price, f.first+i, assets), Flow: line(w.data.Flow, f.first+i, assets),
		Factor: slices.Clip(line(w.data.Factor, f.first+i, len(w.data.Factors))[:len(w.layout.Factors)]),
	}
	if f.state != nil {
		n.State = line(f.state, i, w.layout.StateSize)
	}
	return n
}

func (w *builder) growStage(ctx context.Context, step int) error {
	b := w.branching(step)
	w.parents = w.children
	w.children = w.newStageState(w.parents.first+w.parents.size, w.parents.size*b.Children(), step == len(w.Dates)-1)
	blocks := max(b.Economic/blockDraws, 1)
	if w.Paths > 0 {
		blocks = b.Economic
	}
	workers := make([]*worker, parallel.Workers(w.Threads))
	chunk := max(chunkNodes*blocks/b.Children(), 1)
	return parallel.Chunks(ctx, w.Threads, w.parents.size*blocks, chunk, func(id, from, to int) error {
		if workers[id] == nil {
			stepper, err := w.Process.Stepper(w.data.Times[step], w.data.Times[step+1])
			if err != nil {
				return err
			}
			workers[id] = &worker{builder: w, stepper: stepper, draws: newDraws(), matcher: newMatcher(w.layout)}
		}
		for family := from; family < to; family++ {
			workers[id].drawBlock(step, family, blocks)
		}
		return nil
	})
}

// worker draws families on one goroutine.
type worker struct {
	*builder
	stepper     Stepper
	draws       *Draws
	parent      Node
	family      []Node
	spareStates []float64
	matcher     matcher
	liabilities liabilityMatcher
}

// drawBlock draws one of the blocks into which each parent's children divide.
func (w *worker) drawBlock(step, family, blocks int) {
	whole := w.branching(step)
	parent, block := family/blocks, family%blocks
	from, to := block*whole.Economic/blocks, (block+1)*whole.Economic/blocks
	first := parent*whole.Children() + from*whole.Credit

	d := w.draws
	d.branching, d.matched, d.mirrored = Branching{to - from, whole.Credit}, w.matched(), w.Antithetic && family%2 == 1
	if w.likelihood != nil {
		d.likelihood, d.rareChance = &w.likelihood[family], w.rareChance(step)
		reseed(&d.ownPCG, ^w.Seed, step, family)
	}
	if d.mirrored {
		family--
	}
	reseed(&d.pcg, w.Seed, step, family)

	w.parent = w.node(&w.parents, parent)
	w.prepareFamily(first, d.branching.Children())
	if w.matched() {
		w.branchMatched(parent, first)
	} else {
		w.stepper.Branch(d, &w.parent, w.family)
	}

	share := float64(to-from) / float64(whole.Economic)
	for i := range w.family {
		node := w.children.first + first + i
		w.data.Parent[node] = int32(w.parents.first + parent)
		w.data.Probability[node], w.data.CashGrowth[node] = share*w.family[i].Probability, w.family[i].CashGrowth
	}
}

func (w *worker) prepareFamily(first, size int) {
	w.family = slices.Grow(w.family[:0], size)[:size]
	if w.children.state == nil {
		w.spareStates = append(w.spareStates[:0], make([]float64, size*w.layout.StateSize)...)
	}
	for i := range w.family {
		child := &w.family[i]
		*child = w.node(&w.children, first+i)
		child.Probability, child.CashGrowth = 1/float64(size), 1
		if child.State == nil {
			child.State = line(w.spareStates, i, w.layout.StateSize)
		}
	}
}

// branchMatched lets the stepper work in its own prices, and then matches the family.
func (w *worker) branchMatched(parent, first int) {
	assets := len(w.layout.Assets)
	treePrice := w.parent.Price
	w.parent.Price = line(w.parents.price, parent, assets)
	w.stepper.Branch(w.draws, &w.parent, w.family)
	if w.children.price != nil {
		for i := range w.family {
			copy(line(w.children.price, first+i, assets), w.family[i].Price)
		}
	}
	expecter, ok := w.stepper.(Expecter)
	if !ok {
		return
	}
	if w.valued.carried {
		w.liabilities.hedge = w.valued.hedge()
		w.liabilities.remember(w.family)
	}
	w.matcher.match(expecter, &w.parent, treePrice, w.family)
	if w.valued.carried {
		w.liabilities.match(w.parent.Price, treePrice, &w.matcher.model, w.family)
	}
}
