package lmm

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/black"
)

// Kind is a type of instrument.
type Kind string

// A unit of a bond or swaption is on a principal of 100, and a unit of the
// others on one unit of the equity index.
const (
	// Bond pays out its coupons, and its principal after Term.
	Bond Kind = "bond"
	// RolledBond is a fund that buys a par bond of the given Term. The coupons
	// earn the cash rate, and at maturity everything buys the next par bond.
	RolledBond Kind = "rolled_bond"
	Equity     Kind = "equity"
	// Call and Put are European options on the equity index.
	Call Kind = "call"
	Put  Kind = "put"
	// HybridPut is a put whose payoff fades as interest rates rise.
	HybridPut Kind = "hybrid_put"
	// PayerSwaption and ReceiverSwaption pay, at Expiry, the value of a swap
	// of the given Term if that is above 0.
	PayerSwaption    Kind = "payer_swaption"
	ReceiverSwaption Kind = "receiver_swaption"
)

// Instrument is something to trade. A field that its kind does not use must be left empty.
type Instrument struct {
	Name string
	Kind Kind
	// Expiry is that of an option, and Term the life of a bond or of the swap in a swaption.
	Expiry, Term float64
	// Frequency is the number of coupons or fixed payments a year; 0 means 1.
	Frequency int
	// Coupon is that of a Bond; nil means the one that prices it at par.
	Coupon *float64
	// Strike is an index level, or a swaption's rate; nil means today's forward.
	Strike *float64
	// A HybridPut pays in full if the mean of the short rates up to its expiry
	// is below FullBelow, nothing above NoneAbove, and in proportion between.
	FullBelow, NoneAbove float64
	// Price is what a unit costs today; nil means the model's price.
	Price *float64
}

const (
	principal = 100
	// highestRate catches a percentage that lacks its sign.
	highestRate = 1
)

// settings lists, as a case file spells them, the fields that each kind uses.
var settings = map[Kind][]string{
	Bond:             {"term", "frequency", "coupon"},
	RolledBond:       {"term", "frequency"},
	Equity:           {},
	Call:             {"expiry", "strike"},
	Put:              {"expiry", "strike"},
	HybridPut:        {"expiry", "strike", "full_below", "none_above"},
	PayerSwaption:    {"expiry", "strike", "term", "frequency"},
	ReceiverSwaption: {"expiry", "strike", "term", "frequency"},
}

func (in Instrument) uses(setting string) bool { return slices.Contains(settings[in.Kind], setting) }

func (in Instrument) isOption() bool { return in.uses("expiry") }

func (in Instrument) onEquity() bool { return !in.uses("term") }

func (in Instrument) frequency() int { return cmp.Or(in.Frequency, 1) }

// maturity returns the time of the last payment, or 0 if the instrument runs for ever.
func (in Instrument) maturity() float64 {
	if in.Kind == Bond {
		return in.Term
	}
	return in.Expiry
}

func (in Instrument) validate(faults *fault.List, key string, c *Config) {
	if _, known := settings[in.Kind]; !faults.Require(known, key+".kind",
		"found %q; give bond, rolled_bond, equity, call, put, hybrid_put, payer_swaption or receiver_swaption", in.Kind) {
		return
	}
	in.refuseUnused(faults, key)
	if in.isOption() {
		c.requireOnGrid(faults, key+".expiry", in.Expiry)
	}
	if in.onEquity() {
		faults.Require(c.Equity != nil, key+".kind", "the model has no equity index; add an equity block")
		faults.Require(in.Strike == nil || *in.Strike > 0 && finite(*in.Strike), key+".strike", "it is not above 0; give an index level")
	} else {
		in.validateSchedule(faults, key, c)
		faults.Require(in.Strike == nil || math.Abs(*in.Strike) < highestRate, key+".strike", "it is 100%% or more; give a rate such as 5%%")
	}
	faults.Require(in.Coupon == nil || *in.Coupon >= 0 && *in.Coupon < highestRate, key+".coupon", "it is not from 0 to 100%%; give a rate such as 5%%")
	faults.Require(in.Price == nil || *in.Price > 0 && finite(*in.Price), key+".price", "it is not above 0; give what a unit costs, or leave it to the model")
	faults.Require(in.Kind != HybridPut || -highestRate < in.FullBelow && in.FullBelow < in.NoneAbove && in.NoneAbove < highestRate,
		key+".none_above", "the payoff would fade from %g to %g; give full_below and a higher none_above, such as 4%% and 8%%", in.FullBelow, in.NoneAbove)
}

func (in Instrument) refuseUnused(faults *fault.List, key string) {
	for _, s := range []struct {
		name  string
		given bool
	}{
		{"expiry", in.Expiry != 0}, {"term", in.Term != 0}, {"frequency", in.Frequency != 0},
		{"coupon", in.Coupon != nil}, {"strike", in.Strike != nil},
		{"full_below", in.FullBelow != 0}, {"none_above", in.NoneAbove != 0},
	} {
		faults.Require(!s.given || in.uses(s.name), key+"."+s.name, "an instrument of kind %s has no %s; remove it", in.Kind, s.name)
	}
}

func (in Instrument) validateSchedule(faults *fault.List, key string, c *Config) {
	if !c.requireOnGrid(faults, key+".term", in.Term) {
		return
	}
	between := 1 / float64(in.frequency())
	faults.Require(between > gridTolerance && c.onGrid(between) || in.Frequency >= 0 && in.Term < between, key+".frequency",
		"%d payments a year do not fall on the model's dates, %.6g years apart; change the frequency or the tenor", in.frequency(), c.Tenor)
}

// reach returns the number of forward rates that the instrument needs.
func (in Instrument) reach(c *Config) int {
	term := c.periods(in.Term)
	if in.Kind == RolledBond {
		return (c.periods(c.Horizon) + term - 1) / term * term
	}
	return c.periods(in.Expiry) + term
}

// claim is an instrument as the simulation sees it.
type claim interface {
	// settle is called at the end of each period, over which cash has grown by
	// the given factor. It returns what a unit pays out.
	settle(s *marketState, growth float64) float64
	// value returns the price of a unit after any payment. An option's
	// volatility is the model's times the given multiple.
	value(s *marketState, multiple float64) float64
}

// claim fixes the terms that depend on today's market, and adds any state of its own to the market's.
func (in Instrument) claim(today *marketState) claim {
	c := &today.model.config
	expiry := c.periods(in.Expiry)
	side := black.Put
	if in.Kind == Call || in.Kind == PayerSwaption {
		side = black.Call
	}
	if in.onEquity() {
		option := equityOption{side, expiry, valueOr(in.Strike, today.equity()/today.discount(expiry))}
		switch in.Kind {
		case Equity:
			return share{}
		case HybridPut:
			return hybridPut{option, in.FullBelow, in.NoneAbove}
		}
		return option
	}
	term := c.periods(in.Term)
	every := c.periods(min(1/float64(in.frequency()), in.Term))
	dates := schedule{Start: expiry, End: expiry + term, Period: every}
	switch in.Kind {
	case Bond:
		return bond{dates, valueOr(in.Coupon, today.parRate(dates))}
	case RolledBond:
		return newRolledBond(today, dates)
	}
	return swaption{side, dates, valueOr(in.Strike, today.parRate(dates))}
}

func valueOr(given *float64, otherwise float64) float64 {
	if given != nil {
		return *given
	}
	return otherwise
}
