package gaussian

import (
	"math"

	"github.com/recourse-alm/recourse/tree/internal/kernel"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// DueDate is a time of payment within a step.
type DueDate struct {
	// Elapsed is the share of the step that has passed by then.
	Elapsed float64
	// WithClimate is the covariance with the climate of the logarithm of what a payment of money becomes.
	WithClimate float64
	// atStart is the price of the payment at the start of the step.
	atStart zero
	// convexity is half the variance of the logarithm of what it becomes, for each class whose integral is drawn.
	convexity []float64
}

// DueDate prepares a time within the step.
func (s *Step) DueDate(t float64) DueDate {
	if t > s.To-years.Instant {
		t = s.To
	}
	d := DueDate{Elapsed: (t - s.From) / (s.To - s.From), atStart: s.model.zero(s.From, t), convexity: make([]float64, len(s.accrual))}
	cash := weighted{s.integralShock[Government], 1 - d.Elapsed}
	d.WithClimate = s.withClimate([]weighted{cash})
	for class, own := range s.integralShock {
		shocks := []weighted{cash}
		if class != Government && own >= 0 {
			shocks = append(shocks, weighted{own, -d.Elapsed})
		}
		d.convexity[class] = quadratic(shocks, shocks, s.covariance) / 2
	}
	return d
}

// LaterDate is a time of payment after a step.
type LaterDate struct {
	// atEnd is the price of the payment at the end of the step. For each class,
	// convexity is half the variance of its logarithm, as seen from the start.
	atEnd     zero
	convexity []float64
	// WithClimate is the covariance of each of those logarithms with the climate.
	WithClimate []float64
	// spreadCovariance is, row by row, that between the parts of those logarithms that the classes' spreads make.
	spreadCovariance []float64
}

// LaterDate prepares a time after the step, for the classes that pay money.
func (s *Step) LaterDate(t float64) LaterDate {
	m, n := s.model, s.model.Classes()
	d := LaterDate{m.zero(s.To, t), make([]float64, n), make([]float64, n), make([]float64, n*n)}
	covariance := func(i, j int) float64 { return d.atEnd.duration[i] * d.atEnd.duration[j] * s.covariance[i][j] }
	for class, factors := range m.ofClass[:n] {
		if d.convexity[class] = sumPairs(factors, factors, covariance) / 2; m.climate {
			d.WithClimate[class] = s.withClimate(s.priceShocks(class, t))
		}
		for other := 1; other < n && class != Government; other++ {
			d.spreadCovariance[class*n+other] = sumPairs(m.ofRate[class], m.ofRate[other], covariance)
		}
	}
	return d
}

// priceShocks returns how the logarithm of a later payment's price, in money, moves with the shocks.
func (s *Step) priceShocks(class int, t float64) (shocks []weighted) {
	for _, i := range s.model.ofClass[class] {
		shocks = append(shocks, weighted{i, -s.model.duration(i, t-s.To)})
	}
	if class == s.model.Real() {
		shocks = append(shocks, weighted{s.integralShock[class], -1})
	}
	return shocks
}

// Volatility returns the standard deviation of the logarithm of a class's price at the end of the step.
func (d *LaterDate) Volatility(class int) float64 { return math.Sqrt(max(2*d.convexity[class], 0)) }

// Strip is many times of payment after a step, which one class prices together.
type Strip struct {
	// The places of the state give the logarithms of the prices, or of their means.
	places             []int
	realised, expected kernel.Affine
}

// Strip prepares times after the step.
func (s *Step) Strip(class int, times []float64) Strip {
	m := s.model
	var strip Strip
	if len(times) == 0 {
		return strip
	}
	if strip.places = append(strip.places, m.ofClass[class]...); class == m.Real() {
		strip.places = append(strip.places, m.reverting)
	}
	levels, means, rows := make([]float64, len(times)), make([]float64, len(times)), make([][]float64, len(times))
	for k, t := range times {
		shocks := s.priceShocks(class, t)
		levels[k] = m.level(class, s.To, t)
		means[k] = levels[k] + quadratic(shocks, shocks, s.covariance)/2
		for _, shock := range shocks {
			rows[k] = append(rows[k], shock.weight)
		}
		if class == m.Real() {
			rows[k][len(shocks)-1] = 1 // on the price index, which its shock lowers
		}
	}
	strip.realised, strip.expected = kernel.NewAffine(levels, rows, len(strip.places)), kernel.NewAffine(means, rows, len(strip.places))
	return strip
}
