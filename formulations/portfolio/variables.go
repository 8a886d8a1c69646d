package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/tree"
)

// BuildWith is [Program.Build] for a model with variables, rows or objective terms of the
// caller's own. It calls extend once, when all else has been added and before the model is compiled.
//
// The objective is in the program's own unit and sense. An added row belongs to the node
// of its [modeling.Scope], or links all nodes. It is never relaxed to explain a conflict, and
// is not among a plan's Limits: package shadow prices it from a [modeling.Easing] of the row.
func (p *Program) BuildWith(ctx context.Context, extend func(*modeling.Model, *Variables)) (*Model, error) {
	return p.build(ctx, nil, nil, extend)
}

// Variables gives the amounts of a model that is being built, in money whatever the model's Scale.
// Each is a new expression, and at a solution has the value that the [Plan] shows. A node or an
// asset that the tree does not have makes [Program.BuildWith] fail.
type Variables struct {
	b   *builder
	err error
}

// Wealth returns the wealth on arrival at a node, after its cash flows and payment and before trading.
func (v *Variables) Wealth(node int) *modeling.Expr { return v.money(node, Loss{PerWealth: 1}) }

// Cash returns the cash after any trading at a node. With trading at the horizon, it is there what selling everything would leave.
func (v *Variables) Cash(node int) *modeling.Expr { return v.money(node, Loss{PerCash: 1}) }

// Holding returns the value of what is held of an asset on leaving a node, or at a leaf on arriving.
func (v *Variables) Holding(node int, asset string) *modeling.Expr {
	b, value := v.b, new(modeling.Expr)
	i := slices.IndexFunc(b.tree.Assets(), func(a tree.Asset) bool { return a.Name == asset })
	if i < 0 {
		v.err = cmp.Or(v.err, fmt.Errorf("portfolio: the tree has no asset %q", asset))
	}
	if i >= 0 && v.has(node) {
		stage, deciding := b.tree.StageOf(node), node
		for !b.decides(stage) {
			stage, deciding = stage-1, b.tree.Parent(deciding)
		}
		addHeld(value, b.Scale*b.tree.Prices(node)[i], b.position(stage, deciding).hold[i])
	}
	return value
}

func (v *Variables) money(node int, amount Loss) *modeling.Expr {
	if !v.has(node) {
		return new(modeling.Expr)
	}
	return modeling.Sum(v.b.loss(v.b.tree.StageOf(node), node, amount, Money)).Scale(v.b.Scale)
}

func (v *Variables) has(node int) bool {
	ok := node >= 0 && node < v.b.tree.Len()
	if !ok {
		v.err = cmp.Or(v.err, fmt.Errorf("portfolio: the tree has no node %d; its nodes are 0 to %d", node, v.b.tree.Len()-1))
	}
	return ok
}
