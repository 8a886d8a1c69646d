package policy

// walker follows a rule along one path at a time, and keeps the accounts of the last.
type walker struct {
	*problem
	rule      *table
	decisions []*decision
	// By stage: wealth on arrival, cash after trading, the contributions so far with their
	// interest, and the units held on leaving.
	wealth, cash, contributed []float64
	units                     [][]float64

	// Scratch space of the backward sweep.
	seeds []seed
	back  adjoints
}

func newWalker(p *problem) *walker {
	stages := p.horizon + 1
	w := &walker{
		problem: p, wealth: make([]float64, stages), cash: make([]float64, stages), contributed: make([]float64, stages),
		units: make([][]float64, stages), seeds: make([]seed, stages), back: newAdjoints(p.assets),
	}
	for stage := range p.horizon {
		w.decisions = append(w.decisions, newDecision(p, stage))
	}
	return w
}

// begin takes up a rule, and makes today's decision, which all paths share.
func (w *walker) begin(rule *table, anyPath path) {
	today := w.node(anyPath, 0)
	w.rule, w.wealth[0] = rule, w.Cash-today[payment]
	for i, price := range w.prices(today) {
		w.wealth[0] += price * w.Holdings[i]
	}
	d := w.decisions[0]
	d.decide(rule, rule.dates[0], today, w.Holdings, w.wealth[0])
	w.units[0], w.cash[0], w.contributed[0] = d.units, d.cash, d.contribution
}

// prepareGradient says whether the paths that follow will be swept back.
func (w *walker) prepareGradient(wanted bool) {
	for _, d := range w.decisions {
		d.wantsPace = wanted
	}
}

// walk follows the rule from today's decision to the horizon.
func (w *walker) walk(along path) {
	units, cash, contributed := w.units[0], w.cash[0], w.contributed[0]
	for stage := 1; stage <= w.horizon; stage++ {
		at := w.node(along, stage)
		prices, flows, value := w.prices(at)[:len(units)], w.flows(at)[:len(units)], 0.0
		cash, contributed = cash*at[cashGrowth]-at[payment], contributed*at[cashGrowth]
		for i, x := range units {
			cash += x * flows[i]
			value += x * prices[i]
		}
		w.wealth[stage] = cash + value
		if date := w.rule.dates[stage]; date != nil {
			d := w.decisions[stage]
			d.decide(w.rule, date, at, units, w.wealth[stage])
			units, cash, contributed = d.units, d.cash, contributed+d.contribution
		} else if w.sellsAt(stage) {
			for i, size := range w.sizes(at) {
				cash += units[i] * (prices[i] - w.Cost[i]*size)
			}
		}
		w.units[stage], w.cash[stage], w.contributed[stage] = units, cash, contributed
	}
}

// sellsAt reports whether a stage is the horizon, and everything may be sold there to meet a liability.
func (w *walker) sellsAt(stage int) bool {
	return stage == w.horizon && w.trades[stage] && (w.rule.kind != Hold || w.rule.sellsLast)
}

// loss returns the loss of a check on the path last followed.
func (w *walker) loss(along path, check int) float64 {
	stage := w.checks[check].stage
	return along.losses[check].At(w.wealth[stage], w.cash[stage], w.contributed[stage])
}
