package credit

import (
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/gaussian"
)

// valuer prices the bonds in one outcome of the market after another.
type valuer struct {
	*Process
	step    *step
	outcome gaussian.Outcome
	// zeros holds the price of each later date in each class, or 0 until it is needed.
	zeros []float64
	// grown likewise holds what each default-free payment due within the step has become.
	grown []float64
}

func (p *Process) newValuer(key stepKey) valuer {
	s := p.step(key)
	return valuer{p, s, s.NewOutcome(), make([]float64, p.market.Classes()*len(s.later)), make([]float64, len(s.due))}
}

// forget drops the prices of the outcome before.
func (v *valuer) forget() {
	clear(v.zeros)
	clear(v.grown)
}

// record writes the market's state, its rates and the growth of cash into a child.
func (v *valuer) record(child *tree.Node) {
	copy(child.State, v.outcome.End)
	v.outcome.Rates(child.Factor)
	child.CashGrowth = v.outcome.CashGrowth
}

// price returns the value of a bond's later payments in a class, with or without its own spread.
func (v *valuer) price(bond, class int, ownSpread bool) (price float64) {
	zeros := v.zeros[class*len(v.step.later):]
	for _, pay := range v.step.bonds[bond].later {
		if zeros[pay.date] == 0 {
			zeros[pay.date] = v.outcome.Discount(class, &v.step.later[pay.date])
		}
		if ownSpread {
			price += pay.atOwnSpread * zeros[pay.date]
		} else {
			price += pay.amount * zeros[pay.date]
		}
	}
	return price
}

func (v *valuer) carried(class, date int) float64 {
	return v.outcome.Carried(class, &v.step.due[date].DueDate)
}

// promised returns a bond's payments within the step, with their interest.
func (v *valuer) promised(bond int) (flow float64) {
	for _, pay := range v.step.bonds[bond].due {
		if v.grown[pay.date] == 0 {
			v.grown[pay.date] = v.carried(government, pay.date)
		}
		flow += pay.amount * v.grown[pay.date]
	}
	return flow
}

// paidInDefault returns all that a bond pays in the step in which its issuer
// defaults from a class: the payments before the default, and then the recovery.
// lost gives the chance that a payment is lost, from its [dueDate.missed].
func (v *valuer) paidInDefault(bond, class int, original bool, recovery float64, lost func(missed float64) float64) float64 {
	var paid, unpaid, principalLost float64
	for _, pay := range v.step.bonds[bond].due {
		amount := pay.amount * v.carried(government, pay.date)
		principalLost = lost(v.step.due[pay.date].missed[class])
		paid += (1 - principalLost) * amount
		unpaid += principalLost * amount
	}
	if v.config.Recovery.OfMarketValue {
		return paid + recovery*(unpaid+v.price(bond, class, original))
	}
	if len(v.step.bonds[bond].later) > 0 {
		principalLost = 1
	}
	return paid + recovery*principalLost*v.bonds[bond].face
}
