package lmm

// share is a unit of the equity index.
type share struct{}

func (share) settle(*scene, float64) float64 { return 0 }

func (share) value(s *scene, _ float64) float64 { return s.equity() }

// bond has a fixed coupon and no risk of default.
type bond struct {
	dates  schedule
	coupon float64
}

func (b bond) settle(s *scene, _ float64) float64 {
	paid := b.coupon * s.tenor * float64(b.dates.accrual(s.period))
	if s.period == b.dates.end {
		paid++
	}
	return principal * paid
}

func (b bond) value(s *scene, _ float64) float64 {
	if s.period >= b.dates.end {
		return 0
	}
	return principal * (b.coupon*s.annuity(b.dates) + s.discount(b.dates.end))
}

// rolledBond is a fund of one par bond at a time, and the cash from its coupons.
type rolledBond struct {
	term, every int
	// The places in the state of the bonds held, their coupon, and the cash.
	units, coupon, cash int
}

func newRolledBond(today *scene, first schedule) rolledBond {
	n := len(today.state)
	today.state = append(today.state, 1, today.parRate(first), 0)
	return rolledBond{term: first.end, every: first.every, units: n, coupon: n + 1, cash: n + 2}
}

// held returns the bond that the fund holds during a period.
func (r rolledBond) held(s *scene, period int) bond {
	start := period - period%r.term
	return bond{schedule{start, start + r.term, r.every}, s.state[r.coupon]}
}

func (r rolledBond) settle(s *scene, growth float64) float64 {
	old := r.held(s, s.period-1)
	s.state[r.cash] = s.state[r.cash]*growth + s.state[r.units]*old.settle(s, growth)
	if s.period == old.dates.end {
		s.state[r.units] = 0
		// At the horizon, a next bond may lie beyond the model's rates. It would be worth its cost.
		if next := r.held(s, s.period).dates; next.end <= s.model.rates {
			s.state[r.units], s.state[r.coupon], s.state[r.cash] = s.state[r.cash]/principal, s.parRate(next), 0
		}
	}
	return 0
}

func (r rolledBond) value(s *scene, _ float64) float64 {
	if s.state[r.units] == 0 {
		return s.state[r.cash]
	}
	return s.state[r.cash] + s.state[r.units]*r.held(s, s.period).value(s, 1)
}
