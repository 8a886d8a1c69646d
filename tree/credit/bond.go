package credit

import (
	"cmp"
	"math"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/root"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/gaussian"
	"github.com/recourse-alm/recourse/tree/internal/issuers"
)

const (
	// quotedFace is the face value for which prices are quoted.
	quotedFace = 100
	// maxOwnSpread bounds the search for a bond's own spread, either way.
	maxOwnSpread = 1.0
)

// Terms returns the bond without its issuer and its price.
func (b Bond) Terms() instrument.Bond {
	terms := instrument.Bond{Maturity: b.Maturity, Term: b.Term, Coupon: b.Coupon, Frequency: b.Frequency, DayCount: instrument.DayCount(b.DayCount), Face: b.Face}
	if b.Features != nil {
		terms.Features = *b.Features
	}
	return terms
}

// CashFlows checks the bond, but for its rating, and returns what [instrument.Bond.CashFlows] does.
func (b Bond) CashFlows(today time.Time) (flows instrument.CashFlows, accrued float64, err error) {
	var faults fault.List
	flows, accrued, err = b.Terms().CashFlows(today)
	faults.Add(err)
	faults.Require(!b.Indexed || !b.Terms().Floating, "indexed", "the coupon floats too; give an indexed bond a fixed real coupon")
	faults.Require(b.Price >= 0 && !math.IsInf(b.Price, 1), "price", "found %g; give a price above 0, for 100 of face value", b.Price)
	if err := faults.Err(); err != nil {
		return nil, 0, err
	}
	return flows, accrued, nil
}

// Payments returns the times and the amounts of [Bond.CashFlows] as two lists. A floater has no such lists.
func (b Bond) Payments(today time.Time) (times, amounts []float64, err error) {
	if b.Indexed {
		return nil, nil, fault.Setting("indexed", noPriceIndex)
	}
	if b.Terms().Floating {
		return nil, nil, fault.Setting("coupon", "it floats, and this model has only fixed payments; leave the bond out, or use the credit generator")
	}
	flows, _, err := b.CashFlows(today)
	for _, f := range flows {
		times, amounts = append(times, f.Time), append(amounts, f.Amount)
	}
	return times, amounts, err
}

func (b Bond) issuer() string { return cmp.Or(b.Issuer, b.Name) }

// bond is the place in the model of a [Bond], or of a leg of a swap or a stream.
type bond struct {
	// asset is that to which the payments belong.
	asset   int
	flows   instrument.CashFlows
	face    float64
	indexed bool
	// known is nil, or the flows of a floater without the interest that rates have yet to set.
	known instrument.CashFlows
	// recoversValue tells that a default recovers a share of market value, and not of face value.
	recoversValue bool
	// class is the rating today, and issuer an index, or -1 if that rating cannot change.
	class, issuer int
	// ownSpread is the option-adjusted spread over the rating's curve.
	ownSpread float64
	// anticipated is the share of an upgrade's gain that is in the price of a dear bond already.
	anticipated float64
}

func (b *bond) maturity() float64 { return b.flows[len(b.flows)-1].Time }

// curve returns the class of the market that prices the bond today.
func (b *bond) curve(m *gaussian.Model) int {
	if b.indexed {
		return m.Real()
	}
	return b.class
}

// dates returns the list of a step that has the bond's later payments.
func (b *bond) dates() int {
	switch {
	case b.indexed:
		return indexedDates
	case b.class == government:
		return nominalDates
	}
	return ratedDates
}

// presentValue returns today's value at a spread over the curve of the bond's rating.
func (b *bond) presentValue(m *gaussian.Model, spread float64) float64 {
	return b.flows.PresentValue(func(t float64) float64 { return math.Exp(m.LogDiscount(b.curve(m), t) - spread*t) })
}

// fitOwnSpread finds the spread that gives a price, and reports whether there is one.
func (b *bond) fitOwnSpread(m *gaussian.Model, price float64) (ok bool) {
	excess := func(spread float64) float64 { return price - b.presentValue(m, spread) }
	b.ownSpread, ok = root.Bisect(excess, -maxOwnSpread, maxOwnSpread)
	return ok
}

// classIn returns the bond's class in a state.
func (b *bond) classIn(ratings issuers.State) int {
	if b.issuer < 0 {
		return b.class
	}
	return ratings.Class(b.issuer)
}
