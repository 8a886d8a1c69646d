package hjm

import (
	"math"

	"github.com/recourse-alm/recourse/tree"
)

// valuer reads prices, cash flows and factors off the states of one date.
type valuer struct {
	*Process
	readings []reading
	// paid and later are the stream's payments since the parent's date, and after this one.
	paid, later []owed
}

// reading is where one market's figures lie on its grid, and room to work them out.
type reading struct {
	// before and now are the places of the parent's date and of this one.
	before, now int
	yields      []yieldPlace
	// due lists the dates whose worth is needed: today, and those of payments after the parent's date.
	due []int
	// x is the log growth to each date. Worth is the home value now of 1 due
	// then, where what is already paid has earned its currency's cash rate.
	// Today's is thus the value of the cash account.
	x, worth []float64
}

// yieldPlace puts a yield's maturity a share of the way from one date of the
// grid to the next. Today's curve lies bend above the straight line there.
type yieldPlace struct {
	below       int
	share, bend float64
}

func (y yieldPlace) logGrowth(x []float64) float64 {
	return (1-y.share)*x[y.below] + y.share*x[y.below+1] + y.bend
}

func (p *Process) newValuer(from, to float64) *valuer {
	v := &valuer{Process: p}
	for k := range p.markets {
		v.readings = append(v.readings, p.markets[k].newReading(from, to))
	}
	if p.stream != nil {
		v.readStream(to)
	}
	return v
}

func (m *market) newReading(from, to float64) reading {
	r := reading{before: m.grid.index(from), now: m.grid.index(to), due: []int{0}, x: m.logGrowths(), worth: make([]float64, len(m.grid))}
	for _, maturity := range m.maturities {
		var y yieldPlace
		y.below, y.share = locate(m.grid[1:], to+maturity)
		y.bend = logGrowth(m.today, to+maturity) - y.logGrowth(r.x)
		r.yields = append(r.yields, y)
	}
	listed := make([]bool, len(m.grid))
	for _, places := range m.paidOn {
		for _, j := range places {
			if j > r.before && !listed[j] {
				r.due, listed[j] = append(r.due, j), true
			}
		}
	}
	return r
}

// Start implements [tree.Process].
func (p *Process) Start(root *tree.Node) {
	copy(root.State, p.start)
	p.newValuer(0, 0).describe(root)
}

// describe fills in a node from its state.
func (v *valuer) describe(node *tree.Node) {
	node.CashGrowth = v.read(node.State)
	v.price(node)
	if v.firstDuration > 0 {
		v.durations(node)
	}
	for k := range v.markets {
		m, r := &v.markets[k], &v.readings[k]
		factors := node.Factor[m.factor:]
		for i, y := range r.yields {
			factors[i] = (y.logGrowth(r.x) - r.x[r.now]) / m.maturities[i]
		}
		if k > 0 {
			factors[len(r.yields)] = r.worth[0] * math.Exp(-r.x[r.now])
		}
	}
}

// read works out what each date is worth in a state, and returns the growth of cash since the parent.
func (v *valuer) read(state []float64) (cashGrowth float64) {
	home := &v.readings[0]
	for k := range v.markets {
		r := &v.readings[k]
		logAccount, curve := v.markets[k].split(state)
		v.dynamics.decode(curve, r.x)
		for _, j := range r.due {
			r.worth[j] = math.Exp(*logAccount + home.x[home.now] - r.x[j])
		}
	}
	return math.Exp(home.x[home.now] - home.x[home.before])
}

// price adds up each asset's payments at their worth.
func (v *valuer) price(node *tree.Node) {
	if last := len(node.Price) - 1; v.stream != nil {
		node.Price[last], node.Flow[last] = v.readings[0].sum(v.later), v.readings[0].sum(v.paid)
	}
	for k := range v.markets {
		m, r := &v.markets[k], &v.readings[k]
		for b, places := range m.paidOn {
			price, flow := 0.0, 0.0
			for i, j := range places {
				if j > r.now {
					price += m.bonds[b].Amounts[i] * r.worth[j]
				} else if j > r.before {
					flow += m.bonds[b].Amounts[i] * r.worth[j]
				}
			}
			node.Price[m.asset+b], node.Flow[m.asset+b] = price, flow
		}
		if k > 0 {
			node.Price[m.asset+len(m.bonds)] = r.worth[0]
		}
	}
}
