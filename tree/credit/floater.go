package credit

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/gaussian"
)

// A floater's payments are its known ones plus, for each but the first, the interest on its face value that
// was set on the date of the one before. Its flows hold that interest at today's forward value, and a valuer
// writes in that of each outcome. A node's state has, for each floater, the growth of the period then running.

// float adds the forward interest to a bond's flows, which must be the known ones.
func (b *bond) float(m *gaussian.Model) {
	b.known = slices.Clone(b.flows)
	for k := 1; k < len(b.flows); k++ {
		b.flows[k].Amount += b.face * (m.ForwardGrowth(b.class, b.flows[k-1].Time, b.flows[k].Time) - 1)
	}
}

// shifted returns a bond's flows once today's curve has moved.
func (b *bond) shifted(shift instrument.Shift) instrument.CashFlows {
	if b.known == nil {
		return b.flows
	}
	flows := slices.Clone(b.flows)
	for k := 1; k < len(flows); k++ {
		flows[k].Amount += b.grownFace(k) * (shift.Factor(flows[k-1].Time, false, false)/shift.Factor(flows[k].Time, false, false) - 1)
	}
	return flows
}

// grownFace returns the face value times the forward growth of a floater's k-th period.
func (b *bond) grownFace(k int) float64 { return b.flows[k].Amount - b.known[k].Amount + b.face }

// resetToday returns what coupons that rise with rates take off the sum of a bond's values times their terms.
func (b *bond) resetToday(discount func(t float64) float64) (sum float64) {
	for k := 1; k < len(b.known); k++ {
		sum += (b.flows[k].Time - b.flows[k-1].Time) * b.grownFace(k) * discount(b.flows[k].Time)
	}
	return sum
}

// floatingCoupon is one of a floater's payments in or after a step.
type floatingCoupon struct {
	// fixing is nil if the rate was set before the step.
	fixing *gaussian.Fixing
	// The amount is base plus notional times the growth, and atOwnSpread discounts it to the end of the step.
	base, notional, atOwnSpread float64
	// unsetPeriod is the length of its period, or 0 if its rate is set by the end of the step.
	unsetPeriod float64
}

// addFixings lays out the floaters' coupons. Those of one class and period share a fixing.
func (s *step) addFixings(p *Process) {
	type period struct {
		class          int
		reset, payment float64
	}
	fixings := map[period]*gaussian.Fixing{}
	for _, i := range p.floaters {
		b, payments := &p.bonds[i], &s.bonds[i]
		paid, left := b.known.Split(s.From)
		payments.run = nil
		for j, flow := range left {
			c := floatingCoupon{base: flow.Amount, atOwnSpread: math.Exp(-b.ownSpread * (flow.Time - s.To))}
			if j+len(paid) > 0 {
				c.base, c.notional = flow.Amount-b.face, b.face
			}
			if j > 0 {
				key := period{b.class, left[j-1].Time, flow.Time}
				if fixings[key] == nil {
					fixings[key] = new(s.Fixing(key.class, key.reset, key.payment))
				}
				c.fixing = fixings[key]
			}
			if j > len(payments.due) {
				c.unsetPeriod = flow.Time - left[j-1].Time
			}
			payments.floating = append(payments.floating, c)
		}
	}
}

// withOwnAmounts returns a step in which a valuer may write the floaters' amounts.
func (s *step) withOwnAmounts(floaters []int) *step {
	if len(floaters) == 0 {
		return s
	}
	own := *s
	own.bonds = slices.Clone(s.bonds)
	for _, i := range floaters {
		own.bonds[i].due, own.bonds[i].later = slices.Clone(s.bonds[i].due), slices.Clone(s.bonds[i].later)
	}
	return &own
}

// fixCoupons sets the floaters' amounts in a new outcome, from the state before it.
func (v *valuer) fixCoupons(before []float64) {
	for slot, i := range v.floaters {
		payments := &v.step.bonds[i]
		for j, c := range payments.floating {
			growth := before[v.market.StateSize()+slot]
			if c.fixing != nil {
				growth = v.outcome.Fixed(c.fixing)
			}
			list, k := payments.due, j
			if j >= len(list) {
				list, k = payments.later, j-len(list)
			}
			list[k].amount = c.base + c.notional*growth
			list[k].atOwnSpread = list[k].amount * c.atOwnSpread
			if j == len(payments.due) {
				v.running[slot] = growth
			}
		}
	}
}

// weighedGrowth is the sum of [valuer.weighed] for the part of a floater's later payments that moves with their growth.
func (v *valuer) weighedGrowth(bond, class int, weight func(c *floatingCoupon) float64) (sum float64) {
	payments := &v.step.bonds[bond]
	if len(payments.floating) == 0 {
		return 0
	}
	zeros := v.discounts[nominalDates]
	if home := v.bonds[bond].class; home != government {
		zeros = v.zerosOf(home, class)
	}
	for k, pay := range payments.later {
		if c := &payments.floating[len(payments.due)+k]; c.fixing != nil {
			sum += (pay.amount - c.base) * c.atOwnSpread * zeros[pay.date] * weight(c)
		}
	}
	return sum
}
