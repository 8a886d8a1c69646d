package validate

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/tree"
)

var lone = tree.Branching{Economic: 1, Credit: 1}

// lookahead returns the generator of a re-solve at a stage, whose holdings are kept
// until another. It has the case's own sampling and branching, except that:
//
//   - the next step always branches, as the last one that did, since a lone child would hide its risk;
//   - while there are more nodes than allowed, the steps after the holding period
//     lose their branches, the last first, and then the others narrow, but not below ten.
func lookahead(g tree.Generator, stage, until, mostNodes int) tree.Generator {
	const narrowest = 10
	all := branchingOf(g)
	ahead := slices.Clone(all[stage:])
	for step := stage - 1; ahead[0] == lone && step >= 0; step-- {
		ahead[0] = all[step]
	}
	for step := stage + 1; ahead[0] == lone && step < len(all); step++ {
		ahead[0] = all[step]
	}
	tooBig := func() bool { nodes, _ := sizeOfTree(ahead); return nodes > mostNodes }
	for step := len(ahead) - 1; step >= until-stage && tooBig(); step-- {
		ahead[step] = lone
	}
	narrow(ahead, narrowest, tooBig)
	return tree.Generator{Process: g.Process, Valuation: g.Valuation, Dates: g.Dates[stage:], Branching: ahead, Plain: g.Plain || g.Paths > 0, Threads: 1}
}

// withAtMost returns a generator like g with no more than about so many scenarios.
func withAtMost(g tree.Generator, scenarios int) tree.Generator {
	if g.Paths > 0 {
		g.Paths = min(g.Paths, scenarios+scenarios%2) // antithetic paths come in pairs
		return g
	}
	g.Branching = slices.Clone(g.Branching)
	narrow(g.Branching, 2, func() bool { _, leaves := sizeOfTree(g.Branching); return leaves > scenarios })
	return g
}

func branchingOf(g tree.Generator) []tree.Branching {
	if g.Paths == 0 {
		return g.Branching
	}
	all := slices.Repeat([]tree.Branching{lone}, len(g.Dates))
	all[0].Economic = g.Paths
	return all
}

// sizeOfTree counts the nodes after the root, and the leaves.
func sizeOfTree(branching []tree.Branching) (nodes, leaves int) {
	leaves = 1
	for _, b := range branching {
		leaves *= b.Children()
		nodes += leaves
	}
	return nodes, leaves
}

// narrow takes a quarter off the widest step, for as long as the tree is too big and that leaves children enough.
func narrow(branching []tree.Branching, fewest int, tooBig func() bool) {
	for tooBig() {
		widest := slices.MaxFunc(branching, func(a, b tree.Branching) int { return a.Children() - b.Children() })
		narrower := widest
		if widest.Economic > widest.Credit {
			narrower.Economic = widest.Economic * 3 / 4
		} else {
			narrower.Credit = widest.Credit * 3 / 4
		}
		if narrower.Children() < fewest {
			return
		}
		branching[slices.Index(branching, widest)] = narrower
	}
}

// treeMaker puts together a tree whose nodes are made from those of another.
type treeMaker struct {
	tree.Data
	from *tree.Tree
}

// newTreeMaker starts with the root.
func newTreeMaker(from *tree.Tree) *treeMaker {
	m := &treeMaker{tree.Data{Assets: from.Assets(), Factors: from.Factors(), Times: from.Times()}, from}
	m.add(-1, 1, 0, []float64{1})
	return m
}

// add appends the weighted mean of the nodes from first on.
func (m *treeMaker) add(parent int, probability float64, first int, weights []float64) {
	t := m.from
	mean := func(of func(node int) []float64) []float64 {
		sum := make([]float64, len(of(first)))
		for i, weight := range weights {
			floats.AddScaled(sum, weight, of(first+i))
		}
		return sum
	}
	m.Parent, m.Probability = append(m.Parent, int32(parent)), append(m.Probability, probability)
	m.CashGrowth = append(m.CashGrowth, mean(func(node int) []float64 { return []float64{t.CashGrowth(node)} })...)
	m.Price, m.Flow, m.Factor = append(m.Price, mean(t.Prices)...), append(m.Flow, mean(t.Flows)...), append(m.Factor, mean(t.FactorValues)...)
}

// meanPath returns the one scenario in which everything takes its expected value.
func meanPath(t *tree.Tree) (*tree.Tree, error) {
	m := newTreeMaker(t)
	for stage := 1; stage <= t.Horizon(); stage++ {
		first, _ := t.Stage(stage)
		m.add(stage-1, 1, first, t.Probabilities(stage))
	}
	return tree.New(m.Data)
}

// instant is the time, in years, at which a tree reveals the future to one who has foresight.
const instant = 1e-9

// separatePaths returns a tree's scenarios as separate paths, so that all is known
// once the root is left. With foresight, the paths begin with a stage at an instant
// after today, at today's prices, so that today's trades too can be made knowing all.
func separatePaths(t *tree.Tree, foresight bool) (*tree.Tree, error) {
	m, firstStage := newTreeMaker(t), 1
	if foresight {
		m.Times, firstStage = slices.Insert(slices.Clone(t.Times()), 1, t.Times()[0]+instant), 0
	}
	var paths [][]int
	for leaf, end := t.Stage(t.Horizon()); leaf < end; leaf++ {
		paths = append(paths, ancestry(t, leaf))
	}
	liability := slices.Index(t.Factors(), "liability")
	for stage := firstStage; stage <= t.Horizon(); stage++ {
		for _, path := range paths {
			if stage == firstStage {
				m.add(0, t.Probability(path[t.Horizon()]), path[stage], []float64{1})
			} else {
				m.add(len(m.Parent)-len(paths), 1, path[stage], []float64{1})
			}
			if stage == 0 { // what falls due today must not fall due again
				clear(m.Flow[len(m.Flow)-len(m.Assets):])
				if liability >= 0 {
					m.Factor[len(m.Factor)-len(m.Factors)+liability] = 0
				}
			}
		}
	}
	return tree.New(m.Data)
}
