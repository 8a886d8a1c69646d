package cases

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/tree/credit"
)

// bondTable is a case of 18 December 2025, on a curve of 4%, whose bonds are semiannual under 30/360 unless they say otherwise.
func bondTable(text string, set ...string) trial {
	return trial{"odd-first-coupon", "bonds.csv", text, set}
}

func bondsInline(text string, set ...string) trial {
	return trial{name: "odd-first-coupon", set: append(set, "scenarios.credit.bonds="+text)}
}

// summary tells what the first bond of a case pays, and the case's warnings.
func summary(t *testing.T, tr trial) string {
	t.Helper()
	c, err := tr.load(t)
	if err != nil {
		return err.Error()
	}
	b := c.book.bonds[0]
	flows, accrued, _ := b.CashFlows(c.Today)
	return fmt.Sprintf("%d flows, first %.3f, last %.3f, accrued %.3f, price %g, coupon %g, margin %.5f, %d a year, %s; %s",
		len(flows), flows[0], flows[len(flows)-1], accrued, b.Price, b.Coupon, b.Terms().Margin, b.Frequency, b.DayCount, c.Warnings)
}

func expectSummaries(t *testing.T, cases map[string][]trial) {
	t.Helper()
	for want, trials := range cases {
		for _, tr := range trials {
			if got := summary(t, tr); !strings.Contains(got, want) {
				t.Errorf("%v: got %s, want %q", tr, got, want)
			}
		}
	}
}

func TestTheMarketsSpellings(t *testing.T) {
	each := func(header string, texts ...string) (trials []trial) {
		for _, text := range texts {
			row := map[string]string{"Price": "99", "Coupon": "4%", "Frequency": "2", "Day Count": "act/act"}
			row[header] = text
			trials = append(trials, bondTable(fmt.Sprintf("Name,Maturity,Price,Coupon,Frequency,Day Count\nX,2036-03-07,%s,%s,%s,%s", row["Price"], row["Coupon"], row["Frequency"], row["Day Count"])))
		}
		return trials
	}
	expectSummaries(t, map[string][]trial{
		"price 99.5,":       append(each("Price", "99-16", "99'16", "99:16", "99-160", "99½", "99 1/2", "99.5%"), trial{name: "bond-spellings"}),
		"price 99.515625,":  each("Price", "99-16+", "99-164", "99-16½", "99-16 1/2"),
		"price 101.0703125": each("Price", "101-022", "101-02¼"),
		"not a number":      append(each("Price", "99-32", "99-168", "99 3/2"), each("Coupon", "4 1/0%")...),
		"coupon 0.0425,":    each("Coupon", "4¼%", "4 1/4%", "4 1/4", "4-1/4 %", "4¼", "4 ¼"),
		"coupon 0.00875,":   each("Coupon", "⅞", "7/8%"),
		"coupon 0.04,":      {bondTable("Name,Maturity,Coupon\nX,5y,4\nY,5y,4 1/2")},
		"1 flows":           each("Coupon", "Zero"),
		" 2 a year":         each("Frequency", "S/A", "Semi-Annual", "semi annually", "6M", "Half-yearly", "N/A"),
		" 4 a year":         each("Frequency", "Q", "Qtrly", "3M"),
		"coupons in a year": each("Frequency", "weekly", "5", "zero"),
		" act/act;":         each("Day Count", "ACT/ACT (ICMA)", "Actual/Actual ISMA", "A/A"),
		" act/act isda;":    each("Day Count", "ACT/ACT (ISDA)"),
		" act/365;":         each("Day Count", "ACT/365F", "Actual/365 (Fixed)"),
		" 30/360 us;":       each("Day Count", "30/360 US", "30U/360", "US (NASD) 30/360"),
		" 30e/360;":         each("Day Count", "30E/360", "ISMA-30/360"),
		"is not known":      each("Day Count", "BUS/252", "30E+/360", "ACT/365L"),
	})
}

