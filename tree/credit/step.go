package credit

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/gaussian"
	"github.com/recourse-alm/recourse/tree/internal/issuers"
)

// typicalTerm stands for the maturity of the assets where none has one.
const typicalTerm = 10

// step is a step of the market, with the bonds' payments laid out on it. It never changes.
type step struct {
	*gaussian.Step
	// due are the times within the step at which something is paid, and later those after it at which a rated bond pays.
	due   []dueDate
	later []gaussian.LaterDate
	// strips has the later times of the payments that are free of default: of money, and then of the price index.
	strips [2]gaussian.Strip
	// terms has the years from the end of the step to each time of either strip, and then to each of later.
	terms [3][]float64
	bonds []bondPayments
	pools []fundPool
}

// The lists of later dates.
const (
	nominalDates = iota
	indexedDates
	ratedDates
)

type stepKey struct {
	from, to    float64
	riskNeutral bool
}

type dueDate struct {
	gaussian.DueDate
	// class is government for money, and otherwise the real class.
	class int
	// missed is, for each class, the share of the step's defaults that come before the payment.
	missed []float64
}

// bondPayments are a bond's payments in and after a step.
type bondPayments struct {
	due, later []datedAmount
	// run has the later amounts at the bond's own spread, if their dates follow one another in a strip.
	run []float64
	// floating has a floater's due and then its later payments.
	floating []floatingCoupon
}

type datedAmount struct {
	date   int
	amount float64
	// atOwnSpread is the amount discounted to the end of the step at the bond's own spread.
	atOwnSpread float64
}

// step returns the step for a key, which the many small trees of a study share.
func (p *Process) step(key stepKey) *step {
	if s, ok := p.steps.Load(key); ok {
		return s.(*step)
	}
	s := &step{Step: p.market.Step(key.from, key.to, key.riskNeutral, p.focus())}
	s.addPayments(p)
	if s.addFixings(p); !key.riskNeutral {
		s.pools = p.pools(key.from, key.to)
	}
	p.steps.Store(key, s)
	return s
}

// focus looks at what can be traded only, so that valuing a stream changes no draw.
func (p *Process) focus() gaussian.Focus {
	c := &p.config
	focus, count := gaussian.Focus{Held: make([]bool, p.market.Classes())}, float64(p.traded+len(c.Funds))
	for _, b := range p.bonds[:p.traded] {
		focus.Held[b.class] = true
		focus.Term += b.maturity() / count
	}
	for _, f := range c.Funds {
		focus.Held[c.class(f.Rating)] = true
		focus.Term += slices.Max(f.Maturities) / count
	}
	if count == 0 {
		focus.Held[government], focus.Term = true, typicalTerm
	}
	return focus
}

// addPayments sorts the payments into due and later. Bonds that pay the same thing at the same time share its date.
func (s *step) addPayments(p *Process) {
	var due [2]calendar
	var later [3]calendar
	defaults := p.migration.DefaultProbabilities(s.To - s.From)
	for i, b := range p.bonds {
		_, left := b.flows.Split(s.From)
		soon, after := left.Split(s.To)
		var pay bondPayments
		kind, class := nominalDates, government
		if b.indexed {
			kind, class = indexedDates, p.market.Real()
		}
		for _, flow := range soon {
			date, known := due[kind].place(flow.Time, len(s.due))
			if !known {
				s.due = append(s.due, s.newDueDate(flow.Time, class, p.migration, defaults))
			}
			pay.due = append(pay.due, datedAmount{date, flow.Amount, s.atSpread(flow, b.ownSpread)})
		}
		if i >= p.traded {
			after, b.ownSpread = s.condense(class, after, b.ownSpread), 0
		}
		dates := &later[b.dates()]
		for _, flow := range after {
			date, _ := dates.place(flow.Time, len(dates.times))
			pay.later = append(pay.later, datedAmount{date, flow.Amount, s.atSpread(flow, b.ownSpread)})
		}
		pay.findRun()
		s.bonds = append(s.bonds, pay)
	}
	s.strips = [2]gaussian.Strip{s.Strip(government, later[nominalDates].times), s.Strip(p.market.Real(), later[indexedDates].times)}
	for _, t := range later[ratedDates].times {
		s.later = append(s.later, s.LaterDate(t))
	}
	for list := range later {
		for _, t := range later[list].times {
			s.terms[list] = append(s.terms[list], t-s.To)
		}
	}
}

func (s *step) atSpread(flow instrument.CashFlow, spread float64) float64 {
	return flow.Amount * math.Exp(-spread*(flow.Time-s.To))
}

// condense returns few payments that stand, at no spread, for a stream's later payments at its own.
func (s *step) condense(class int, flows instrument.CashFlows, spread float64) instrument.CashFlows {
	flows = slices.Clone(flows)
	for k, flow := range flows {
		flows[k].Amount = s.atSpread(flow, spread)
	}
	return s.Condense(class, flows)
}

func (b *bondPayments) findRun() {
	for k, pay := range b.later {
		if pay.date != b.later[0].date+k {
			b.run = nil
			return
		}
		b.run = append(b.run, pay.atOwnSpread)
	}
}

// calendar numbers the times at which something is paid.
type calendar struct {
	places map[float64]int
	times  []float64
}

// place returns the number of a time, which is next unless it is known.
func (c *calendar) place(t float64, next int) (place int, known bool) {
	if place, known = c.places[t]; known {
		return place, true
	}
	if c.places == nil {
		c.places = map[float64]int{}
	}
	c.places[t], c.times = next, append(c.times, t)
	return next, false
}

// newDueDate takes each class's probability of default over the whole step.
func (s *step) newDueDate(t float64, class int, m *issuers.Model, whole []float64) dueDate {
	d := dueDate{DueDate: s.DueDate(t), class: class}
	d.missed = slices.Repeat([]float64{d.Elapsed}, len(whole))
	if d.Elapsed < 1 {
		for class, part := range m.DefaultProbabilities(t - s.From) {
			if whole[class] > 0 {
				d.missed[class] = part / whole[class]
			}
		}
	}
	return d
}
