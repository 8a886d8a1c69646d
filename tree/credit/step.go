package credit

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/tree/internal/gaussian"
	"github.com/recourse-alm/recourse/tree/internal/issuers"
)

// step is a step of the market, with the bonds' payments laid out on it. It never changes.
type step struct {
	*gaussian.Step
	// due are the times within the step at which something is paid, and later those after it.
	due   []dueDate
	later []gaussian.LaterDate
	bonds []bondPayments
}

type stepKey struct {
	from, to    float64
	riskNeutral bool
}

type dueDate struct {
	gaussian.DueDate
	// missed is, for each class, the share of the step's defaults that come before the payment.
	missed []float64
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
func (p *Process) step(key stepKey) *step {
	if s, ok := p.steps.Load(key); ok {
		return s.(*step)
	}
	focus := gaussian.Focus{Held: make([]bool, p.market.Classes())}
	for _, b := range p.bonds {
		focus.Held[b.class] = true
		focus.Term += b.maturity() / float64(len(p.bonds))
	}
	s := &step{Step: p.market.Step(key.from, key.to, key.riskNeutral, focus)}
	s.addPayments(p)
	p.steps.Store(key, s)
	return s
}

// addPayments sorts the payments into due and later. Bonds that pay at the same time share its date.
func (s *step) addPayments(p *Process) {
	dates, defaults := map[float64]int{}, p.migration.DefaultProbabilities(s.To-s.From)
	for _, b := range p.bonds {
		_, left := b.flows.Split(s.From)
		due, _ := left.Split(s.To)
		amounts := make([]datedAmount, len(left))
		for k, flow := range left {
			date, known := dates[flow.Time]
			switch {
			case !known && k < len(due):
				date, s.due = len(s.due), append(s.due, s.newDueDate(flow.Time, p.migration, defaults))
			case !known:
				date, s.later = len(s.later), append(s.later, s.LaterDate(flow.Time))
			}
			dates[flow.Time] = date
			amounts[k] = datedAmount{date, flow.Amount, flow.Amount * math.Exp(-b.ownSpread*(flow.Time-s.To))}
		}
		s.bonds = append(s.bonds, bondPayments{amounts[:len(due)], amounts[len(due):]})
	}
}

// newDueDate takes each class's probability of default over the whole step.
func (s *step) newDueDate(t float64, m *issuers.Model, whole []float64) dueDate {
	d := dueDate{DueDate: s.DueDate(t)}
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
