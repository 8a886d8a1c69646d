package cases

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/root"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// perpetualTerm is the years after which a perpetual is taken to be redeemed. It is the longest term that a bond may have.
const perpetualTerm = 200

// What was assumed of some bonds. Each is told once, with their names.
const (
	notePerpetual     = "these perpetuals are taken to be redeemed at par after about 200 years"
	noteUndated       = "these perpetuals have no coupon date, so they are taken to have just paid one; give next_coupon for"
	noteCalled        = "a call is priced to worst today, and does not then follow rates, which overstates the gain when they fall; these bonds are taken to be called"
	noteNotCalled     = "a call is priced to worst today, and does not then follow rates, which overstates the gain when they fall; these callable bonds are taken to run to maturity"
	noteFixedToFloat  = "these bonds, whose coupon is fixed only at first, are taken to be called on their call date"
	noteOnlyMargin    = "these bonds have a margin and no coupon_type, so they are taken to float already"
	noteNoMargin      = "these floaters have no margin, so it is taken as their coupon less today's rate on the curve"
	noteNoCoupon      = "these floaters have no present coupon, so it is taken as today's rate on the curve plus their margin"
	noteNamedFloating = "these bonds are named as floaters but priced with a fixed coupon; give coupon_type for"
	noteFebruary      = "30/360 is bond basis, and US bonds accrue less from the end of February; give 30/360 US, if that is meant, for"
	noteUnclearDate   = "coupons are taken as regular where a cell is not clearly a date; correct such cells, or set date_order, in"
	noteNoAccrual     = "an asset with its own cash flows accrues nothing, so the clean price is taken as the whole price of"
)

// couponKind is how a bond's coupon is set.
type couponKind int

const (
	fixedCoupon couponKind = iota + 1
	floatingCoupon
	fixedToFloating
)

var (
	couponKinds = spellings(map[couponKind]string{
		fixedCoupon: "f fix fixed fixedrate fixedcoupon fixedcpn zero zerocoupon zerocpn zc plainvanilla plainvanillafixedcoupon n no false " +
			"straight conventional annual semiannual quarterly fest festzins fixe tauxfixe fijo fisso vast nullkupon",
		floatingCoupon:  "float floating floater floatingrate floatingratenote floatingcoupon frn flt y yes true variabel flottant flotante variabile", //nolint:misspell // Some are German.
		fixedToFloating: "variable variablerate fixtofloat fixedtofloat fixedtofloating fixedthenfloating fixfloat fixedfloat",
	})
	// perpetualWord matches the maturity of a perpetual, for which some systems write the year 9999.
	perpetualWord = regexp.MustCompile(`(?i)^(perp(etual|etuity)?\.?|undated|irredeemable)$|^9999\D|\D9999$`)
)

// readTerms reads what a bond pays, and returns what it has found the bond to be, in the words that other columns may use.
func (l *bondList) readTerms(row settings.Value, b *credit.Bond) (known traits) {
	b.Features = &instrument.Features{}
	defer func() {
		if f := b.Features; !f.Floating && f.Payments == nil && f.Call == (instrument.Payment{}) && cmp.Or(f.AccrualDate, f.FirstCoupon, f.LastCoupon).IsZero() {
			b.Features = nil
		}
	}()
	if l.readOwnPayments(row, b) {
		return traits{listed: true}
	}
	call := readWhen(l.optional(row, "call_date"))
	known.callable = call != instrument.Payment{}
	call.Amount = faceOf(*b)
	if price, ok := l.optional(row, "call_price"); ok && !noTerm.MatchString(price.Raw()) {
		call.Amount *= readPrice(price, 100) / 100
		if !known.callable && call.Amount != faceOf(*b) {
			price.Errorf("the bond has no call_date; give one, or remove this price")
		}
	}
	kind, hasCoupon, hasMargin := l.readCoupon(row, b)
	known.floating, known.variable = kind == floatingCoupon, kind == fixedToFloating
	known.perpetual = l.readMaturity(row, b, call)
	if (b.Coupon > 0 || known.floating) && b.Frequency == 0 && isBlank(row.Key("frequency")) {
		l.conventions.Key("frequency").Errorf("a bond has a coupon but no frequency; give the coupons in a year here, for all bonds, or in each bond's row")
		b.Frequency, l.usual.Frequency = 1, 1 // so that it is told once
	}
	if known.floating && hasCoupon != hasMargin {
		l.completeFloater(b, hasCoupon)
	}
	if known.callable {
		l.settleCall(row, b, call, kind == fixedToFloating)
	} else if kind == fixedToFloating {
		row.Key("coupon_type").Errorf("a coupon that is fixed only at first is priced to its call; give call_date, or write floating if it floats already")
	}
	if known.perpetual && b.Features.Call == (instrument.Payment{}) {
		l.note(notePerpetual, b.Name)
	}
	l.doubtDayCount(*b)
	return known
}

