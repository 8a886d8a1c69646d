package mip

import (
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// stagesOf returns the stage of the tree at which each of some columns is decided, or nil if there is no tree.
// A tag that names no node counts as the root, since the structure is only a hint.
func stagesOf(tree *modeling.Structure, columns []int32) []int {
	if tree == nil {
		return nil
	}
	ofNode, stages := make([]int, len(tree.Parent)), make([]int, len(columns))
	for n, parent := range tree.Parent {
		if parent >= 0 && int(parent) < n {
			ofNode[n] = ofNode[parent] + 1
		}
	}
	for k, j := range columns {
		if n := tree.ColNode[j]; n >= 0 && int(n) < len(ofNode) {
			stages[k] = ofNode[n]
		}
	}
	return stages
}

// earliest keeps the branches of the earliest stage. A decision there moves the bound in
// every scenario after it, and one in a single scenario moves it very little.
func (s *search) earliest(candidates []branch) []branch {
	if s.stages == nil || len(candidates) == 0 {
		return candidates
	}
	first := s.stages[candidates[0].column]
	for _, b := range candidates {
		first = min(first, s.stages[b.column])
	}
	return slices.DeleteFunc(candidates, func(b branch) bool { return s.stages[b.column] > first })
}
