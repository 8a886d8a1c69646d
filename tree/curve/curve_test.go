package curve_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree/curve"
)

var treasuryMaturities = []float64{1.0 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30}

func Example() {
	c, err := curve.FromPar([]float64{1, 2, 5}, []float64{0.0459, 0.0468, 0.0477}, 1)
	if err != nil {
		panic(err)
	}
	fmt.Printf("discount factor at 2 years %.4f\n", c.Discount(2))
	fmt.Printf("3-year swap rate in 2 years %.2f%%\n", 100*c.Par(2, 5, 1))
	// Output:
	// discount factor at 2 years 0.9125
	// 3-year swap rate in 2 years 4.84%
}

func TestClosedForms(t *testing.T) {
	must := func(c *curve.Curve, err error) *curve.Curve {
		if err != nil {
			t.Fatal(err)
		}
		return c
	}
	flat := must(curve.FromZeros([]float64{3}, []float64{0.06}, curve.Semiannual))
	bills := must(curve.FromPar([]float64{0.25, 0.5}, []float64{0.04, -0.01}, 2))
	forwards := must(curve.FromForwards([]float64{1, 3}, []float64{0.02, 0.05}, curve.Simple))
	discounts := must(curve.FromDiscounts([]float64{1, 3}, []float64{0.9, 0.4}))
	for name, c := range map[string]struct{ got, want float64 }{
		"today":                 {flat.Discount(0), 1},
		"beyond the last quote": {flat.Discount(10), math.Pow(1.03, -20)},
		"annual zero":           {flat.Zero(7, curve.Annual), 1.03*1.03 - 1},
		"short rate":            {flat.Zero(0, curve.Continuous), 2 * math.Log(1.03)},
		"flat swap rate":        {flat.Par(2, 9, 2), 0.06},
		"short first coupon":    {flat.Annuity(0, 0.75, 2), 0.25/math.Sqrt(1.03) + 0.5*math.Pow(1.03, -1.5)},
		"bill":                  {bills.Discount(0.25), 1 / 1.01},
		"negative bill":         {bills.Discount(0.5), 1 / 0.995},
		"simple forwards":       {forwards.Discount(3), 1 / 1.02 / 1.1},
		"between quotes":        {discounts.Discount(2), 0.6},
		"forward after a knot":  {discounts.Forward(1, 1, curve.Annual), 0.5},
	} {
		if !(math.Abs(c.got-c.want) < 1e-14) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestBootstrapRecoversTheCurveBehindParYields(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		n := len(treasuryMaturities)
		forwards := rapid.SliceOfN(rapid.Float64Range(-0.03, 0.25), n, n).Draw(t, "forwards")
		frequency := rapid.SampledFrom([]int{1, 2, 4, 12}).Draw(t, "frequency")
		want, err := curve.FromForwards(treasuryMaturities, forwards, curve.Continuous)
		if err != nil {
			t.Fatal(err)
		}
		var par []float64
		for _, m := range treasuryMaturities {
			par = append(par, want.Par(0, m, frequency))
		}
		got, err := curve.FromPar(treasuryMaturities, par, frequency)
		if err != nil {
			t.Fatal(err)
		}
		for time := 0.0; time <= 30; time += 0.7 {
			if !(math.Abs(got.Discount(time)-want.Discount(time)) < 1e-12) {
				t.Fatalf("discount at %g: got %v, want %v", time, got.Discount(time), want.Discount(time))
			}
		}
	})
}

func TestImpossibleQuotesAreRefused(t *testing.T) {
	second := func(_ *curve.Curve, err error) error { return err }
	for name, err := range map[string]error{
		"empty":            second(curve.FromDiscounts(nil, nil)),
		"uneven":           second(curve.FromDiscounts([]float64{1, 2}, []float64{0.9})),
		"repeated":         second(curve.FromDiscounts([]float64{1, 1}, []float64{0.9, 0.8})),
		"zero discount":    second(curve.FromDiscounts([]float64{1}, []float64{0})),
		"not a number":     second(curve.FromZeros([]float64{1}, []float64{math.NaN()}, curve.Annual)),
		"more than lost":   second(curve.FromZeros([]float64{1}, []float64{-1.5}, curve.Annual)),
		"bad compounding":  second(curve.FromForwards([]float64{1}, []float64{0.01}, -2)),
		"no coupons":       second(curve.FromPar([]float64{1}, []float64{0.01}, 0)),
		"coupons over par": second(curve.FromPar([]float64{10, 30}, []float64{0.01, 0.2}, 1)),
	} {
		if !fault.Is(err) {
			t.Errorf("%s: got %v, want a fault", name, err)
		}
	}
}

func BenchmarkTreasuryBootstrap(b *testing.B) {
	yields := []float64{0.052, 0.053, 0.052, 0.05, 0.046, 0.044, 0.042, 0.042, 0.043, 0.046, 0.045}
	for b.Loop() {
		if _, err := curve.FromPar(treasuryMaturities, yields, 2); err != nil {
			b.Fatal(err)
		}
	}
}
