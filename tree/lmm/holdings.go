package lmm

// share is a unit of the equity index.
type share struct{}

func (share) settle(*marketState, float64) float64 { return 0 }

func (share) value(s *marketState, _ float64) float64 { return s.equity() }

// bond has a fixed coupon and no risk of default.
type bond struct {
	dates  schedule
	coupon float64
}

func (b bond) settle(s *marketState, _ float64) float64 {
	paid := b.coupon * s.tenor * float64(accrual(b.dates, s.period))
	if s.period == b.dates.End {
		paid++
	}
	return principal * paid
}

func (b bond) value(s *marketState, _ float64) float64 {
	if s.period >= b.dates.End {
		return 0
	}
	return principal * (b.coupon*s.annuity(b.dates) + s.discount(b.dates.End))
}

// rolledBond is a fund of one par bond at a time, and the cash from its coupons.
type rolledBond struct {
	term, every int
	// The places in the state of the bonds held, their coupon, and the cash.
	units, coupon, cash int
}

func newRolledBond(today *marketState, first schedule) rolledBond {
	n := len(today.state)
	today.state = append(today.state, 1, today.parRate(first), 0)
	return rolledBond{term: first.End, every: first.Period, units: n, coupon: n + 1, cash: n + 2}
}

// held returns the bond that the fund holds during a period.
func (r rolledBond) held(s *marketState, period int) bond {
	start := period - period%r.term
	return bond{schedule{Start: start, End: start + r.term, Period: r.every}, s.state[r.coupon]}
}

func (r rolledBond) settle(s *marketState, growth float64) float64 {
	old := r.held(s, s.period-1)
	s.state[r.cash] = s.state[r.cash]*growth + s.state[r.units]*old.settle(s, growth)
	if s.period == old.dates.End {
		s.state[r.units] = 0
		// At the horizon, a next bond may lie beyond the model's rates. It would be worth its cost.
		if next := r.held(s, s.period).dates; next.End <= s.model.rates {
			s.state[r.units], s.state[r.coupon], s.state[r.cash] = s.state[r.cash]/principal, s.parRate(next), 0
		}
	}
	return 0
}

func (r rolledBond) value(s *marketState, _ float64) float64 {
	if s.state[r.units] == 0 {
		return s.state[r.cash]
	}
	return s.state[r.cash] + s.state[r.units]*r.held(s, s.period).value(s, 1)
}
