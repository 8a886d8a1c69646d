package credit

import (
	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/tree/internal/gaussian"
	"github.com/recourse-alm/recourse/tree/internal/kernel"
)

// valuer prices the bonds in one outcome of the market after another.
type valuer struct {
	*Process
	step    *step
	outcome gaussian.Outcome
	// zeros has a row for each class today and class now, with the price of each later
	// date, or 0 until it is needed. inUse lists the rows that are not empty.
	zeros [][]float64
	inUse []int
	// grown likewise holds what each default-free payment due within the step has become.
	grown []float64
	// discounts has the price of each date of the step's strips.
	discounts [2][]float64
	// running has, for each floater, the growth of the period in which the step ends.
	running []float64
}

func (p *Process) newValuer(key stepKey) valuer {
	s, classes := p.step(key).withOwnAmounts(p.floaters), p.market.Classes()
	return valuer{
		Process: p, step: s, outcome: s.NewOutcome(), zeros: make([][]float64, classes*classes), grown: make([]float64, len(s.due)),
		discounts: [2][]float64{kernel.Space(len(s.terms[nominalDates])), kernel.Space(len(s.terms[indexedDates]))},
		running:   make([]float64, len(p.floaters)),
	}
}

// refresh prices the strips in a new outcome, and drops the other prices of the one before.
func (v *valuer) refresh() {
	for k := range v.discounts {
		v.outcome.Discounts(&v.step.strips[k], v.discounts[k])
	}
	for _, row := range v.inUse {
		v.zeros[row] = v.zeros[row][:0]
	}
	v.inUse = v.inUse[:0]
	clear(v.grown)
}

func (v *valuer) zerosOf(home, class int) []float64 {
	row := home*v.market.Classes() + class
	if len(v.zeros[row]) == 0 {
		v.zeros[row], v.inUse = append(v.zeros[row], make([]float64, len(v.step.later))...), append(v.inUse, row)
	}
	return v.zeros[row]
}

// price returns the value of a bond's later payments in a class. It is never higher in a worse one.
func (v *valuer) price(bond, class int) float64 {
	b := &v.bonds[bond]
	price := v.discounted(bond, class)
	if class < b.class && b.anticipated > 0 {
		price -= b.anticipated * (price - v.discounted(bond, b.class))
	}
	return price
}

// discounted returns the value of a bond's later payments on the ranked curve of a class, at its own spread.
func (v *valuer) discounted(bond, class int) (value float64) {
	later, home := v.step.bonds[bond].later, v.bonds[bond].class
	if len(later) == 0 {
		return 0
	}
	if home == government {
		return v.sure(bond)
	}
	zeros := v.zerosOf(home, class)
	for _, pay := range later {
		if zeros[pay.date] == 0 {
			switch date := &v.step.later[pay.date]; {
			case class == home:
				zeros[pay.date] = v.outcome.Discount(class, date)
			case v.outcome.Expected:
				for k, zero := range v.outcome.ExpectRanked(home, date)[1:] {
					v.zerosOf(home, k+1)[pay.date] = zero
				}
			default:
				zeros[pay.date] = v.outcome.Ranked(home, class, date)
			}
		}
		value += pay.atOwnSpread * zeros[pay.date]
	}
	return value
}

// sure returns the value of the later payments of a bond that is free of default.
func (v *valuer) sure(bond int) (value float64) {
	const longRun = 8
	payments, discounts := &v.step.bonds[bond], v.discounts[v.bonds[bond].dates()]
	if run := payments.run; len(run) >= longRun {
		return floats.Dot(run, discounts[payments.later[0].date:][:len(run)])
	}
	for _, pay := range payments.later {
		value += pay.atOwnSpread * discounts[pay.date]
	}
	return value
}

// weighed returns the value of a bond's later payments in a class, and the sum of their values
// times a weight for each date. It follows [valuer.price].
func (v *valuer) weighed(bond, class int, weight func(date int) float64) (value, sum float64) {
	b := &v.bonds[bond]
	var zeros []float64
	if b.class == government {
		zeros = v.discounts[b.dates()]
	} else {
		zeros = v.zerosOf(b.class, class)
	}
	for _, pay := range v.step.bonds[bond].later {
		part := pay.atOwnSpread * zeros[pay.date]
		value, sum = value+part, sum+part*weight(pay.date)
	}
	return value, sum
}

func (v *valuer) carried(class, date int) float64 {
	return v.outcome.Carried(class, &v.step.due[date].DueDate)
}

// withInterest returns what a payment within the step has become by its end.
func (v *valuer) withInterest(pay datedAmount) float64 {
	if v.grown[pay.date] == 0 {
		v.grown[pay.date] = v.carried(v.step.due[pay.date].class, pay.date)
	}
	return pay.amount * v.grown[pay.date]
}

// promised returns a bond's payments within the step, with their interest.
func (v *valuer) promised(bond int) (flow float64) {
	for _, pay := range v.step.bonds[bond].due {
		flow += v.withInterest(pay)
	}
	return flow
}