func TestBondsAsTheyTrade(t *testing.T) {
	const callable = "Name,Maturity,Coupon,Price,Next Call Date,Call Price,Maturity Type\nX,2035-12-18,6%,"
	expectSummaries(t, map[string][]trial{
		"first {0.075 0.708}, last {10.075 102.500}, accrued 0.333": {{name: "odd-first-coupon"}, bondTable("Name,Maturity,Coupon,Issue Date,Dated Date\nX,2036-01-15,5%,2025-11-26,2025-11-24")},
		"first {0.575 3.208}":       {bondTable("Name,Maturity,Coupon,Issue Date,First Coupon Date\nX,2036-01-15,5%,2025-11-24,2026-07-15")},
		"last {1.241 100.833}":      {bondsInline("[{name: X, maturity: 2027-03-15, coupon: 5%, last_coupon: 2027-01-15}]")},
		"give 30/360 US":            {bondTable("Name,Maturity,Coupon\nX,2030-08-31,5%", "scenarios.today=2026-03-10")},
		"last {2.000 104.000}":      {bondTable(callable + "110,2027-12-18,101,CALLABLE"), bondTable(callable + ",2y,101,")},
		"last {10.000 103.000}":     {bondTable(callable + "95,2027-12-18,100,CALLABLE"), bondTable(callable + ",2y,125,"), bondTable(callable + "110,-,N/A,AT MATURITY")},
		"1 flows, first {0.500 103": {bondTable(callable + "101,2020-12-18,,")},
		"are taken to be called":    {bondTable(callable + "110,2027-12-18,,"), bondTable("Name,Maturity,Coupon,Coupon Type,Call Date,Reset Margin\nX,Perp,3%,Fixed to Float,2030-01-01,2%")},
		"after maturity":            {bondTable(callable + "110,2037-12-18,,")},
		"ignore: [":                 {bondTable(callable + "110,2027-12-18,,CALL/SINK"), bondTable(callable + "110,,,CALLABLE")},
		"give call_date":            {bondTable("Name,Maturity,Coupon,Coupon Type\nX,5y,3%,VARIABLE")},
		"except: {":                 {bondTable("Name,Maturity,Coupon,Coupon Type\nX,5y,3%,STEP CPN")},
		"accrued 1.500":             {bondTable("Name,Maturity,Coupon,Next Coupon Date\nX,PERP,6%,2026-03-18"), bondTable("Name,Maturity,Coupon,Issue Date\nX,9999-12-31,6%,2001-09-18")},
		"named as floaters":         {bondTable("Name,Maturity,Coupon,Discount Margin\nAcme FRN 2030,5y,3%,1")},
		"2 flows, first {0.500 7.000}, last {2.000 50.000}": {
			bondsInline("[{name: X, cash_flows: {2y: 50, 6m: 7, 3y: 0}}]"),
			bondsInline("[{name: X}]", "scenarios.credit.cash_flows=[{name: X, date: 2025-01-01, amount: 9}, {name: X, date: 2026-06-18, amount: 3}, {name: X, date: 2026-06-18, amount: 4}, {name: X, date: 2027-12-18, amount: 50}]"),
			{"odd-first-coupon", "flows.csv", "Asset,Payment Date,Cash Flow (thousands)\nXA03,2026-06-18,0.007\nXA03,2y,0.05", []string{"scenarios.credit.cash_flows=flows.csv"}},
		},
		`no bond is named "Y"`:  {bondsInline("[{name: X, maturity: 1y, coupon: 0}]", "scenarios.credit.cash_flows=[{name: Y, date: 1y, amount: 9}]")},
		"among the liabilities": {bondsInline("[{name: X, cash_flows: {2y: 50, 6m: -7}}]")},
		"nothing after today":   {bondsInline("[{name: X, cash_flows: {2020-01-01: 50}}]")},
	})
}

