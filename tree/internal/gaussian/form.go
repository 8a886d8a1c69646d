package gaussian

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/numeric/reversion"
)

// A term is a weight on a factor's value at a time, and one on its integral up to then.
// A time of 0 stands for the end of whatever span is in question.
type term struct {
	factor              int
	end, integral, time float64
}

// A form is a sum of terms. All that is random in the model is one, and so is Gaussian.
type form []term

// at returns a multiple of the form, taken at a time.
func (f form) at(time, weight float64) form {
	f = slices.Clone(f)
	for k, x := range f {
		f[k] = term{x.factor, weight * x.end, weight * x.integral, time}
	}
	return f
}

// earlier returns the term that stands for x some years before its time: its expectation then.
func (m *Model) earlier(x term, years float64) term {
	if years > 0 {
		a := m.factors[x.factor].MeanReversion
		x.end = x.end*math.Exp(-a*years) + x.integral*reversion.Duration(a, years)
	}
	return x
}

// covarianceOver returns the covariance of the news about two forms that comes between two times.
func (m *Model) covarianceOver(first, second form, from, to float64) float64 {
	return sumPairs(first, second, func(x, y term) float64 {
		xTime, yTime := cmp.Or(x.time, to), cmp.Or(y.time, to)
		until, yearly := min(xTime, yTime, to), m.covariance[x.factor][y.factor]
		if until <= from || yearly == 0 {
			return 0
		}
		x, y = m.earlier(x, xTime-until), m.earlier(y, yTime-until)
		a, b, span := m.factors[x.factor].MeanReversion, m.factors[y.factor].MeanReversion, until-from
		product := reversion.ProductIntegral(a, b, span)
		sum := x.integral * y.integral * product
		if x.end != 0 || y.end != 0 {
			sum += x.end*y.end*reversion.Duration(a+b, span) +
				x.end*y.integral*(reversion.DurationIntegral(b, span)-a*product) + x.integral*y.end*(reversion.DurationIntegral(a, span)-b*product)
		}
		return yearly * sum
	})
}

// drift returns what the prices of risk add to a form over a span that it ends.
func (m *Model) drift(f form, span float64) (sum float64) {
	for _, x := range f {
		factor := m.factors[x.factor]
		sum += factor.PriceOfRisk * factor.Volatility * (x.end*m.duration(x.factor, span) + x.integral*reversion.DurationIntegral(factor.MeanReversion, span))
	}
	return sum
}
