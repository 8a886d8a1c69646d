package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// mostRepeatedEntries is how many entries a node's limits may spend on writing wealth out
// in each row. Beyond that, wealth has a column of its own.
const mostRepeatedEntries = 2000

// limitExposures keeps each weight and exposure within its limits, after every trading.
func (b *builder) limitExposures(ctx context.Context) error {
	var wealth map[int]modeling.Var
	if b.wealthHasColumn() {
		wealth = map[int]modeling.Var{}
		err := b.eachDecision(ctx, func(stage, node int) {
			wealth[node] = b.lp.At(node).Var("wealth", modeling.Free)
			b.lp.At(node).Constrain("wealth", b.wealthAfterTrading(stage, node).Add(-1, wealth[node]).Equals(0))
		})
		if err != nil {
			return err
		}
	}
	for i := range b.exposures {
		e := &b.exposures[i]
		sides := map[string]Limit{
			"max": {Name: "greatest " + e.Name, Family: "greatest " + e.family, Date: e.date, Key: e.Key + ".max", Unit: e.unit, Bound: e.Max},
			"min": {Name: "least " + e.Name, Family: "least " + e.family, Date: e.date, Key: e.Key + ".min", Unit: e.unit, Bound: e.Min, Floor: true},
		}
		if e.kind == "notional" || e.kind == "stress" { // its setting is a bare number
			sides["max"] = Limit{Name: "greatest " + e.Name, Key: e.Key, Unit: e.unit, Bound: e.Max}
		}
		for _, side := range []string{"max", "min"} {
			if math.IsInf(sides[side].Bound, 0) {
				continue
			}
			if err := b.limitExposure(ctx, e, side+"_"+e.kind, sides[side], wealth); err != nil {
				return err
			}
		}
	}
	return nil
}

// limitExposure is Σ coefficient × value <= bound (v + P·x), or >= for a floor, as a share of the
// fund's size. A swap's notional takes the place of its value.
func (b *builder) limitExposure(ctx context.Context, e *exposure, name string, bound Limit, wealth map[int]modeling.Var) error {
	var nodes []int
	l := b.newLimit(bound, func(plan *Plan) float64 { return plan.worstExposure(e, nodes, bound.Floor) })
	l.rates = b.ratesAt(&nodes, (*Plan).wealthAfterTrading)
	perShare := bound.looseningSign() * b.Scale / b.Size()
	return b.eachDecision(ctx, func(stage, node int) {
		sizes, now := b.tree.Sizes(node), b.position(stage, node)
		// Nothing can be asked of a group that has matured or defaulted.
		gone := node > 0 && e.Cash == 0 && !slices.ContainsFunc(e.Assets, func(i int) bool { return sizes[i] > 0 })
		if gone || !e.Applies[stage] || b.tree.Probability(node) == 0 {
			return
		}
		var excess *modeling.Expr
		if wealth != nil {
			excess = b.expr.Reset().Add(-bound.Bound, wealth[node])
		} else {
			excess = b.wealthAfterTrading(stage, node).Scale(-bound.Bound)
		}
		for k, coefficient := range e.coefficientsAt(node, &b.coefs) {
			addHeld(excess, coefficient*sizes[e.Assets[k]], now.hold[e.Assets[k]])
		}
		if e.Cash != 0 {
			excess.Add(e.Cash, now.cash)
		}
		l.rows = append(l.rows, b.lp.At(node).For(e.subject).Constrain(name, excess.Scale(perShare).AtMost(0)))
		nodes = append(nodes, node)
	})
}

// ratesAt returns how fast the rows at some nodes loosen, for a limit on a share of some wealth.
func (b *builder) ratesAt(nodes *[]int, wealth func(*Plan, int) float64) func(*Plan) []float64 {
	size := b.Size()
	return func(plan *Plan) []float64 {
		rates := make([]float64, len(*nodes))
		for k, node := range *nodes {
			rates[k] = wealth(plan, node) / size
		}
		return rates
	}
}

func (b *builder) wealthAfterTrading(stage, node int) *modeling.Expr {
	now := b.position(stage, node)
	wealth := b.expr.Reset().Add(1, now.cash)
	for i, hold := range now.hold {
		addHeld(wealth, b.tree.Prices(node)[i], hold)
	}
	return wealth
}

func (p *Program) wealthHasColumn() bool { return len(p.exposures)*len(p.cost) > mostRepeatedEntries }

// exposureSize returns at least the rows and entries that the limits take at one node.
func (p *Program) exposureSize() (rows, entries int) {
	wealth := len(p.cost) + 1
	if p.wealthHasColumn() {
		rows, entries, wealth = 1, wealth+1, 2
	}
	for _, e := range p.exposures {
		for _, bound := range []float64{e.Min, e.Max} {
			if !math.IsInf(bound, 0) {
				rows, entries = rows+1, entries+min(wealth+len(e.Assets), len(p.cost)+2)
			}
		}
	}
	return rows, entries
}

// worstExposure returns an exposure's greatest value at the nodes, or for a floor its least.
// It is NaN if there is no wealth at any of them.
func (plan *Plan) worstExposure(e *exposure, nodes []int, floor bool) float64 {
	worst := math.NaN()
	var scratch []float64
	for _, node := range nodes {
		sizes, value := plan.program.tree.Sizes(node), e.Cash*plan.Cash[node]
		for k, coefficient := range e.coefficientsAt(node, &scratch) {
			value += coefficient * sizes[e.Assets[k]] * plan.held[node][e.Assets[k]]
		}
		wealth := plan.wealthAfterTrading(node)
		if share := value / wealth; wealth > negligibleWealth*plan.program.Size() && (math.IsNaN(worst) || share < worst == floor) {
			worst = share
		}
	}
	return worst
}
