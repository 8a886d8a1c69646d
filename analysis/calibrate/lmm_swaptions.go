package calibrate

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/black"
	"github.com/recourse-alm/recourse/tree/lmm"
)

const (
	// mostShapeTerms is the number of coefficients in the curve that scales the volatilities.
	mostShapeTerms = 4
	// shapePenalty keeps history's shape where the quotes say nothing of it.
	shapePenalty = 1e-3
	// highestVolatility is the volatility above which a price is taken to have none.
	highestVolatility = 10
	// mostFitSteps bounds the fit, which has converged if the length of its gradient is below fitTolerance.
	mostFitSteps = 50
	fitTolerance = 1e-6
)

// SwaptionQuote is the market's price of a swaption on a principal of 100.
type SwaptionQuote struct {
	Expiry, Term float64
	// Frequency is the number of fixed payments a year; 0 means 1.
	Frequency int
	Receiver  bool
	// Strike is nil at the money.
	Strike *float64
	// One of Price and Volatility is 0. The volatility is Black's, for the rate plus Shift.
	Price, Volatility, Shift float64
}

// SwaptionFit is a quote beside the model's value, as a price and as a Black
// volatility at the quote's shift. A volatility is NaN if none gives the price.
type SwaptionFit struct {
	Name                         string
	QuotedPrice, Price           float64
	QuotedVolatility, Volatility float64
}

// pricedQuote is a quote on today's curve.
type pricedQuote struct {
	SwaptionQuote
	name                     string
	annuity, forward, strike float64
	// target is the quote as a volatility at the model's displacement.
	target float64
}

func (m *pricedQuote) price(volatility, shift float64) float64 {
	side := black.Call
	if m.Receiver {
		side = black.Put
	}
	return 100 * m.annuity * black.Value(side, m.forward+shift, m.strike+shift, volatility*math.Sqrt(m.Expiry))
}

// volatility returns the one that gives a price, or NaN.
func (m *pricedQuote) volatility(price, shift float64) float64 {
	volatility, _ := black.Implied(price, highestVolatility, func(x float64) float64 { return m.price(x, shift) })
	return volatility
}

// swaptionFitter scales a model's volatilities to quotes.
type swaptionFitter struct {
	config lmm.Config // its instruments are the swaptions
	quotes []*pricedQuote
	// longest is the longest time to reset of a rate that a quote depends on.
	longest float64
}

// fitSwaptions keeps history's correlations, and multiplies the volatility at
// each time to reset by exp(a polynomial), chosen by Gauss-Newton to minimise
// the squared relative errors of the quotes' volatilities.
func fitSwaptions(ctx context.Context, c lmm.Config, quotes []SwaptionQuote) ([]lmm.Loading, []SwaptionFit, error) {
	f, err := newSwaptionFitter(c, quotes)
	if err != nil {
		return nil, nil, err
	}
	terms := min(len(quotes), mostShapeTerms)
	problem := leastSquares(len(quotes)+terms-1, terms, f.residuals)
	problem.Status = func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() }
	// The search goes on until rounding stops it, which it may report as an error. So the gradient judges it.
	stop := &optimize.Settings{MajorIterations: mostFitSteps, Converger: &optimize.FunctionConverge{Relative: 1e-14, Iterations: 2}}
	best, _ := optimize.Minimize(problem, make([]float64, terms), stop, &optimize.Newton{Linesearcher: &optimize.Backtracking{}})
	switch {
	case ctx.Err() != nil:
		return nil, nil, ctx.Err()
	case best == nil || best.Gradient == nil || !(floats.Norm(best.Gradient, 2) < fitTolerance):
		return nil, nil, fault.Setting("--swaptions", "no volatilities come near these quotes; check their units, and that they are of the history's last date")
	}
	return f.scaled(best.X), f.fits(best.X), nil
}

// leastSquares is the problem of minimising half the sum of some squared residuals.
// Its Hessian is JᵀJ, with which Newton's method is that of Gauss and Newton.
func leastSquares(count, unknowns int, residuals func(dst, x []float64)) optimize.Problem {
	r, jacobian := make([]float64, count), mat.NewDense(count, unknowns, nil)
	central := &fd.JacobianSettings{Formula: fd.Central}
	return optimize.Problem{
		Func: func(x []float64) float64 {
			residuals(r, x)
			return floats.Dot(r, r) / 2
		},
		Grad: func(gradient, x []float64) {
			residuals(r, x)
			fd.Jacobian(jacobian, residuals, x, central)
			mat.NewVecDense(unknowns, gradient).MulVec(jacobian.T(), mat.NewVecDense(count, r))
		},
		Hess: func(hessian *mat.SymDense, x []float64) {
			fd.Jacobian(jacobian, residuals, x, central)
			hessian.SymOuterK(1, jacobian.T())
		},
	}
}

