package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/black"
	"github.com/recourse-alm/recourse/tree/lmm"
)

const (
	// mostShapeTerms is the number of coefficients in the curve that scales the volatilities.
	mostShapeTerms = 4
	// shapePenalty keeps history's shape where the quotes say nothing of it.
	shapePenalty = 1e-3
	// highestQuote is the volatility above which a price is taken to have none.
	highestQuote = 10
	fitSteps     = 30
	fitTolerance = 1e-8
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

// ReadSwaptions reads a table of quotes. The warnings tell of columns that it passed over.
func ReadSwaptions(path string) (quotes []SwaptionQuote, warnings []string, err error) {
	doc, err := settings.Parse("--swaptions", []byte("quotes: "+strconv.Quote(path)), nil)
	if err != nil {
		return nil, nil, err
	}
	for _, row := range doc.Root().Key("quotes").Required().Rows() {
		price, volatility := row.Key("price"), row.Key("volatility")
		q := SwaptionQuote{
			Expiry: row.Key("expiry").Required().Time(1), Term: row.Key("term").Required().Time(1), Frequency: row.Key("frequency").Int(0),
			Receiver: row.Key("side").Choice("payer", "payer", "receiver") == "receiver",
			Price:    price.Number(0), Volatility: volatility.Rate(0), Shift: row.Key("shift").Rate(0),
		}
		if strike := row.Key("strike"); strike.Exists() {
			if q.Strike = new(strike.Rate(0)); price.Exists() {
				row.Key("side").Required() // at the money the two sides cost the same
			}
		}
		if price.Exists() == volatility.Exists() {
			row.Errorf("a quote needs a price or a volatility; give exactly one")
		}
		quotes = append(quotes, q)
	}
	if err := doc.Err(); err != nil || len(quotes) > 0 {
		return quotes, doc.Warnings(), err
	}
	return nil, nil, fault.Place{File: path}.Errorf("there are no quotes; give rows with expiry, term, and price or volatility")
}

// swaptionMarket is a quote on today's curve.
type swaptionMarket struct {
	SwaptionQuote
	name                     string
	annuity, forward, strike float64
	// target is the quote as a volatility at the model's displacement.
	target float64
}

func (m *swaptionMarket) price(volatility, shift float64) float64 {
	side := black.Call
	if m.Receiver {
		side = black.Put
	}
	return 100 * m.annuity * black.Value(side, m.forward+shift, m.strike+shift, volatility*math.Sqrt(m.Expiry))
}

// volatility returns the one that gives a price, or NaN.
func (m *swaptionMarket) volatility(price, shift float64) float64 {
	volatility, _ := black.Implied(price, highestQuote, func(x float64) float64 { return m.price(x, shift) })
	return volatility
}

// swaptionFitter scales a model's volatilities to quotes.
type swaptionFitter struct {
	config  lmm.Config // its instruments are the swaptions
	markets []*swaptionMarket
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
	shape := make([]float64, min(len(quotes), mostShapeTerms))
	residuals := make([]float64, len(quotes)+len(shape)-1)
	jacobian := mat.NewDense(len(residuals), len(shape), nil)
	for step := 0; step < fitSteps && ctx.Err() == nil; step++ {
		f.residuals(residuals, shape)
		fd.Jacobian(jacobian, f.residuals, shape, &fd.JacobianSettings{Formula: fd.Central})
		var change mat.VecDense
		if change.SolveVec(jacobian, mat.NewVecDense(len(residuals), residuals)) != nil || floats.HasNaN(change.RawVector().Data) {
			break
		}
		size := mat.Norm(&change, 2)
		floats.AddScaled(shape, -1/max(size, 1), change.RawVector().Data) // a long step is cut short
		if size < fitTolerance {
			return f.scaled(shape), f.fits(shape), nil
		}
	}
	return nil, nil, cmp.Or(ctx.Err(), error(fault.Setting("--swaptions", "no volatilities come near these quotes; check their units, and that they are of the history's last date")))
}

func newSwaptionFitter(c lmm.Config, quotes []SwaptionQuote) (*swaptionFitter, error) {
	f := &swaptionFitter{config: c}
	f.config.Horizon = c.Tenor
	var faults fault.List
	for i, q := range quotes {
		m := &swaptionMarket{SwaptionQuote: q, name: units.FormatTime(q.Expiry) + " into " + units.FormatTime(q.Term)}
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
func (f *swaptionFitter) add(m *swaptionMarket, in lmm.Instrument) error {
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
	f.markets, f.config.Instruments = append(f.markets, m), append(f.config.Instruments, in)
	f.longest = max(f.longest, end-f.config.Tenor)
	return nil
}

// scaled returns history's loadings times exp(the polynomial with these coefficients).
func (f *swaptionFitter) scaled(shape []float64) []lmm.Loading {
	var loadings []lmm.Loading
	for _, l := range f.config.Loadings {
		exponent := 0.0
		for power, coefficient := range shape {
			exponent += coefficient * math.Pow(placeOnCurve(l.Reset, f.longest), float64(power))
		}
		loadings = append(loadings, lmm.Loading{Reset: l.Reset, Factors: floats.ScaleTo(make([]float64, len(l.Factors)), math.Exp(exponent), l.Factors)})
	}
	return loadings
}

// prices returns the model's, or NaN if the shape makes its volatilities absurd.
func (f *swaptionFitter) prices(shape []float64) []float64 {
	c := f.config
	c.Loadings = f.scaled(shape)
	prices := make([]float64, len(f.markets))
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
		dst[i] = math.Log(f.markets[i].volatility(price, f.config.Displacement) / f.markets[i].target)
	}
	floats.ScaleTo(dst[len(f.markets):], shapePenalty, shape[1:])
}

func (f *swaptionFitter) fits(shape []float64) []SwaptionFit {
	var fits []SwaptionFit
	for i, price := range f.prices(shape) {
		m := f.markets[i]
		fits = append(fits, SwaptionFit{m.name, m.Price, price, m.volatility(m.Price, m.Shift), m.volatility(price, m.Shift)})
	}
	return fits
}

// String gives the quote, the model's value and the error.
func (f SwaptionFit) String() string {
	text := fmt.Sprintf("%s: price %.4g, model %.4g (%+.1f%%)", f.Name, f.QuotedPrice, f.Price, 100*(f.Price/f.QuotedPrice-1))
	if gap := f.Volatility - f.QuotedVolatility; !math.IsNaN(gap) {
		text += fmt.Sprintf("; Black %.2f%%, model %.2f%%", 100*f.QuotedVolatility, 100*f.Volatility)
	}
	return text
}
