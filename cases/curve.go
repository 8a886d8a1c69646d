package cases

import (
	"cmp"
	"maps"
	"slices"
	"strings"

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
		doubtFractions(v, []settings.Value{v})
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
	var quotes []settings.Value
	for _, e := range v.Key(kind).Entries() {
		quotes = append(quotes, e.Value)
	}
	doubtFractions(v.Key(kind), quotes)
	doubtKind(v.Key(kind), quotes, kind)
	compounding := readCompounding(v.Key("compounding").Required(), kind == "par")
	switch kind {
	case "zero":
		return curve.FromZeros(maturities, rates, compounding)
	case "forward":
		return curve.FromForwards(maturities, rates, compounding)
	}
	return curve.FromPar(maturities, rates, int(compounding))
}

// doubtFractions warns of bare yields that make a likelier curve as percentages, as in years of low rates they do.
func doubtFractions(v settings.Value, quotes []settings.Value) {
	// Value.Rate itself warns from 25% up.
	const highest, lowest, widest, warned = 0.12, -0.02, 0.06, 0.25
	var rates []float64
	for _, q := range quotes {
		if q.IsBare() {
			rates = append(rates, q.Ratio(0))
		}
	}
	if len(rates) == 0 {
		return
	}
	if low, high := slices.Min(rates), slices.Max(rates); max(high, -low) < warned && (high >= highest || low <= lowest || high-low >= widest) {
		v.Warnf("the yields are read as %s to %s, since a bare number is a fraction; write them with %%, or name a table as {file: NAME, percent: true} (false for fractions)",
			units.FormatRate(low), units.FormatRate(high))
	}
}

// doubtKind warns of quotes whose header names another kind than the key that they are under.
func doubtKind(v settings.Value, quotes []settings.Value, kind string) {
	if len(quotes) == 0 || !v.IsFile() {
		return
	}
	kinds := map[string]string{"par": "par", "swap": "par", "zero": "zero", "spot": "zero", "forward": "forward", "fwd": "forward"}
	var named []string
	for word := range strings.FieldsSeq(settings.Words(quotes[0].Header())) {
		if kinds[word] != "" {
			named = append(named, kinds[word])
		}
	}
	if len(named) > 0 && !slices.Contains(named, kind) {
		v.Warnf("the column %s is read as %s rates; if its header is right, put it under the key %s", units.Quote(quotes[0].Header()), kind, named[0])
	}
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
	bare := true
	for _, e := range v.Entries() {
		if v.IsFile() && e.Value.Exists() && isBlank(e.Value) {
			e.Value.Warnf("there is no quote, so this maturity is left out")
			continue
		}
		bare = bare && e.Key.IsNumber()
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
	if bare && seen[12] && seen[24] && !seen[10] && !seen[20] {
		v.Warnf("the maturities are read as years, but look like months; if they are, write 12m, or put (months) in their header")
	}
	slices.SortFunc(quotes, func(a, b quote) int { return cmp.Compare(a.maturity, b.maturity) })
	for _, q := range quotes {
		maturities, figures = append(maturities, q.maturity), append(figures, q.figure)
	}
	return maturities, figures
}