func newSwaptionFitter(c lmm.Config, quotes []SwaptionQuote) (*swaptionFitter, error) {
	f := &swaptionFitter{config: c}
	f.config.Horizon = c.Tenor
	var faults fault.List
	for i, q := range quotes {
		m := &pricedQuote{SwaptionQuote: q, name: units.FormatTime(q.Expiry) + " into " + units.FormatTime(q.Term)}
		if q.Strike != nil {
			m.name += " at " + units.FormatRate(*q.Strike)
		}
		in := lmm.Instrument{Name: strconv.Itoa(i), Kind: lmm.PayerSwaption, Expiry: q.Expiry, Term: q.Term, Frequency: q.Frequency, Strike: q.Strike}
		if q.Receiver {
			in.Kind = lmm.ReceiverSwaption
		}
		if err := f.add(m, in); err != nil {
			faults.Add(fault.Setting("--swaptions", "quote %d, %s: %v", i+1, m.name, err))
		}
	}
	return f, faults.Err()
}

// add checks a quote, and turns it into a price and a target.
func (f *swaptionFitter) add(m *pricedQuote, in lmm.Instrument) error {
	alone := f.config
	alone.Instruments = []lmm.Instrument{in}
	model, err := lmm.New(alone)
	if err != nil {
		if first, ok := fault.Split(err)[0].(*fault.Error); ok {
			return fault.Errorf("%s", first.Message) // its key is that of a case
		}
		return err
	}
	today, end, frequency := f.config.Curve, m.Expiry+m.Term, cmp.Or(m.Frequency, 1)
	m.annuity, m.forward, m.strike = today.Annuity(m.Expiry, end, frequency), today.Par(m.Expiry, end, frequency), model.Prices()[0].Strike
	if m.Volatility != 0 {
		if lowest := min(m.forward, m.strike) + m.Shift; lowest <= 0 {
			return fault.Errorf("Black's formula has no price at a rate of %.3g%%; give the quote's shift", 100*lowest)
		}
		m.Price = m.price(m.Volatility, m.Shift)
	}
	const leastVolatility = 1e-4
	if m.target = m.volatility(m.Price, f.config.Displacement); !(m.target > leastVolatility) {
		return fault.Errorf("no volatility gives the price %.4g for a principal of 100; check the quote and its unit", m.Price)
	}
	f.quotes, f.config.Instruments = append(f.quotes, m), append(f.config.Instruments, in)
	f.longest = max(f.longest, end-f.config.Tenor)
	return nil
}

// scaled returns history's loadings times exp(the polynomial with these coefficients).
func (f *swaptionFitter) scaled(shape []float64) []lmm.Loading {
	var loadings []lmm.Loading
	for _, l := range f.config.Loadings {
		exponent := 0.0
		for power, coefficient := range shape {
			exponent += coefficient * math.Pow(scaledReset(l.Reset, f.longest), float64(power))
		}
		loadings = append(loadings, lmm.Loading{Reset: l.Reset, Factors: floats.ScaleTo(make([]float64, len(l.Factors)), math.Exp(exponent), l.Factors)})
	}
	return loadings
}

// prices returns the model's, or NaN if the shape makes its volatilities invalid.
func (f *swaptionFitter) prices(shape []float64) []float64 {
	c := f.config
	c.Loadings = f.scaled(shape)
	prices := make([]float64, len(f.quotes))
	model, err := lmm.New(c)
	if err != nil {
		floats.AddConst(math.NaN(), prices)
		return prices
	}
	for i, p := range model.Prices() {
		prices[i] = p.Model
	}
	return prices
}

func (f *swaptionFitter) residuals(dst, shape []float64) {
	for i, price := range f.prices(shape) {
		dst[i] = math.Log(f.quotes[i].volatility(price, f.config.Displacement) / f.quotes[i].target)
	}
	floats.ScaleTo(dst[len(f.quotes):], shapePenalty, shape[1:])
}

func (f *swaptionFitter) fits(shape []float64) []SwaptionFit {
	var fits []SwaptionFit
	for i, price := range f.prices(shape) {
		m := f.quotes[i]
		fits = append(fits, SwaptionFit{m.name, m.Price, price, m.volatility(m.Price, m.Shift), m.volatility(price, m.Shift)})
	}
	return fits
}
