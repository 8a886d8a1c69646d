package cases

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree/credit"
)

// defaultFree is what a bond that cannot default has in place of a rating.
const defaultFree = "government"

var (
	couponFrequencies = map[string]int{"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}
	dayCounts         = map[string]credit.DayCount{
		"act/act": credit.ActualActual, "actual/actual": credit.ActualActual,
		"act/365": credit.Actual365, "actual/365": credit.Actual365,
		"act/360": credit.Actual360, "actual/360": credit.Actual360,
		"30/360": credit.Thirty360, "30e/360": credit.ThirtyE360,
	}
)

// readBonds reads the bond list. Where there are ratings every bond must state
// its own, so that a gap in the list does not pass for freedom from default.
func (c *Case) readBonds(v, conventions settings.Value, rated bool) []credit.Bond {
	usual, usualQuote := readConventions(conventions, credit.Bond{DayCount: credit.ActualActual}, "")
	var bonds []credit.Bond
	rows := bondRows(v)
	named := nameColumn(v, rows)
	for _, row := range rows {
		b, quote := readConventions(row, usual, cmp.Or(quoteIn(row.Key("price").Header()), usualQuote))
		if named >= 0 {
			b.Name = row.Cells()[named].Text("")
		} else {
			b.Name = row.Key("name").Required().Text("")
		}
		b.Issuer, b.Sector = row.Key("issuer").Text(""), row.Key("sector").Text("")
		if b.Rating = requiredIf(rated, row.Key("rating")).Text(""); strings.EqualFold(b.Rating, defaultFree) {
			b.Rating = ""
		}
		if maturity := row.Key("maturity").Required(); maturity.IsDate() {
			b.Maturity = maturity.Date()
		} else {
			b.Term = maturity.Time(1)
		}
		if b.Coupon = row.Key("coupon").Required().Rate(0); b.Coupon > 0 && b.Frequency == 0 {
			conventions.Key("frequency").Errorf("a bond has a coupon but no frequency; give the coupons in a year here, for all bonds, or in each bond's row")
			b.Frequency, usual.Frequency = 1, 1 // so that it is told once
		}
		if b.Price = readPositive(row.Key("price"), 0); b.Price > 0 && quote == "" {
			conventions.Key("quote").Errorf("a bond has a price, which may or may not include accrued interest; give clean or dirty here, for all bonds, or in each bond's row")
			usualQuote = "clean"
		}
		b.Indexed = row.Key("indexed").Bool(false)
		bonds = append(bonds, b)
	}
	unifySpellings(v, "sector", bonds, func(b *credit.Bond) *string { return &b.Sector })
	if named >= 0 {
		nameIssuers(bonds, rows)
	}
	unifySpellings(v, "issuer", bonds, func(b *credit.Bond) *string { return &b.Issuer })
	refuseUnknownTerms(v, rows)
	c.book.add(bonds, rows)
	return bonds
}

// quoteIn returns clean or dirty if the header of the prices says which they are.
func quoteIn(header string) string {
	for _, quote := range []string{"clean", "dirty"} {
		if strings.Contains(strings.ToLower(header), quote) {
			return quote
		}
	}
	return ""
}

// readConventions reads what may be set for all bonds or for one, over what has been set so far.
func readConventions(v settings.Value, b credit.Bond, quote string) (credit.Bond, string) {
	b.Frequency = readCouponFrequency(v.Key("frequency"), b.Frequency)
	b.DayCount = dayCounts[v.Key("day_count").Choice(string(b.DayCount), slices.Sorted(maps.Keys(dayCounts))...)]
	b.Face = readPositive(v.Key("face"), b.Face)
	quote = v.Key("quote").Choice(quote, "clean", "dirty")
	b.Dirty = quote == "dirty"
	return b, quote
}

// readCouponFrequency reads the coupons in a year, as a number or a word.
func readCouponFrequency(v settings.Value, def int) int {
	switch {
	case !v.Exists():
		return def
	case v.IsNumber():
		return v.Int(1)
	}
	return couponFrequencies[v.Choice("annual", slices.Sorted(maps.Keys(couponFrequencies))...)]
}
