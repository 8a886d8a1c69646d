package credit

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// step is all that can be worked out once for a step between two times. It never changes.
type step struct {
	stepKey
	// For each factor: a deviation x becomes decay x + drift plus a shock, its
	// integral over the step is duration x + integralDrift plus a shock, and the
	// factor itself ends at centre plus the deviation.
	decay, drift, duration, integralDrift, centre []float64
	// For each class: the integral of its discount rate over the step, where the
	// deviations are 0, and the variance of that integral.
	accrual, accrualVariance []float64
	shocks                   *shocks

	// due are the times within the step at which something is paid, and later those after it.
	due   []dueDate
	later []laterDate
	bonds []bondPayments

	// odds is indexed by class. Under a diffusion the number of the step takes its place.
	odds   []odds
	number int
}

type stepKey struct {
	from, to    float64
	riskNeutral bool
}

// dueDate is a time of payment within a step. Its slices are indexed by class.
type dueDate struct {
	time float64
	// elapsed is the share of the step that has passed by then.
	elapsed float64
	// zero is the price of the payment at the start of the step.
	zero []zero
	// missed is the share of the step's defaults that come before the payment.
	missed []float64
}

// laterDate is a time of payment after a step. Its slices are indexed by class.
type laterDate struct {
	// zero is the price of the payment at the end of the step, and convexity half
	// the variance of its logarithm, as seen from the start.
	zero      []zero
	convexity []float64
}

// bondPayments are a bond's payments in and after a step.
type bondPayments struct{ due, later []datedAmount }

type datedAmount struct {
	date   int
	amount float64
	// atOwnSpread is the amount discounted to the end of the step at the bond's own spread.
	atOwnSpread float64
}

// step returns the step for a key, which the many small trees of a study share.
func (p *Process) step(key stepKey) (*step, error) {
	if s, ok := p.steps.Load(key); ok {
		return s.(*step), nil
	}
	s := &step{stepKey: key}
	s.prepareMarket(p)
	s.preparePayments(p)
	if len(p.issuers) > 0 && !key.riskNeutral {
		if err := s.prepareMigration(p); err != nil {
			return nil, err
		}
	}
	p.steps.Store(key, s)
	return s, nil
}

func (s *step) prepareMarket(p *Process) {
	m, span := p.market, s.to-s.from
	for k, f := range m.factors {
		premium := f.PriceOfRisk * f.Volatility
		if s.riskNeutral {
			premium = 0
		}
		s.decay = append(s.decay, math.Exp(-f.MeanReversion*span))
		s.drift = append(s.drift, premium*m.duration(k, span))
		s.duration = append(s.duration, m.duration(k, span))
		s.integralDrift = append(s.integralDrift, premium*reversion.DurationIntegral(f.MeanReversion, span))
		s.centre = append(s.centre, m.centre(k, s.to))
		s.accrual = append(s.accrual, m.centralAccrual(k, s.from, s.to))
		s.accrualVariance = append(s.accrualVariance, m.accrualVariance(k, span))
	}
	s.shocks = newShocks(p, s.stepKey)
}

// preparePayments sorts the payments into due and later. Bonds that pay at the same time share its date.
func (s *step) preparePayments(p *Process) {
	s.bonds = make([]bondPayments, len(p.bonds))
	dates := map[float64]int{}
	for i, b := range p.bonds {
		for _, pay := range b.flows {
			if pay.Time <= s.from+years.Instant {
				continue
			}
			due := pay.Time <= s.to+years.Instant
			date, known := dates[pay.Time]
			switch {
			case !known && due:
				date, s.due = len(s.due), append(s.due, s.newDueDate(p.market, pay.Time))
			case !known:
				date, s.later = len(s.later), append(s.later, s.newLaterDate(p.market, pay.Time))
			}
			dates[pay.Time] = date
			amount := datedAmount{date, pay.Amount, pay.Amount * math.Exp(-b.ownSpread*(pay.Time-s.to))}
			if due {
				s.bonds[i].due = append(s.bonds[i].due, amount)
			} else {
				s.bonds[i].later = append(s.bonds[i].later, amount)
			}
		}
	}
}

func (s *step) newDueDate(m *market, time float64) dueDate {
	if time > s.to-years.Instant {
		time = s.to
	}
	d := dueDate{time: time, elapsed: (time - s.from) / (s.to - s.from)}
	for class := range m.factors {
		d.zero, d.missed = append(d.zero, m.zero(class, s.from, time)), append(d.missed, d.elapsed)
	}
	return d
}

func (s *step) newLaterDate(m *market, time float64) laterDate {
	var d laterDate
	span := s.to - s.from
	for class := range m.factors {
		z := m.zero(class, s.to, time)
		r, h := z.rateDuration, z.spreadDuration
		variance := r*r*m.endCovariance(government, government, span) + 2*r*h*m.endCovariance(government, class, span) + h*h*m.endCovariance(class, class, span)
		d.zero, d.convexity = append(d.zero, z), append(d.convexity, variance/2)
	}
	return d
}

func (s *step) prepareMigration(p *Process) (err error) {
	whole := p.chain.over(s.to - s.from)
	for _, d := range s.due {
		if d.elapsed < 1 {
			d.timeDefaults(p.chain.over(d.time-s.from), whole)
		}
	}
	if p.diffusion != nil {
		s.number, err = p.diffusion.stepBetween(s.from, s.to)
		return err
	}
	s.odds = make([]odds, p.classes())
	for class := 1; class < p.classes(); class++ {
		s.odds[class] = oddsOf(whole.RawRowView(class - 1))
	}
	return nil
}

// timeDefaults sets missed from the transition matrices up to the date and over the whole step.
func (d dueDate) timeDefaults(part, whole *mat.Dense) {
	last := len(d.missed) - 1
	for class := 1; class <= last; class++ {
		if all := whole.At(class-1, last); all > 0 {
			d.missed[class] = part.At(class-1, last) / all
		}
	}
}
