package tails

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/system/parallel"
	"github.com/recourse-alm/recourse/modeling"
)

// Reduced returns the relaxation in which each group is one row and one excess.
// These follow the problem's other rows and columns.
func (s *Screen) Reduced(ctx context.Context) (*modeling.Problem, error) {
	if err := s.average(ctx); err != nil {
		return nil, err
	}
	for g := range s.groups {
		if s.groups[g].whole != nil {
			s.groups[g].takeRemainder(&s.groups[g+1])
		}
	}
	p := s.p
	r := &modeling.Problem{
		Maximize: p.Maximize, Offset: p.Offset,
		Cost: pick(p.Cost, s.cols), ColLower: pick(p.ColLower, s.cols), ColUpper: pick(p.ColUpper, s.cols),
		RowLower: pick(p.RowLower, s.rows), RowUpper: pick(p.RowUpper, s.rows),
		Matrix: modeling.Sparse{Start: []int{0}},
	}
	a := &r.Matrix
	add := func(j int32, value float64) { a.Index, a.Value = append(a.Index, j), append(a.Value, value) }
	groupsOf := map[int32][]int{}
	for g, gr := range s.groups {
		groupsOf[gr.limit] = append(groupsOf[gr.limit], g)
		r.Cost, r.ColLower, r.ColUpper = append(r.Cost, 0), append(r.ColLower, 0), append(r.ColUpper, math.Inf(1))
	}
	for _, g := range groupsOf[objective] {
		r.Cost[len(s.cols)+g] = penaltySign(p, objective) * s.groups[g].weight
	}
	for _, i := range s.rows {
		index, value := p.Matrix.Line(int(i))
		for t, j := range index {
			if s.column[j] != none {
				add(s.column[j], value[t])
			}
		}
		for _, g := range groupsOf[i] {
			add(int32(len(s.cols)+g), penaltySign(p, i)*s.groups[g].weight)
		}
		a.Start = append(a.Start, len(a.Index))
	}
	for g, gr := range s.groups {
		a.Index, a.Value = append(a.Index, gr.index...), append(a.Value, gr.value...)
		add(int32(len(s.cols)+g), 1)
		a.Start = append(a.Start, len(a.Index))
		r.RowLower, r.RowUpper = append(r.RowLower, gr.bound), append(r.RowUpper, math.Inf(1))
	}
	return r, nil
}

func pick[T any](from []T, places []int32) []T {
	picked := make([]T, len(places))
	for t, i := range places {
		picked[t] = from[i]
	}
	return picked
}

// average computes the mean row of each new group.
func (s *Screen) average(ctx context.Context) error {
	type scratch struct {
		sums []float64
		met  []bool
	}
	workers := make([]scratch, parallel.Workers(s.threads))
	return parallel.Chunks(ctx, s.threads, len(s.groups), 1, func(worker, g, _ int) error {
		gr, w := &s.groups[g], &workers[worker]
		if gr.weight > 0 || gr.whole != nil {
			return nil
		}
		if w.sums == nil {
			w.sums, w.met = make([]float64, len(s.cols)), make([]bool, len(s.cols))
		}
		for _, member := range gr.members {
			o := &s.outcomes[member]
			share := o.weight / o.slope
			gr.weight, gr.bound = gr.weight+o.weight, gr.bound+share*o.bound
			gr.probability += s.probabilityOf(o.row)
			index, value := s.p.Matrix.Line(int(o.row))
			for t, j := range index {
				c := s.column[j]
				if c == none {
					continue
				}
				if !w.met[c] {
					w.met[c], gr.index = true, append(gr.index, c)
				}
				w.sums[c] += share * value[t]
			}
		}
		gr.bound /= gr.weight
		for _, c := range gr.index {
			gr.value = append(gr.value, w.sums[c]/gr.weight)
			w.sums[c], w.met[c] = 0, false
		}
		return nil
	})
}

func (s *Screen) probabilityOf(row int32) float64 {
	tree := s.p.Structure
	if tree == nil || tree.RowNode[row] < 0 || int(tree.RowNode[row]) >= len(tree.Probability) {
		return 0
	}
	return tree.Probability[tree.RowNode[row]]
}

// takeRemainder finds the mean of the heavier part of a group from that of the
// whole and of the lighter part, which spares a pass over most of the rows.
func (gr *group) takeRemainder(lighter *group) {
	const cancelled = 1e-12 // what rounding leaves of a term that only the lighter part has
	whole, taken := gr.whole, map[int32]float64{}
	for t, c := range lighter.index {
		taken[c] = lighter.weight * lighter.value[t]
	}
	gr.whole, gr.weight, gr.probability = nil, whole.weight-lighter.weight, max(whole.probability-lighter.probability, 0)
	gr.bound = (whole.weight*whole.bound - lighter.weight*lighter.bound) / gr.weight
	for t, c := range whole.index {
		if sum := whole.weight*whole.value[t] - taken[c]; math.Abs(sum) > cancelled*math.Abs(taken[c]) {
			gr.index, gr.value = append(gr.index, c), append(gr.value, sum/gr.weight)
		}
	}
}

// Tree returns the tree of the reduced problem, given that of the whole one: the
// nodes that still own something, and a new leaf for each group under the latest
// decision in it.
func (s *Screen) Tree(whole *modeling.Structure) *modeling.Structure {
	tree := &modeling.Structure{RowNode: pick(whole.RowNode, s.rows), ColNode: pick(whole.ColNode, s.cols)}
	numbers := map[int32]int32{modeling.Linking: modeling.Linking}
	has := func(n int32) bool { _, known := numbers[n]; return known }
	addNode := func(parent int32, probability float64) int32 {
		tree.Parent, tree.Probability = append(tree.Parent, parent), append(tree.Probability, probability)
		return int32(len(tree.Parent) - 1)
	}
	for _, tags := range [][]int32{tree.RowNode, tree.ColNode} {
		for t, node := range tags {
			var path []int32
			for n := node; !has(n); n = whole.Parent[n] {
				path = append(path, n)
			}
			for _, n := range slices.Backward(path) {
				numbers[n] = addNode(numbers[whole.Parent[n]], whole.Probability[n])
			}
			tags[t] = numbers[node]
		}
	}
	for _, gr := range s.groups {
		parent := int32(modeling.Linking)
		for _, c := range gr.index {
			parent = max(parent, tree.ColNode[c])
		}
		leaf := addNode(parent, min(gr.probability, 1))
		tree.RowNode, tree.ColNode = append(tree.RowNode, leaf), append(tree.ColNode, leaf)
	}
	return tree
}

// Multipliers shares out the reduced problem's duals, or its proof of
// infeasibility, among the rows of the whole one.
func (s *Screen) Multipliers(reduced []float64) []float64 {
	y := make([]float64, s.p.Rows())
	for t, i := range s.rows {
		y[i] = reduced[t]
	}
	for g, gr := range s.groups {
		for _, member := range gr.members {
			o := &s.outcomes[member]
			y[o.row] = reduced[len(s.rows)+g] * o.weight / (gr.weight * o.slope)
		}
	}
	return y
}
