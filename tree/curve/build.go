package curve

import (
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree/instrument"
)

const (
	longestMaturity  = 1000 // years
	highestFrequency = 365  // coupons a year
	// parTolerance is how far from 1 the price of a bootstrapped par bond may be.
	parTolerance   = 1e-14
	maxNewtonSteps = 100
)

// FromDiscounts returns the curve with the given discount factors. Here and in
// the other constructors, maturities are above 0 and increasing.
func FromDiscounts(maturities, discounts []float64) (*Curve, error) {
	return build(maturities, discounts, func(_ *Curve, _, discount float64) float64 {
		return -math.Log(discount)
	})
}

// FromZeros returns the curve with the given yields of zero-coupon bonds. One
// maturity makes a flat curve.
func FromZeros(maturities, yields []float64, compounding Compounding) (*Curve, error) {
	if err := compounding.validate(); err != nil {
		return nil, err
	}
	return build(maturities, yields, func(_ *Curve, maturity, yield float64) float64 {
		return maturity * compounding.toContinuous(yield, maturity)
	})
}

// FromForwards returns the curve with the given forward rates. Each rate runs
// from the maturity before its own, and the first from today.
func FromForwards(maturities, rates []float64, compounding Compounding) (*Curve, error) {
	if err := compounding.validate(); err != nil {
		return nil, err
	}
	return build(maturities, rates, func(c *Curve, maturity, rate float64) float64 {
		start, logGrowth := c.lastKnot()
		return logGrowth + (maturity-start)*compounding.toContinuous(rate, maturity-start)
	})
}

// FromPar bootstraps the curve from par yields or swap rates that pay frequency
// coupons a year, as in [Curve.Par]. A maturity within the first period is thus
// a bill that earns simple interest.
func FromPar(maturities, rates []float64, frequency int) (*Curve, error) {
	if frequency < 1 || frequency > highestFrequency {
		return nil, fault.Errorf("found %d coupons a year; give from 1 to %d", frequency, highestFrequency)
	}
	return build(maturities, rates, func(c *Curve, maturity, rate float64) float64 {
		return c.bootstrap(maturity, rate, frequency)
	})
}

// build adds one knot after another. Given the curve so far, next turns a quote
// into -ln(discount factor), which is not finite if the quote is impossible.
func build(maturities, quotes []float64, next func(c *Curve, maturity, quote float64) float64) (*Curve, error) {
	if len(maturities) == 0 || len(maturities) != len(quotes) {
		return nil, fault.Errorf("the curve has %d maturities and %d quotes; give one quote for each maturity, and at least one", len(maturities), len(quotes))
	}
	c := &Curve{times: make([]float64, 1, len(quotes)+1), logGrowth: make([]float64, 1, len(quotes)+1)}
	for i, maturity := range maturities {
		if previous, _ := c.lastKnot(); !(maturity > previous && maturity <= longestMaturity) {
			return nil, fault.Errorf("maturity %g follows %g; give maturities in increasing order, above 0 and up to %d years", maturity, previous, longestMaturity)
		}
		logGrowth := next(c, maturity, quotes[i])
		if discount := math.Exp(-logGrowth); !(discount > 0) || math.IsInf(discount, 0) {
			return nil, fault.Errorf("no discount factor above 0 agrees with the quote %g at %g years; check it, and that a percentage has its %% sign", quotes[i], maturity)
		}
		c.times, c.logGrowth = append(c.times, maturity), append(c.logGrowth, logGrowth)
	}
	return c, nil
}

// bootstrap returns -ln(discount factor) at the maturity of a par bond that
// ends after the last knot, or NaN if there is none. The one unknown is the
// forward rate beyond that knot, which Newton's method finds.
func (c *Curve) bootstrap(maturity, coupon float64, frequency int) float64 {
	knot, logGrowth := c.lastKnot()
	type payment struct{ wait, value float64 } // counted from the knot, and discounted as if paid there
	atKnot := math.Exp(-logGrowth)
	open, settled := []payment{{maturity - knot, atKnot}}, 0.0
	for date, accrual := range schedule(0, maturity, frequency).Backward() {
		if date > knot {
			open = append(open, payment{date - knot, coupon * accrual * atKnot})
		} else {
			settled += coupon * accrual * c.Discount(date)
		}
	}
	forward := 0.0
	for range maxNewtonSteps {
		gap, slope := settled-1, 0.0
		for _, p := range open {
			value := p.value * math.Exp(-forward*p.wait)
			gap, slope = gap+value, slope-p.wait*value
		}
		forward -= gap / slope
		if math.Abs(gap) <= parTolerance*float64(len(open)) {
			return logGrowth + forward*(maturity-knot)
		}
	}
	return math.NaN()
}

func (c *Curve) lastKnot() (time, logGrowth float64) {
	last := len(c.times) - 1
	return c.times[last], c.logGrowth[last]
}

func schedule(start, end float64, frequency int) instrument.Schedule[float64] {
	return instrument.Schedule[float64]{Start: start, End: end, Period: 1 / float64(frequency)}
}

func (c Compounding) validate() error {
	if c < Simple {
		return fault.Errorf("compounding %d times a year has no meaning; give simple, continuous or a number above 0", c)
	}
	return nil
}
