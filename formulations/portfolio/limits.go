package portfolio

import (
	"cmp"
	"context"
	"math"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/modeling"
)

// Limit is one of the user's limits, and how a plan stands against it.
type Limit struct {
	// Name is such as "benchmark CVaR limit" or "greatest weight of rating Baa".
	Name string
	// Family is what the names of like limits start with, such as "greatest weight of rating".
	Family string
	// Key is the setting that holds Bound. Several limits may share one.
	Key string
	// Date is such as "12m", for a limit that applies at one date.
	Date string
	Unit Unit
	// Bound is the most that Value may be, or with Floor the least.
	Bound float64
	Floor bool
	// Value is measured on the plan itself: the worst over the nodes to which
	// the limit applies.
	Value float64
	// Slack is how far Value is within Bound: 0 if the limit binds, and
	// negative if it is broken. A gap within the solver's tolerance counts as 0.
	Slack float64
	// ShadowPrice is the rate at which the objective changes as Bound is
	// loosened, or NaN where the solver gave no duals.
	ShadowPrice float64
}

// limit ties a Limit to the problem. Loosening it raises the upper bounds of
// the rows and lowers the lower bounds of the floors.
type limit struct {
	Limit
	rows    []modeling.Row
	floors  []modeling.Var
	measure func(*Plan) float64
	// rates, if set, gives for each row how fast it loosens with Bound.
	rates func(*Plan) []float64
	// perCash is how much each row tightens with 1 more of initial wealth, apart from what that buys.
	perCash float64
	// wantsMoney says that a richer fund would meet the limit.
	wantsMoney bool
}

func (b *builder) newLimit(l Limit, measure func(*Plan) float64) *limit {
	l.Family = cmp.Or(l.Family, l.Name)
	b.limits = append(b.limits, &limit{Limit: l, measure: measure})
	return b.limits[len(b.limits)-1]
}

// perRow returns how much of a unit 1 in a row stands for.
func (m *Model) perRow(unit Unit) float64 {
	if unit == Money {
		return m.Scale
	}
	return 1
}

// limitRisks limits the CVaR of each risk at each of its dates.
func (b *builder) limitRisks(ctx context.Context) error {
	for _, r := range b.Risks {
		for k, stage := range r.Stages {
			if math.IsInf(r.Limit, 1) || b.settled(r, stage) {
				continue
			}
			date, given := units.FormatTime(b.tree.Times()[stage]), b.conditioningStage(r, k)
			l := b.newLimit(Limit{Name: r.Name + " CVaR limit", Key: r.Key, Date: date, Unit: r.Unit, Bound: r.Limit},
				func(plan *Plan) float64 { return plan.worstCVaR(r, given, stage) })
			if l.wantsMoney = !r.Relative; r.Relative {
				l.perCash = (1 - r.Limit) / b.InitialWealth()
			}
			err := b.eachNode(ctx, given, func(node int) {
				if b.tree.Probability(node) > 0 {
					at := b.scopeOf(node).For(date)
					l.rows = append(l.rows, at.Constrain(r.Name+"_cvar", b.cvar(at, r, node, stage).AtMost(r.Limit/b.perRow(r.Unit))))
				}
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// settled reports whether a loss is already known, whatever is decided now.
func (b *builder) settled(r Risk, stage int) bool {
	now := len(b.made)
	return stage < now || stage == now && now > 0 && r.Loss(now).PerCash == 0
}

// conditioningStage returns the stage on whose nodes the CVaR at a risk's k-th date is conditioned.
func (p *Program) conditioningStage(r Risk, k int) int {
	if p.settings.TraderView && k > 0 {
		return r.Stages[k-1]
	}
	return 0
}

// scopeOf returns the owner of a CVaR seen from a node: one over the whole tree links all nodes.
func (b *builder) scopeOf(node int) modeling.Scope {
	if node == 0 {
		return b.lp.Scope
	}
	return b.lp.At(node)
}

// cvar adds the CVaR of a risk at a stage, given that a node was reached.
func (b *builder) cvar(at modeling.Scope, r Risk, given, stage int) *modeling.Expr {
	cvar := at.CVaR(r.Name, r.Confidence)
	first, end := b.tree.Descendants(given, stage)
	for node := first; node < end; node++ {
		cvar.Outcome(node, b.tree.Probability(node)/b.tree.Probability(given), b.loss(stage, node, r.Loss(node), r.Unit))
	}
	return cvar.Expr()
}