func TestFloatersAsTheyAreListed(t *testing.T) {
	// The curve's rate for half a year is 4%.
	floater := func(headers, cells string) trial {
		return bondTable("Name,Maturity,"+headers+"\nX,2030-12-18,"+cells, "scenarios.credit.curve={zero: {1y: 4%}, compounding: semiannual}")
	}
	expectSummaries(t, map[string][]trial{
		"first {0.500 2.425}, last {5.000 102.425}, accrued 0.000, price 0, coupon 0.048": {floater("Coupon", "SOFR + 85bp"), floater("Coupon,Quoted Margin (bp)", ",85")},
		"margin 0.00850": {
			floater("Coupon,Coupon Type", "4.85%,FLOATING"), floater("Coupon,Security Type", "4.85%,Floating Rate Note"), floater("Coupon", "3M EURIBOR+0.85%"),
			floater("Coupon,Floater,Margin,Reference Index", "3%,Y,0.85%,SONIA"),
		},
		"to float already": {floater("Coupon,Reset Margin", "3%,2%")},
		"have no margin":   {{name: "floater-as-fixed"}},
		"give either":      {floater("Coupon", "FRN")},
		"it has a margin":  {floater("Coupon,Coupon Type,Margin", "3%,Fixed,1%")},
		"ignore: [":        {floater("Coupon,Margin,Reference Index", "3%,1%,CMS 10Y"), floater("Coupon,Margin,Floor", "3%,1%,2%"), floater("Coupon,Margin,Floater Cap", "3%,1%,6%")},
		"not converted":    {floater("Coupon,Margin,Currency", "3%,1%,EUR\nY,5y,3%,,USD")},
	})
	c := trial{name: "floater-as-fixed"}.read(t)
	if got := figure(c, "Duration"); math.Abs(got-0.12/1.05) > 0.005 {
		t.Errorf("the duration is %g, and the next reset 0.12 years away", got)
	}
}

func TestAPerpetualIsWorthItsCouponOverItsYield(t *testing.T) {
	c := bondTable("Name,Maturity,Coupon,Frequency\nX,Perpetual,5%,1", "scenarios.credit.curve={zero: {1y: 4%}, compounding: annual}", "alm={holdings: {X: 1}}").read(t)
	// Redeeming it at par after 200 years loses the 25 above par then.
	if got, want := figure(c, "Holdings"), 5/0.04-25*math.Pow(1.04, -200); math.Abs(got-want) > 1e-9 {
		t.Errorf("it is worth %v, want %v", got, want)
	}
}

func TestNotchedRatings(t *testing.T) {
	for want, ratings := range map[string][]string{
		"BBB": {"BBB+", "Baa2", "bbb-", "BBB−", "Baa3 *-", "(P)Baa1", "BBB (high)", "BBB+u", "A3/BBB+", "A-/Baa1/BB+", "NR/BBB-"},
		"A":   {"A1", "A-", "A+ (sf)"},
		"BB":  {"Ba1", "BB-"},
		"":    {"AA+", "B1", "NR", "BBB4", "A-1+"},
	} {
		for _, rating := range ratings {
			c, err := trial{name: "notched-ratings", set: []string{fmt.Sprintf("scenarios.credit.bonds=[{name: a, rating: %q, maturity: 5y, coupon: 0}]", rating)}}.load(t)
			if want == "" && (err == nil || !strings.Contains(err.Error(), "has no spread")) || want != "" && (err != nil || c.book.bonds[0].Rating != want) {
				t.Errorf("%s is not taken as %q: error %v", rating, want, err)
			}
		}
	}
	c := trial{"notched-ratings", "bonds.csv", "Name,Maturity,Coupon,S&P Rating,Moody's\na,5y,0,A-,Baa1\nb,5y,0,,A2", []string{"scenarios.credit.bonds=bonds.csv"}}.read(t)
	if bonds := c.Generator.Process.(*credit.Process).Config().Bonds; bonds[0].Rating != "BBB" || bonds[1].Rating != "A" {
		t.Errorf("from two agencies' columns, got %v", bonds)
	}
	for rating, want := range map[string]string{"BBB+": "Baa1", "BBB-": "", "AA-": "Aa", "Ca": "Caa-C", "CCC+": "Caa-C"} {
		if got := nearestRating(splitRank(rating), []string{"Aa", "Baa1", "Baa2", "Caa-C"}); got != want {
			t.Errorf("%s is taken as %q, want %q", rating, got, want)
		}
	}
}
