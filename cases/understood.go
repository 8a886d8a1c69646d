package cases

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/root"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// Figure sums up part of a case's input, so that its owner can see whether it was read as meant.
type Figure struct {
	Name  string
	Value float64
	// Unit is "money", "rate" or "years".
	Unit string
	// Note says what the figure covers.
	Note string
}

// Figures sums up what was read: the holdings' value, yield and duration, the liabilities' total, and the curve.
func (c *Case) Figures() []Figure { return slices.Clone(c.figures) }

// sumUp works out the figures of a valid case.
func (c *Case) sumUp(outline *tree.Tree) {
	var today *curve.Curve
	for _, name := range slices.Sorted(maps.Keys(generators)) {
		if block := c.doc.Root().Key("scenarios").Key(name); block.IsMap() && block.Key("curve").Exists() {
			today = readCurve(block.Key("curve"))
		}
	}
	switch m := c.Model.(type) {
	case *ALM:
		c.sumUpHoldings(m.Settings.Settings, outline)
		if m.Liabilities != nil && outline != nil {
			c.sumUpLiabilities(m.Liabilities.Schedule, today, outline)
		}
	case *Tracking:
		c.sumUpHoldings(m.Settings.Settings, outline)
	}
	if today != nil {
		c.sumUpCurve(today)
	}
}

func (c *Case) sumUpHoldings(s portfolio.Settings, outline *tree.Tree) {
	if outline == nil || len(s.Holdings) == 0 {
		return
	}
	bonds := c.book.byName()
	var flows, exposed instrument.CashFlows
	dated := true
	var value, inBonds, face float64
	for i, a := range outline.Assets() {
		held, price := s.Holdings[a.Name], outline.Prices(0)[i]
		value += held * price
		if b, ok := bonds[a.Name]; ok && held != 0 && !c.book.converted {
			inBonds, face = inBonds+held*price, face+held*faceOf(b)
			own, _, err := b.CashFlows(c.Today)
			dated = dated && err == nil // A generator may take today from its history, and not from the case.
			for k := range own {
				own[k].Amount *= held
			}
			flows = append(flows, own...)
			if b.Terms().Floating && err == nil { // Rates move its value only up to the next reset.
				own = instrument.CashFlows{{Time: own[0].Time, Amount: held * price * math.Pow(1+b.Coupon, own[0].Time)}}
			}
			exposed = append(exposed, own...)
		}
	}
	given := map[measure]string{inUnits: "units", inFace: "face amounts", inValue: "market values", inWeight: "weights"}[c.heldAs]
	c.figures = append(c.figures, Figure{"Holdings", value, "money",
		fmt.Sprintf("today's value of %s, given as %s, beside cash of %s", wording.Plural(len(s.Holdings), "position"), given, wording.Money(s.Cash, s.Cash))})
	at := func(flows instrument.CashFlows, yield, power float64) float64 {
		return flows.PresentValue(func(t float64) float64 { return math.Pow(t, power) * math.Pow(1+yield, -t-power) })
	}
	const lowest, highest = -0.5, 2
	if yield, ok := root.Bisect(func(y float64) float64 { return inBonds - at(flows, y, 0) }, lowest, highest); ok && dated && inBonds > 0 {
		c.figures = append(c.figures,
			Figure{"Face amount", face, "money", "of the bonds held"},
			Figure{"Yield", yield, "rate", "of all their promised payments together, compounded annually"},
			Figure{"Duration", at(exposed, yield, 1) / inBonds, "years", "modified, at that yield"})
	}
}

func (c *Case) sumUpLiabilities(schedule []alm.Liability, today *curve.Curve, outline *tree.Tree) {
	if len(schedule) == 0 {
		return
	}
	var total, value float64
	for _, l := range schedule {
		if total += l.Amount; today != nil {
			value += l.Amount * today.Discount(l.Date)
		}
	}
	last := slices.MaxFunc(schedule, func(a, b alm.Liability) int { return cmp.Compare(a.Date, b.Date) })
	note := fmt.Sprintf("the total of %s, the last at %s", wording.Plural(len(schedule), "amount"), units.FormatTime(last.Date))
	if column := slices.Index(outline.Factors(), "liability_value"); c.valuation != nil && column > 0 {
		value = outline.FactorValues(0)[column-1] + outline.FactorValues(0)[column]
		note += ", worth " + wording.Money(value, value) + " today"
		if indexed := c.valuation.Liabilities.Indexed; len(indexed) > 0 {
			note += "; " + wording.Money(indexed.PresentValue(func(float64) float64 { return 1 }), total) + " of the total is indexed, and in today's money"
		}
	} else if today != nil {
		note += ", worth " + wording.Money(value, value) + " on the curve"
	}
	c.figures = append(c.figures, Figure{"Liabilities", total, "money", note})
}

func (c *Case) sumUpCurve(today *curve.Curve) {
	var others []string
	for _, t := range []float64{2, 5, 10, 30} {
		if t <= slices.Max(today.Maturities()) {
			others = append(others, fmt.Sprintf("%s at %s", wording.Percent(today.Zero(t, curve.Annual)), units.FormatTime(t)))
		}
	}
	c.figures = append(c.figures, Figure{"Curve", today.Zero(1, curve.Annual), "rate",
		strings.Join(slices.Insert(others, 0, "the zero rate at 1y, compounded annually"), "; ")})
}
