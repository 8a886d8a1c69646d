package market

import (
	"math"

	"github.com/recourse-alm/recourse/tree/instrument"
)

// The yields are par yields with annual coupons, so they give a discount factor for each whole year.
// Between those the forward rate is constant. Within the first year, a yield is a zero rate.

const (
	// leastYearlyDiscount and its inverse bound a year's discount, since par yields that move apart can imply any.
	leastYearlyDiscount = 0.5
	// yearTerms of the exponential's series give the discount over part of such a year to 1e-11.
	yearTerms = 12
)

// A ledger is payments laid out to be valued in many states of one date.
type ledger struct {
	soon  []earlyPayment
	years []ledgerYear
}

type earlyPayment struct {
	wait, amount float64
	yield        tenor
}

// ledgerYear is the payments of one year ahead.
type ledgerYear struct {
	par   tenor
	atEnd float64
	// series is nil, or gives the value at the year's start of the payments within it, in powers of the logarithm of its discount.
	series *[yearTerms]float64
}

// ledger lays out the payments after a time.
func (c curve) ledger(s instrument.Stream, now float64) ledger {
	var l ledger
	_, later := s.Fixed.Split(now)
	for _, flow := range later {
		wait := flow.Time - now
		amount := flow.Amount * math.Exp(-s.Spread*wait)
		if wait < 1-sameTime {
			l.soon = append(l.soon, earlyPayment{wait, amount, c.tenor(wait)})
			continue
		}
		for float64(len(l.years)) < wait-sameTime {
			l.years = append(l.years, ledgerYear{par: c.tenor(float64(len(l.years) + 1))})
		}
		year, share := &l.years[len(l.years)-1], wait-float64(len(l.years)-1)
		if share > 1-sameTime {
			year.atEnd += amount
			continue
		}
		if year.series == nil {
			year.series = new([yearTerms]float64)
		}
		for k := range year.series {
			year.series[k] += amount
			amount *= share / float64(k+1)
		}
	}
	return l
}

func (l *ledger) value(state []float64) (value float64) {
	for i := range l.soon {
		pay := &l.soon[i]
		value += pay.amount * math.Exp(-pay.wait*math.Log1p(pay.yield.at(state)))
	}
	discount, annuity, lastPar := 1.0, 0.0, math.NaN()
	var yearly, log float64
	var flat, logged bool
	for n := range l.years {
		year := &l.years[n]
		// Where the par yield stays the same it is the forward rate, which needs no difference of nearly equal numbers.
		if par := year.par.at(state); par != lastPar {
			yearly, lastPar, flat, logged = (1-par*annuity)/((1+par)*discount), par, false, false
		} else if !flat {
			yearly, flat, logged = 1/(1+par), true, false
		}
		if !(yearly > leastYearlyDiscount) || yearly > 1/leastYearlyDiscount {
			yearly = min(max(yearly, leastYearlyDiscount), 1/leastYearlyDiscount)
		}
		if year.series != nil {
			if !logged {
				log, logged = math.Log(yearly), true
			}
			within := 0.0
			for k := yearTerms - 1; k >= 0; k-- {
				within = within*log + year.series[k]
			}
			value += discount * within
		}
		discount *= yearly
		value, annuity = value+discount*year.atEnd, annuity+discount
	}
	return value
}
