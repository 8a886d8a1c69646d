package view

import (
	"encoding/json"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Marshal writes the value that a view shows as JSON.
func Marshal[T any](value T) ([]byte, error) { return json.MarshalIndent(value, "", "  ") }

// OutcomeJSON holds the keys that every command that solves shares. A command's own JSON embeds it.
type OutcomeJSON struct {
	Status solvers.Status `json:"status"`
	// Objective is null where there is no solution.
	Objective document.Number `json:"objective"`
	// Bound and Gap are given for a mixed-integer model, or at a limit.
	Bound  *document.Number `json:"bound,omitempty"`
	Gap    *document.Number `json:"gap,omitempty"`
	Solver string           `json:"solver"`
	WorkJSON
}

// WorkJSON holds those of the keys that need no solve.
type WorkJSON struct {
	Size     size     `json:"size"`
	Seconds  seconds  `json:"seconds"`
	Warnings []string `json:"warnings"`
	Notes    []string `json:"notes,omitempty"`
}

type size struct {
	Rows     int `json:"rows"`
	Columns  int `json:"columns"`
	Nonzeros int `json:"nonzeros"`
}

type seconds struct {
	Scenarios float64 `json:"scenarios"`
	Build     float64 `json:"build"`
	Solve     float64 `json:"solve"`
}

// OutcomeOf returns the shared keys.
func OutcomeOf(o *analysis.Outcome) OutcomeJSON {
	j := OutcomeJSON{
		Status: o.Status, Objective: document.Number(o.Objective), Solver: o.Solver,
		WorkJSON: WorkJSON{size(o.Size), seconds(o.Seconds), Warnings(o), o.Notes},
	}
	if o.Bound != nil {
		j.Bound, j.Gap = new(document.Number(o.Bound.Value)), new(document.Number(o.Bound.Gap))
	}
	return j
}

// Warnings is never nil, so that JSON shows an empty list.
func Warnings(o *analysis.Outcome) []string { return append([]string{}, o.Warnings...) }

// TreeJSON is the size of a tree, in JSON.
type TreeJSON struct {
	Nodes     int       `json:"nodes"`
	Scenarios int       `json:"scenarios"`
	Assets    int       `json:"assets"`
	Times     []float64 `json:"times"`
}

// TreeOf measures a tree.
func TreeOf(t *tree.Tree) TreeJSON {
	return TreeJSON{t.Len(), t.Scenarios(), len(t.Assets()), t.Times()}
}

// DecisionJSON is a portfolio, in units or as shares of wealth.
type DecisionJSON struct {
	Cash     document.Number `json:"cash"`
	Holdings document.Named  `json:"holdings"`
	// FaceHeld and FaceTraded are the face amounts of the case's bonds, where it has any. A sale is below 0.
	FaceHeld   document.Named `json:"face_held,omitempty"`
	FaceTraded document.Named `json:"face_traded,omitempty"`
	// Contribution is what a sponsor pays today, and is absent where there is none to pay.
	Contribution *float64 `json:"contribution,omitempty"`
}

// TradedOf returns today's decision of a plan, with the face amounts of its bonds.
func TradedOf(o *analysis.Outcome, p *analysis.Plan) DecisionJSON {
	t, faces := p.Program.Tree(), o.Case.FaceValues()
	d := DecisionOf(t, p.Cash[0], p.Holdings(0))
	for i, trade := range p.Trades {
		if name := t.Assets()[i].Name; faces[name] > 0 {
			d.FaceHeld.Add(name, trade.After*faces[name])
			d.FaceTraded.Add(name, (trade.After-trade.Before)*faces[name])
		}
	}
	return d
}

// DecisionOf names the holdings of a tree's assets.
func DecisionOf(t *tree.Tree, cash float64, holdings []float64) DecisionJSON {
	d := DecisionJSON{Cash: document.Number(cash)}
	for i, a := range t.Assets() {
		d.Holdings.Add(a.Name, holdings[i])
	}
	return d
}
