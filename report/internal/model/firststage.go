package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
)

const (
	// mostShown is how many columns of the first stage a summary lists.
	mostShown = 40
	// negligibleShare is the share of the largest value below which a summary takes one for the solver's rounding.
	negligibleShare = 1e-9
	// mostRounding caps that, since a yes-or-no column or a weight may stand beside billions.
	mostRounding = 1e-6
)

// stochastic is what the solution of an SMPS program adds to the JSON.
type stochastic struct {
	Stages    int `json:"stages"`
	Scenarios int `json:"scenarios"`
	// FirstStage is absent where there is no solution.
	FirstStage document.Named `json:"first_stage,omitempty"`
}

// stochastic returns nil unless the model was read from SMPS.
func (v Solved) stochastic() *stochastic {
	tree := v.Problem.Structure
	if v.SMPS.Core == "" || tree == nil {
		return nil
	}
	s, stage := new(stochastic), make([]int, len(tree.Parent))
	for n, parent := range tree.Parent[1:] {
		stage[n+1] = stage[parent] + 1
	}
	s.Stages = slices.Max(stage) + 1
	s.Scenarios = len(stage) - slices.Index(stage, s.Stages-1)
	for j, n := range tree.ColNode {
		if n == 0 && !v.Empty {
			s.FirstStage.Add(v.Problem.ColName(j), v.Solution.X[j])
		}
	}
	return s
}

// decision lists the columns of the first stage that are not 0.
func (s *stochastic) decision() []document.Block {
	largest := 1.0
	for _, column := range s.FirstStage {
		largest = max(largest, math.Abs(float64(column.Value)))
	}
	table := document.NewTable("The first-stage decision", document.Col("Column", document.General), document.Col("Value", document.General))
	nonzero := 0
	for _, column := range s.FirstStage {
		if value := float64(column.Value); math.Abs(value) > min(negligibleShare*largest, mostRounding) {
			if nonzero++; nonzero <= mostShown {
				table.Add(document.Str(column.Name), document.Num(value))
			}
		}
	}
	var rest string
	switch zero := len(s.FirstStage) - nonzero; {
	case nonzero == 0:
		return []document.Block{document.Text{Paragraphs: []string{"Every column of the first stage is 0."}}}
	case nonzero > mostShown:
		rest = fmt.Sprintf("The first stage has %s more that are not 0. The JSON and the solution file list them all.", wording.Count(nonzero-mostShown))
	case zero > 0:
		rest = "Every other column of the first stage is 0."
	default:
		return []document.Block{table}
	}
	return []document.Block{table, document.Text{Paragraphs: []string{rest}}}
}
