package instrument_test

import (
	"fmt"
	"maps"
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/instrument"
)

func ExampleBond_CashFlows() {
	today := time.Date(2025, time.March, 15, 0, 0, 0, 0, time.UTC)
	bond := instrument.Bond{Maturity: today.AddDate(1, 3, 0), Coupon: 0.06, Frequency: 2, DayCount: instrument.Thirty360}
	flows, accrued, _ := bond.CashFlows(today)
	flat, _ := curve.FromZeros([]float64{1}, []float64{0.04}, curve.Annual)
	fmt.Printf("%.2f, clean price %.2f, accrued %.2f\n", flows, flows.PresentValue(flat.Discount)-accrued, accrued)
	// Output: [{0.25 3.00} {0.75 3.00} {1.25 103.00}], clean price 102.46, accrued 1.50
}

func TestABondAtItsOwnYieldIsWorthParPlusInterest(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		frequency, coupon := rapid.SampledFrom([]int{1, 2, 3, 4, 6, 12}).Draw(t, "frequency"), rapid.Float64Range(0.001, 0.2).Draw(t, "coupon")
		periods, elapsed := rapid.IntRange(1, 100).Draw(t, "periods"), rapid.Float64Range(0, 0.99).Draw(t, "elapsed")
		f := float64(frequency)
		flows, accrued, err := instrument.Bond{Term: (float64(periods) - elapsed) / f, Coupon: coupon, Frequency: frequency}.CashFlows(time.Time{})
		price := flows.PresentValue(func(t float64) float64 { return math.Pow(1+coupon/f, -t*f) })
		if err != nil || len(flows) != periods || math.Abs(price-100*math.Pow(1+coupon/f, elapsed)) > 1e-9 || math.Abs(accrued-100*coupon/f*elapsed) > 1e-9 {
			t.Fatalf("%d payments, price %g, accrued %g, error %v", len(flows), price, accrued, err)
		}
	})
}

func TestAPaymentOnADateIsDueByIt(t *testing.T) {
	flows := instrument.CashFlows{{Time: 0.5}, {Time: 1 + 1e-9}, {Time: 1.001}}
	if due, later := flows.Split(1); len(due) != 2 || len(later) != 1 {
		t.Errorf("%v are due and %v later", due, later)
	}
}

func TestAShortPeriodComesFirst(t *testing.T) {
	s := instrument.Schedule[int]{Start: 2, End: 11, Period: 4}
	if got := maps.Collect(s.Backward()); !maps.Equal(got, map[int]int{3: 1, 7: 4, 11: 4}) {
		t.Errorf("the dates and accruals are %v", got)
	}
	if got := s.Annuity(3, func(date int) float64 { return float64(date) }); got != 4*7+4*11 {
		t.Errorf("the annuity after the first date is %g", got)
	}
}
