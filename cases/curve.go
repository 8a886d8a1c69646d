package cases

import (
	"cmp"
	"maps"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

// readCurve reads the curve of any generator, and returns nil if it is absent
// or at fault. A curve is one rate, which is flat and compounded annually, or
// quotes by maturity under the key par, zero, forward or discount:
//
//	curve:
//	  par: {1y: 4.59%, 2y: 4.68%}
//	  compounding: annual
func readCurve(v settings.Value) *curve.Curve {
	const kinds = "par, zero, forward or discount"
	if !v.Exists() {
		return nil
	}
	if v.IsNumber() {
		c, err := curve.FromZeros([]float64{1}, []float64{v.Rate(0)}, curve.Annual)
		v.Locate(err)
		return c
	}
	if !v.IsMap() {
		v.Errorf("it does not say what its quotes are; give one flat rate, or put the quotes or their file under %s", kinds)
		return nil
	}
	kind, ok := oneOf(v, []string{"par", "zero", "forward", "discount"})
	if !ok {
		v.Errorf("it has no quotes; list them by maturity under %s", kinds)
		v.Skip()
		return nil
	}
	c, err := readQuotedCurve(v, kind)
	v.Key(kind).Locate(err)
	return c
}

func readQuotedCurve(v settings.Value, kind string) (*curve.Curve, error) {
	if kind == "discount" {
		maturities, discounts := readByMaturity(v.Key(kind), settings.Value.Ratio)
		const highest = 5 // even decades of negative rates stay far below it
		if len(discounts) > 0 && slices.Max(discounts) > highest {
			v.Key(kind).Errorf("no curve has a discount factor of %g; give the value of 1, such as 0.96, not of 100", slices.Max(discounts))
		}
		return curve.FromDiscounts(maturities, discounts)
	}
	maturities, rates := readByMaturity(v.Key(kind), settings.Value.Rate)
	compounding := readCompounding(v.Key("compounding").Required(), kind == "par")
	switch kind {
	case "zero":
		return curve.FromZeros(maturities, rates, compounding)
	case "forward":
		return curve.FromForwards(maturities, rates, compounding)
	}
	return curve.FromPar(maturities, rates, int(compounding))
}

func readCompounding(v settings.Value, par bool) curve.Compounding {
	names := curve.Compoundings()
	compounding := names[v.Choice("annual", slices.Sorted(maps.Keys(names))...)]
	if par && compounding < curve.Annual {
		v.Errorf("par yields compound as often as they pay coupons; give annual, semiannual, quarterly or monthly")
		return curve.Annual
	}
	return compounding
}

// readByMaturity reads a figure for each of some maturities, and puts them in order.
func readByMaturity(v settings.Value, read func(settings.Value, float64) float64) (maturities, figures []float64) {
	const standIn = 0.01 // for a figure at fault: it is valid as a rate and as a discount factor
	type quote struct{ maturity, figure float64 }
	var quotes []quote
	seen := map[float64]bool{}
	for _, e := range v.Entries() {
		q := quote{e.Key.Time(0), read(e.Value.Required(), standIn)}
		switch {
		case q.maturity <= 0:
			e.Key.Errorf("the maturity is not after today; give a time such as 6m or 5y")
		case seen[q.maturity]:
			e.Key.Errorf("the maturity %s is listed twice; keep one", units.FormatTime(q.maturity))
		default:
			quotes, seen[q.maturity] = append(quotes, q), true
		}
	}
	slices.SortFunc(quotes, func(a, b quote) int { return cmp.Compare(a.maturity, b.maturity) })
	for _, q := range quotes {
		maturities, figures = append(maturities, q.maturity), append(figures, q.figure)
	}
	return maturities, figures
}
