package policy

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// use is what some paths are for. Those of different uses are independent.
type use uint64

const (
	fitting use = iota
	tuning
	checking
	// rechecking takes the place of checking once those paths have been used to mend a rule.
	rechecking
	// everything is for a rule that was not fitted here.
	everything
)

// source supplies paths in blocks, each the same whatever is drawn before it.
type source interface {
	// block returns the program that holds a block's paths, and their leaves.
	block(ctx context.Context, u use, number, size int) (*portfolio.Program, []int, error)
	// available returns how many different paths there are for a use, up to the number wanted.
	available(u use, wanted int) int
}

// generated is an endless supply.
type generated struct {
	generator tree.Generator
	program   func(*tree.Tree) (*portfolio.Program, error)
}

func (g *generated) block(ctx context.Context, u use, number, size int) (*portfolio.Program, []int, error) {
	t, err := g.generator.Sample(ctx, size, uint64(u)<<32+uint64(number))
	if err != nil {
		return nil, nil, err
	}
	program, err := g.program(t)
	return program, leavesOf(t), err
}

func (*generated) available(_ use, wanted int) int { return wanted }

func leavesOf(t *tree.Tree) []int {
	leaves := make([]int, 0, t.Scenarios())
	for leaf, end := t.Stage(t.Horizon()); leaf < end; leaf++ {
		leaves = append(leaves, leaf)
	}
	return leaves
}

// fewestPaths is the least that a fixed set must have, so that a quarter of them can show anything.
const fewestPaths = 100

// fixed is a set of paths, divided at random: half to fit on, and a quarter each to tune and to check on.
type fixed struct {
	program *portfolio.Program
	leaves  map[use][]int
}

func divide(program *portfolio.Program) *fixed {
	// Neighbours stay together, since they may be an antithetic pair.
	pairs := slices.Collect(slices.Chunk(leavesOf(program.Tree()), 2))
	whole := pairs[:program.Tree().Scenarios()/2]
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(whole), func(i, j int) { whole[i], whole[j] = whole[j], whole[i] })
	half, threeQuarters := len(pairs)/2, 3*len(pairs)/4
	return &fixed{program, map[use][]int{
		fitting: slices.Concat(pairs[:half]...), tuning: slices.Concat(pairs[half:threeQuarters]...),
		checking: slices.Concat(pairs[threeQuarters:]...), everything: leavesOf(program.Tree()),
	}}
}

// requirePaths refuses a tree that cannot be divided into independent parts.
func requirePaths(t *tree.Tree) error {
	if first := len(t.Probabilities(1)); first < t.Scenarios() {
		return fault.Setting("policy", "a policy is checked on paths that share nothing with those it was fitted on, and this tree branches again after its first date; give a file of paths that branch only today, or a generator, or remove policy")
	}
	likely := 0
	for _, probability := range t.Probabilities(1) {
		if probability > 0 {
			likely++
		}
	}
	if likely < fewestPaths || likely < t.Scenarios()/2 {
		return fault.Setting("policy", "the file has %d paths with a probability above 0, of %d, too few to fit a rule on some and check it on the others; give at least %d, and thousands if you can", likely, t.Scenarios(), fewestPaths)
	}
	return nil
}

// block goes round and round the paths for fitting, and once through the others.
func (f *fixed) block(_ context.Context, u use, number, size int) (*portfolio.Program, []int, error) {
	all := f.leaves[u]
	if u != fitting {
		return f.program, all[number*size : min((number+1)*size, len(all))], nil
	}
	leaves := make([]int, min(size, len(all)))
	for i := range leaves {
		leaves[i] = all[(number*len(leaves)+i)%len(all)]
	}
	return f.program, leaves, nil
}

func (f *fixed) available(u use, wanted int) int {
	if u == fitting {
		return min(wanted, len(f.leaves[u]))
	}
	return len(f.leaves[u])
}
