package gaussian

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree/curve"
)

func sloped(t *testing.T, short, long float64) *curve.Curve {
	c, err := curve.FromZeros([]float64{0.5, 10}, []float64{short, long}, curve.Continuous)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// The price is that of the two-factor model G2++, with its variance written out term by term.
func TestTwoFactorsGiveTheTextbookPrice(t *testing.T) {
	const a, sigma, b, eta, rho, now, maturity = 0.03, 0.007, 0.6, 0.009, -0.4, 2.0, 17.0
	variance := func(t float64) float64 {
		ea, eb := math.Exp(-a*t), math.Exp(-b*t)
		return sigma*sigma/(a*a)*(t+2*ea/a-ea*ea/(2*a)-3/(2*a)) + eta*eta/(b*b)*(t+2*eb/b-eb*eb/(2*b)-3/(2*b)) +
			2*rho*sigma*eta/(a*b)*(t+(ea-1)/a+(eb-1)/b-(ea*eb-1)/(a+b))
	}
	today := sloped(t, 0.03, 0.05)
	step := New(Config{Rates: []Rate{{today, []Factor{{a, sigma, -0.2}, {b, eta, 0}}}}, Correlation: correlation.Uniform(2, rho)}).Step(0, now, false, Focus{[]bool{true}, 10})
	o, date := step.NewOutcome(), step.LaterDate(maturity)
	o.Realise([]float64{0, 0}, []float64{1.3, -0.7, 0.4})
	tau := maturity - now
	want := today.Discount(maturity) / today.Discount(now) *
		math.Exp((variance(tau)-variance(maturity)+variance(now))/2-(1-math.Exp(-a*tau))/a*o.End[0]-(1-math.Exp(-b*tau))/b*o.End[1])
	if got := o.Discount(Government, &date); math.Abs(got-want) > 1e-12 {
		t.Errorf("the price is %v, want %v", got, want)
	}
}

// lognormalMean returns the exact mean of a figure whose logarithm is linear in standard normals, and the variance of that logarithm.
func lognormalMean(rank int, figure func(normals []float64) float64) (mean, variance float64) {
	centre := figure(make([]float64, rank))
	for j := range rank {
		unit := make([]float64, rank)
		unit[j] = 1
		variance += math.Pow(math.Log(figure(unit)/centre), 2)
	}
	return centre * math.Exp(variance/2), variance
}

func TestAnyNumberOfFactorsIsFreeOfArbitrage(t *testing.T) {
	const from, due, to, maturity = 1.0, 1.7, 3.0, 12.0
	factor := rapid.Custom(func(t *rapid.T) Factor {
		return Factor{rapid.SampledFrom([]float64{0, 0.05, 0.4, 2}).Draw(t, "speed"), rapid.Float64Range(0.002, 0.02).Draw(t, "volatility"), -0.2}
	})
	curves := []*curve.Curve{sloped(t, 0.03, 0.05), sloped(t, 0.01, 0.012), sloped(t, 0.04, 0.03)}
	testenv.Property(t, func(t *rapid.T) {
		var rates []Rate
		var start []float64
		for _, today := range curves {
			factors := rapid.SliceOfN(factor, 1, 3).Draw(t, "factors")
			rates, start = append(rates, Rate{today, factors}), append(start, rapid.SliceOfN(rapid.Float64Range(-0.02, 0.02), len(factors), len(factors)).Draw(t, "state")...)
		}
		m := New(Config{Rates: rates, Correlation: correlation.Uniform(len(start), rapid.Float64Range(-0.1, 0.9).Draw(t, "correlation"))})
		step := m.Step(from, to, true, Focus{[]bool{true, true, true}, maturity - to})
		o, coupon, principal := step.NewOutcome(), step.DueDate(due), step.LaterDate(maturity)
		check := func(what string, got, want float64) {
			if math.Abs(got/want-1) > 1e-9 {
				t.Fatalf("%s is %v, want %v", what, got, want)
			}
		}
		for class := range rates {
			price := func(z []float64) float64 { o.Realise(start, z); return o.Discount(class, &principal) }
			before := m.zero(from, maturity)
			got, _ := lognormalMean(step.Rank(), func(z []float64) float64 { return price(z) * math.Exp(-o.Accrued(class)) })
			check("the discounted price", got, math.Exp(m.logPrice(&before, class, start)))
			got, _ = lognormalMean(step.Rank(), func(z []float64) float64 { o.Realise(start, z); return o.Carried(class, &coupon) / o.CashGrowth })
			check("the discounted coupon", got, math.Exp(m.logPrice(&coupon.atStart, class, start)))

			mean, variance := lognormalMean(step.Rank(), price)
			_, truncated := lognormalMean(1, price)
			check("the variance with one normal", truncated, variance)
			o.Expect(start)
			check("the expected price", o.Discount(class, &principal), mean)

			levels, instant := make([]float64, len(rates)), step.LaterDate(to+1e-5)
			o.Realise(start, nil)
			o.Rates(levels)
			check("the growth at the short rate", math.Exp(1e-3*(levels[Government]+float64(min(class, 1))*levels[class])), math.Pow(o.Discount(class, &instant), -100))
		}
	})
}
