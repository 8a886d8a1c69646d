package instrument_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// day returns the zero time for an empty text.
func day(text string) time.Time {
	date, _ := time.Parse(time.DateOnly, text)
	return date
}

// The figures are from QuantLib 1.29 (quantlib.org), for invented bonds. Prices are at 4%, compounded
// continuously over actual days / 365. Where regular coupons are equal, they are QuantLib's under act/act.
func TestBondsAgreeWithQuantLib(t *testing.T) {
	text, err := os.ReadFile("testdata/quantlib.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		number := func(j int) float64 {
			x, _ := strconv.ParseFloat(row[j], 64)
			return x
		}
		today := day(row[0])
		flows, accrued, err := instrument.Bond{
			Maturity: day(row[1]), Coupon: number(2), Frequency: int(number(3)), DayCount: instrument.DayCount(row[4]),
			Features: instrument.Features{AccrualDate: day(row[5]), FirstCoupon: day(row[6]), LastCoupon: day(row[7])},
		}.CashFlows(today)
		if err != nil {
			t.Fatalf("%v: %v", row, err)
		}
		price := flows.PresentValue(func(t float64) float64 {
			months := math.Floor(12*t + 1e-9)
			start, end := units.AddMonths(today, int(months)), units.AddMonths(today, int(months)+1)
			return math.Exp(-0.04 * (start.Sub(today).Hours() + (12*t-months)*end.Sub(start).Hours()) / 24 / 365)
		})
		for j, got := range []float64{float64(len(flows)), accrued, flows[0].Amount, flows[len(flows)-1].Amount, price} {
			if math.Abs(got-number(8+j)) > 1e-8 {
				t.Errorf("%v: %s is %.8f", row, rows[0][8+j], got)
			}
		}
	}
}

func TestFeaturesChangeThePayments(t *testing.T) {
	type features = instrument.Features
	type payment = instrument.Payment
	dated := func(f features) instrument.Bond {
		return instrument.Bond{Maturity: day("2027-01-15"), Coupon: 0.06, Frequency: 2, DayCount: instrument.Thirty360, Features: f}
	}
	termed := func(f features) instrument.Bond {
		return instrument.Bond{Term: 1.25, Coupon: 0.06, Frequency: 2, Features: f}
	}
	for _, c := range []struct {
		bond instrument.Bond
		want string
	}{
		{dated(features{LastCoupon: day("2025-07-15")}), "[{0.25 3.00} {0.75 3.00} {1.25 103.00}] 1.50"},
		{dated(features{AccrualDate: day("2025-11-15")}), "[{0.25 1.00} {0.75 3.00} {1.25 103.00}] 0.00"},
		{dated(features{AccrualDate: day("2025-09-15"), FirstCoupon: day("2027-01-15")}), "[{1.25 108.00}] 0.50"},
		{dated(features{Call: payment{Date: day("2026-10-15"), Amount: 101}}), "[{0.25 3.00} {0.75 3.00} {1.00 102.50}] 1.50"},
		{termed(features{Call: payment{Term: 1, Amount: 101}}), "[{0.25 3.00} {0.75 3.00} {1.00 102.50}] 1.50"},
		{termed(features{Call: payment{Term: 0.75, Amount: 100}}), "[{0.25 3.00} {0.75 103.00}] 1.50"},
		{dated(features{Floating: true, Margin: 0.01}), "[{0.25 3.00} {0.75 0.50} {1.25 100.50}] 1.50"},
		{instrument.Bond{Term: 1, Features: features{Payments: []payment{{Term: 1, Amount: 9}, {Term: 2, Amount: 5}, {Term: 2, Amount: 7}}}}, "[{1.00 12.00}] 0.00"},
		{dated(features{FirstCoupon: day("2026-01-15")}), "give accrual_date too"},
		{dated(features{LastCoupon: day("2025-07-01")}), "less than two periods"},
		{dated(features{FirstCoupon: day("2025-03-01"), LastCoupon: day("2026-12-01")}), "whole number of periods"},
		{dated(features{Margin: 0.01}), "none for a fixed coupon"},
		{termed(features{AccrualDate: day("2025-09-15")}), "give a date"},
		{termed(features{Call: payment{Term: 2, Amount: 100}}), "up to maturity"},
		{instrument.Bond{Term: 1, Features: features{Payments: []payment{{Term: 1, Amount: -9}}}}, "0 or more"},
	} {
		flows, accrued, err := c.bond.KnownCashFlows(day("2025-10-15"))
		if got := fmt.Sprintf("%.2f %.2f %v", flows, accrued, err); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s, want %s", c.bond, got, c.want)
		}
	}
}

// QuantLib 1.29 counts a day more from the end of February to a 31st than its later versions do, so the table has no such bond.
func TestUS30360FromTheEndOfFebruary(t *testing.T) {
	for today, want := range map[string]float64{"2026-03-01": 1, "2026-03-31": 30, "2026-08-30": 180} {
		_, accrued, err := instrument.Bond{Maturity: day("2030-08-31"), Coupon: 0.036, Frequency: 2, DayCount: instrument.Thirty360US}.CashFlows(day(today))
		if err != nil || math.Abs(accrued-want/100) > 1e-12 {
			t.Errorf("on %s it has accrued %g, want %g days; error %v", today, accrued, want, err)
		}
	}
}
