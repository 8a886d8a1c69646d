package hjm

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// Discount implements [tree.Valuer], for the home currency.
func (p *Process) Discount(t float64) (nominal, indexed float64) {
	return p.markets[0].today.Discount(t), 0
}

// Revalue implements [tree.Valuer]. Only the home currency's curve is shifted.
func (p *Process) Revalue(shift instrument.Shift) []float64 {
	v := p.newValuer(0, 0)
	v.read(p.start)
	home := &v.readings[0]
	for _, j := range home.due[1:] {
		home.worth[j] *= shift.Factor(p.markets[0].grid[j], false, false)
	}
	var node tree.Node
	node.Price, node.Flow = make([]float64, len(p.layout.Assets)), make([]float64, len(p.layout.Assets))
	v.price(&node)
	return node.Price
}

// Valuing implements [tree.Valuer]. The stream is in the home currency, and its dates join the grid.
// A foreign bond's duration is to its own currency's curve.
func (p *Process) Valuing(stream *instrument.Stream, durations bool) (tree.Process, error) {
	q := *p
	q.markets, q.layout.Assets, q.layout.Factors = slices.Clone(p.markets), slices.Clone(p.layout.Assets), slices.Clone(p.layout.Factors)
	if durations {
		q.firstDuration = len(q.layout.Factors)
		for _, m := range q.markets {
			for _, b := range m.bonds {
				q.layout.Factors = append(q.layout.Factors, "duration:"+b.Name)
			}
		}
	}
	if stream == nil {
		return &q, nil
	}
	home := &q.markets[0]
	home.grid = home.grid.with(stream.Fixed)
	q.start = nil
	for k := range q.markets {
		q.place(&q.markets[k], p.start[p.markets[k].state])
	}
	q.stream, q.layout.Assets = stream, append(q.layout.Assets, tree.Asset{})
	return &q, nil
}

// with returns the grid with the dates of some payments on it.
func (g grid) with(flows instrument.CashFlows) grid {
	wider := slices.Clone(g)
	for _, flow := range flows {
		if j := g.index(flow.Time); j == len(g) || g[j] > flow.Time+years.Instant {
			wider = append(wider, flow.Time)
		}
	}
	slices.Sort(wider)
	return wider
}

// owed is a payment of the stream. Once it is due its weight is its amount, and until then that discounted at the spread.
type owed struct {
	place  int
	weight float64
}

// readStream lists the payments after the parent's date.
func (v *valuer) readStream(to float64) {
	g, r := v.markets[0].grid, &v.readings[0]
	for _, flow := range v.stream.Fixed {
		switch j := max(g.index(flow.Time), 1); {
		case j > r.now:
			v.later, r.due = append(v.later, owed{j, flow.Amount * math.Exp(-v.stream.Spread*(flow.Time-to))}), append(r.due, j)
		case j > r.before:
			v.paid, r.due = append(v.paid, owed{j, flow.Amount}), append(r.due, j)
		}
	}
	slices.Sort(r.due)
	r.due = slices.Compact(r.due)
}

func (r *reading) sum(payments []owed) (worth float64) {
	for _, pay := range payments {
		worth += pay.weight * r.worth[pay.place]
	}
	return worth
}

// durations fills in each bond's mean time to its payments, by their worth.
func (v *valuer) durations(node *tree.Node) {
	factor := v.firstDuration
	for k := range v.markets {
		m, r := &v.markets[k], &v.readings[k]
		for b, places := range m.paidOn {
			for i, j := range places {
				if price := node.Price[m.asset+b]; j > r.now && price > 0 {
					node.Factor[factor] += (m.grid[j] - m.grid[r.now]) * m.bonds[b].Amounts[i] * r.worth[j] / price
				}
			}
			factor++
		}
	}
}