// readWhen reads a date or a term, if it is given.
func readWhen(v settings.Value, given bool) instrument.Payment {
	switch {
	case !given:
		return instrument.Payment{}
	case v.IsDate():
		return instrument.Payment{Date: v.Date()}
	}
	return instrument.Payment{Term: v.Time(perpetualTerm)} // A maturity at fault is then after any call.
}

// termOf returns the years from today to a payment that was read from a value.
func (l *bondList) termOf(v settings.Value, p instrument.Payment) float64 {
	if p.Date.IsZero() || l.today.IsZero() {
		return v.Time(1) // It tells that a date needs today's.
	}
	return units.Years(l.today, p.Date)
}

// readCoupon reads the coupon, its kind and a floater's margin, and reports which of the two rates are given.
func (l *bondList) readCoupon(row settings.Value, b *credit.Bond) (kind couponKind, hasCoupon, hasMargin bool) {
	f, coupon := b.Features, row.Key("coupon")
	if v, ok := l.optional(row, "coupon_type"); ok {
		if kind = couponKinds[table.Fold(v.Text(""))]; kind == 0 {
			v.Errorf("%s is not known; use fixed, floating or fixed-to-float, or give the bond's cash_flows; or leave such bonds out with {file: NAME, except: {%s: %[1]s}}",
				units.Quote(v.Raw()), units.Quote(v.Header()))
		}
	}
	f.Margin, hasMargin = parseFormula(coupon.Raw())
	worded := hasMargin || couponKinds[table.Fold(coupon.Raw())] == floatingCoupon
	margin, given := l.optional(row, "margin")
	if given {
		f.Margin, hasMargin = margin.Rate(0), true
	}
	classed := slices.ContainsFunc(l.classes, func(j int) bool { return floatingWord.MatchString(row.Cells()[j].Raw()) })
	switch {
	case kind == 0 && (worded || classed || f.Margin != 0):
		if kind = floatingCoupon; !worded && !classed && l.columns != nil {
			l.note(noteOnlyMargin, b.Name)
		}
	case kind == fixedCoupon && (worded || f.Margin != 0):
		row.Key("coupon_type").Errorf("the coupon is fixed, but it has a margin or a formula; write floating or fixed-to-float, or remove that")
	case kind == 0 && slices.ContainsFunc(row.Cells(), suggestsFloating):
		l.note(noteNamedFloating, b.Name)
	}
	if f.Floating = kind == floatingCoupon; !f.Floating {
		f.Margin = 0
	}
	if hasCoupon = !f.Floating || !worded && !isBlank(coupon); hasCoupon {
		b.Coupon = readFixedRate(coupon.Required())
	} else if !hasMargin {
		coupon.Errorf("a floater needs its present coupon or its margin; give either, or both")
	}
	return kind, hasCoupon, hasMargin
}

// readMaturity reads the maturity and the dates of odd coupons, and reports whether the bond is perpetual.
func (l *bondList) readMaturity(row settings.Value, b *credit.Bond, call instrument.Payment) (perpetual bool) {
	date := func(key string) time.Time {
		switch v, ok := l.optional(row, key); {
		case !ok:
		case v.IsClearDate() || headed(v) == table.Fold(key):
			return v.Date()
		default: // A column such as Issue Date is often there only to describe the bond.
			l.note(noteUnclearDate, v.Header())
		}
		return time.Time{}
	}
	f, maturity := b.Features, row.Key("maturity")
	flag, flagged := l.optional(row, "perpetual")
	perpetual = flagged && flag.Bool(false) || perpetualWord.MatchString(maturity.Raw())
	if !perpetual {
		end := readWhen(maturity.Required(), true)
		b.Maturity, b.Term = end.Date, end.Term
	}
	if perpetual || l.dated {
		f.AccrualDate, f.FirstCoupon, f.LastCoupon = date("accrual_date"), date("first_coupon"), date("last_coupon")
	}
	if !perpetual {
		// A statement's last coupon is the one last paid, which may have been moved off a holiday.
		const longestPeriod = 1.9
		if !f.LastCoupon.After(l.today) && units.Years(f.LastCoupon, b.Maturity)*float64(b.Frequency) > longestPeriod {
			f.LastCoupon = time.Time{}
		}
		return false
	}
	if b.Coupon == 0 && !f.Floating {
		row.Key("coupon").Errorf("a perpetual without a coupon pays nothing; give its coupon")
	}
	anchor := cmp.Or(date("next_coupon"), f.LastCoupon, f.FirstCoupon, call.Date, f.AccrualDate)
	if f.LastCoupon = (time.Time{}); anchor.IsZero() {
		l.note(noteUndated, b.Name)
		b.Term = perpetualTerm
	} else {
		b.Maturity = units.AddMonths(anchor, 12*(l.today.Year()-anchor.Year()+perpetualTerm-1))
	}
	return true
}

