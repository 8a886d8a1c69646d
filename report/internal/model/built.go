// Package model reports on a linear or mixed-integer model as such: its size, or its solution by row and column.
package model

import (
	"context"
	"errors"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// Built shows the sizes of a model that has not been solved.
type Built struct {
	*run.Model
	Title, Verdict string
}

var errNoCase = errors.New("the model was not built from a case, so it has no tree to report; solve it, and report its solution")

func (b Built) block() string {
	if b.Case.Model == nil {
		return ""
	}
	return b.Case.Model.Block()
}

// JSON implements [view.View].
func (b Built) JSON() ([]byte, error) {
	if b.Case == nil {
		return nil, errNoCase
	}
	return view.Marshal(struct {
		Model  string             `json:"model,omitempty"`
		Policy string             `json:"policy,omitempty"`
		Tree   view.TreeJSON      `json:"tree"`
		Read   map[string]float64 `json:"read,omitempty"`
		view.WorkJSON
	}{b.block(), string(b.Case.Policy), view.TreeOf(b.Tree), view.UnderstoodJSON(b.Case), view.OutcomeOf(&b.Outcome).WorkJSON})
}

// Document implements [view.View].
func (b Built) Document(context.Context, view.Options) (*document.Report, error) {
	if b.Case == nil {
		return nil, errNoCase
	}
	facts := view.ModelledFacts(&b.Outcome)
	if b.Case.Policy != "" {
		facts.Add("Model", document.Str(b.block()), "A rule of the kind "+string(b.Case.Policy)+", fitted on paths")
	}
	if b.Problem != nil {
		facts.Add("Model", document.Str(b.block()), view.DescribeSize(b.Size))
	}
	return view.Start(&b.Outcome, b.Title, b.Verdict, append([]document.Block{facts}, view.Understood(b.Case)...)...), nil
}
