package cases

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// highestDiscount is the discount rate or spread beyond which a percentage has surely lost its sign.
const highestDiscount = 0.5

func (c *Case) readLiabilities(block settings.Value) *alm.Liabilities {
	v := block.Key("liabilities")
	l := &alm.Liabilities{Paid: v.Key("treatment").Required().Choice("reserve", "reserve", "paid") == "paid"}
	l.Confidence, l.CVaRLimit = readCVaR(v, settings.Value.Number)
	var stream instrument.Stream
	onDates := true
	for _, p := range c.readSchedule(v) {
		l.Schedule = append(l.Schedule, alm.Liability{Date: p.time, Amount: p.fixed + p.indexed})
		time, onDate := c.nearestDate(p.time)
		onDates = onDates && onDate
		stream.Fixed = append(stream.Fixed, instrument.CashFlow{Time: time, Amount: p.fixed})
		stream.Indexed = append(stream.Indexed, instrument.CashFlow{Time: time, Amount: p.indexed})
	}
	stream.Fixed, stream.Indexed = stream.Fixed.Merged(), stream.Indexed.Merged()
	discount := v.Key("discount")
	valuation := &tree.Valuation{Liabilities: &stream}
	valuation.Rate, stream.Spread = readDiscount(discount)
	// A plan that only has cash to find on its own dates is told of the amounts as they were given.
	funded := slices.ContainsFunc([]settings.Value{discount, block.Key("funding"), block.Key("contributions"), block.Key("objective")}, settings.Value.Exists)
	valuation.ExactPayments = onDates && !funded && len(stream.Indexed) == 0
	switch {
	case l.Paid:
		l.InTree = c.valueLiabilities(block, valuation)
	case discount.Exists() || len(stream.Indexed) > 0:
		v.Key("treatment").Errorf("a reserve is neither discounted nor indexed; write paid, or give fixed amounts and no discount")
	}
	return l
}

// readDiscount reads a rate, or a spread over the curve.
func readDiscount(v settings.Value) (rate *float64, spread float64) {
	read := func(v settings.Value) float64 {
		x := v.Required().Rate(0)
		if math.Abs(x) > highestDiscount {
			v.Errorf("found %s; give a yearly rate, such as 4%% or 50bp", units.FormatRate(x))
			return 0
		}
		return x
	}
	switch {
	case v.IsMap():
		return nil, read(v.Key("spread"))
	case v.Exists():
		return new(read(v)), 0
	}
	return nil, 0
}

// nearestDate returns the date of the tree that a time stands for, or else the time itself.
func (c *Case) nearestDate(time float64) (float64, bool) {
	const halfDay = 0.5 / units.DaysPerYear
	dates := []float64{0}
	if c.Generator != nil {
		dates = append(dates, c.Generator.Dates...)
	} else if c.fromFile != nil {
		dates = c.fromFile.Times()
	}
	nearest := dates[0]
	for _, date := range dates {
		if math.Abs(date-time) < math.Abs(nearest-time) {
			nearest = date
		}
	}
	if math.Abs(nearest-time) < halfDay {
		return nearest, true
	}
	return time, false
}

// valueLiabilities has the scenarios value the liabilities where they can, and reports whether they do.
func (c *Case) valueLiabilities(block settings.Value, valuation *tree.Valuation) bool {
	discount, stream := block.Key("liabilities").Key("discount"), valuation.Liabilities
	asked := discount.Exists() || len(stream.Indexed) > 0
	switch g := c.Generator; {
	case g == nil && c.fromFile != nil && asked:
		factors := c.fromFile.Factors()
		if slices.Contains(factors, "liability_value") && (len(stream.Indexed) == 0 || slices.Contains(factors, "liability")) {
			block.Key("liabilities").Warnf("the tree file values the liabilities itself, so discount and indexed are not used")
			return false
		}
		random := slices.Contains(factors, "liability")
		valued, err := valuation.Apply(c.fromFile)
		if block.Locate(err); err == nil {
			c.fromFile, c.valuation = valued, valuation
		}
		return err == nil && !random
	case g == nil || g.Process == nil || !asked && !hasCurve(g.Process):
		return false
	}
	trial := tree.Generator{Process: c.Generator.Process, Dates: []float64{1}, Paths: 1, Valuation: valuation}
	valuation.Durations = c.Generator.Valuation != nil
	if err := trial.Validate(); err != nil {
		block.Locate(err)
		valuation = &tree.Valuation{Liabilities: &instrument.Stream{Fixed: stream.Fixed}, Rate: new(0.0), Durations: valuation.Durations} // so that the fault is told once
	}
	c.Generator.Valuation, c.valuation = valuation, valuation
	return true
}

func hasCurve(p tree.Process) bool {
	valuer, ok := p.(tree.Valuer)
	if !ok {
		return false
	}
	nominal, _ := valuer.Discount(1)
	return nominal > 0
}

// askForDurations has the generator give durations if a limit reads them.
func (c *Case) askForDurations(limits []portfolio.ExposureLimit) {
	if c.Generator != nil && slices.ContainsFunc(limits, func(l portfolio.ExposureLimit) bool { return l.Duration }) {
		c.Generator.Valuation = &tree.Valuation{Durations: true}
	}
}