// completeFloater finds a floater's margin from its coupon, or its coupon from its margin, at today's rate for one period.
func (l *bondList) completeFloater(b *credit.Bond, hasCoupon bool) {
	const trial = 0.01
	regular := credit.Bond{Maturity: b.Maturity, Term: b.Term, Coupon: trial, Frequency: b.Frequency, DayCount: b.DayCount, Face: 1}
	flows, _, err := regular.CashFlows(l.today)
	if err != nil || l.curve == nil { // The generator tells of either.
		return
	}
	flows[len(flows)-1].Amount--
	rate := (1/l.curve.Discount(1/float64(b.Frequency)) - 1) / (flows[0].Amount / trial)
	if hasCoupon {
		b.Features.Margin = b.Coupon - rate
		l.note(noteNoMargin, b.Name)
	} else {
		b.Coupon = rate + b.Features.Margin
		l.note(noteNoCoupon, b.Name)
	}
}

// settleCall redeems a bond at its call, if that gives the lower yield at its price or, without a price, the lower value on its curve.
// A bond that can be called already is taken as callable on its next coupon date.
func (l *bondList) settleCall(row settings.Value, b *credit.Bond, call instrument.Payment, certain bool) {
	at := row.Key("call_date")
	term := l.termOf(at, call)
	toMaturity, _, err := b.CashFlows(l.today)
	switch {
	case err != nil:
		return
	case term <= 0 && certain:
		at.Errorf("it has passed, so the coupon is fixed no longer; write floating as coupon_type, or give the next call date")
		return
	case term <= 0:
		term = toMaturity[0].Time
	}
	if end := toMaturity[len(toMaturity)-1].Time; term > end {
		at.Errorf("it is after maturity; give the first date on which the bond may be called")
		return
	}
	if call.Date, call.Term = l.dayAt(term), 0; b.Maturity.IsZero() {
		call.Date, call.Term = time.Time{}, term
	}
	called, features := *b, *b.Features
	features.Call, called.Features = call, &features
	if _, _, err := called.CashFlows(l.today); err != nil {
		row.Locate(err)
		return
	}
	switch {
	case certain:
		l.note(noteFixedToFloat, b.Name)
	case b.Price == 0 && l.curve == nil:
		at.Errorf("the bond has no price by which to tell whether it will be called; give one")
	case l.appeal(called) < l.appeal(*b):
		l.note(noteCalled, b.Name)
	default:
		l.note(noteNotCalled, b.Name)
		return
	}
	b.Features = called.Features
}

// dayAt returns the day that is some years from today.
func (l *bondList) dayAt(term float64) time.Time {
	months := math.Floor(12 * term)
	start, end := units.AddMonths(l.today, int(months)), units.AddMonths(l.today, int(months)+1)
	return start.AddDate(0, 0, int(math.Round((12*term-months)*end.Sub(start).Hours()/24)))
}

// appeal is a valid bond's yield at its price or, if it has none, its value on the curve of its rating.
func (l *bondList) appeal(b credit.Bond) float64 {
	flows, accrued, _ := b.CashFlows(l.today)
	if b.Price > 0 {
		price := b.Price * faceOf(b) / 100
		if !b.Dirty {
			price += accrued
		}
		yield, _ := root.Bisect(func(y float64) float64 {
			return price - flows.PresentValue(func(t float64) float64 { return math.Exp(-y * t) })
		}, -1, 1)
		return yield
	}
	if b.Features.Floating {
		flows, _, _ = b.Terms().KnownCashFlows(l.today)
		for k := 1; k < len(flows); k++ {
			flows[k].Amount += faceOf(b) * (l.curve.Discount(flows[k-1].Time)/l.curve.Discount(flows[k].Time) - 1)
		}
	}
	discount := l.curve.Discount
	if k := slices.Index(l.names, b.Rating); k >= 0 && l.ratings[k].Spread != nil {
		discount = func(t float64) float64 { return l.curve.Discount(t) * l.ratings[k].Spread.Discount(t) }
	}
	return flows.PresentValue(discount)
}

// doubtDayCount notes a bond whose accrued interest depends on which 30/360 is meant.
func (l *bondList) doubtDayCount(b credit.Bond) {
	const earliestEnd = 28
	if b.DayCount != credit.Thirty360 || b.Maturity.Day() < earliestEnd {
		return
	}
	_, bondBasis, _ := b.CashFlows(l.today)
	b.DayCount = credit.DayCount(instrument.Thirty360US)
	if _, us, _ := b.CashFlows(l.today); us != bondBasis {
		l.note(noteFebruary, b.Name)
	}
}
