package instrument

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// Leg is what one side of a swap pays.
type Leg string

// The legs of a swap.
const (
	// FixedLeg pays coupons against a floating leg, and one compounded sum at maturity against an inflation leg.
	FixedLeg Leg = "fixed"
	// FloatingLeg pays the cash rate as it accrues, like the leg of an overnight index swap.
	FloatingLeg Leg = "floating"
	// InflationLeg pays, at maturity, the growth of the price index from today.
	InflationLeg Leg = "inflation"
)

// Swap exchanges a fixed leg for a floating or an inflation leg, from today for Term years. Neither side can default.
type Swap struct {
	Receive, Pay Leg
	Term         float64
	// Rate is that of the fixed leg. Nil means the par rate, at which the swap is worth 0 today.
	Rate *float64
	// Frequency is the number of fixed coupons in a year against a floating leg; 0 means 1.
	Frequency int
	// Notional is that of one unit; 0 means 100.
	Notional float64
}

// Legs are a swap's payments, as if both sides repaid the notional. What is paid away is below 0.
type Legs struct {
	Fixed, Indexed CashFlows
	// Deposit is the floating leg: a sum that pays the cash rate until maturity, and so is worth itself.
	Deposit float64
	// Rate and Notional are those of the swap, with their defaults filled in.
	Rate, Notional float64
}

// Legs checks the swap and returns its payments. It takes today's nominal and real discount factors.
func (s Swap) Legs(nominal, indexed func(t float64) float64) (Legs, error) {
	if err := s.validate(); err != nil {
		return Legs{}, err
	}
	legs := Legs{Notional: cmp.Or(s.Notional, 100)}
	fixed := legs.Notional
	if s.Pay == FixedLeg {
		fixed = -fixed
	}
	if s.IsIndexed() {
		legs.Rate = s.rateOr(math.Pow(indexed(s.Term)/nominal(s.Term), 1/s.Term) - 1)
		legs.Fixed, legs.Indexed = CashFlows{{s.Term, fixed * math.Pow(1+legs.Rate, s.Term)}}, CashFlows{{s.Term, -fixed}}
		return legs, nil
	}
	schedule := Schedule[float64]{0, s.Term, 1 / float64(cmp.Or(s.Frequency, 1))}
	legs.Rate, legs.Deposit = s.rateOr((1-nominal(s.Term))/schedule.Annuity(0, nominal)), -fixed
	for date, accrual := range schedule.Backward() {
		if date > years.Instant {
			legs.Fixed = append(legs.Fixed, CashFlow{date, fixed * legs.Rate * accrual})
		}
	}
	legs.Fixed[0].Amount += fixed
	slices.Reverse(legs.Fixed)
	return legs, nil
}

// IsIndexed reports whether either leg pays inflation.
func (s Swap) IsIndexed() bool { return s.Receive == InflationLeg || s.Pay == InflationLeg }

func (s Swap) rateOr(par float64) float64 {
	if s.Rate == nil {
		return par
	}
	return *s.Rate
}

func (s Swap) validate() error {
	var faults fault.List
	moves := func(leg Leg) bool { return leg == FloatingLeg || leg == InflationLeg }
	faults.Require(s.Receive == FixedLeg && moves(s.Pay) || s.Pay == FixedLeg && moves(s.Receive), "pay",
		"the swap would receive %s and pay %s; make one leg fixed, and the other floating or inflation", s.Receive, s.Pay)
	faults.Require(s.Term > years.Instant && s.Term <= years.Longest, "maturity", "it is %.4g years away; give a term after today, of up to %d years", s.Term, years.Longest)
	faults.Require(math.Abs(s.rateOr(0)) < 1, "rate", "found %s; give a yearly rate such as 3%%, or none for the par rate", units.FormatRate(s.rateOr(0)))
	faults.Require(s.Frequency == 0 || s.Frequency > 0 && 12%s.Frequency == 0, "frequency", "found %d; give the coupons in a year: 1, 2, 3, 4, 6 or 12", s.Frequency)
	faults.Require(s.Frequency <= 1 || !s.IsIndexed(), "frequency", "an inflation swap pays once, at maturity; remove this")
	faults.Require(s.Notional >= 0 && !math.IsInf(s.Notional, 1), "notional", "found %g; give a notional above 0", s.Notional)
	return faults.Err()
}
