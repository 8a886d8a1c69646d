package credit

import (
	"math"

	"github.com/recourse-alm/recourse/tree"
)

// RiskNeutral implements [tree.Pricer]: it returns the process by which the bonds are priced.
//
// There are no prices of risk, and a spread is what Duffie and Singleton make
// of it: the rate at which the market expects a holding to lose value, by default
// and downgrade together. No rating changes. Instead each bond is written down
// continuously at its rating's spread plus its own, as a large pool of such bonds
// would be. Single defaults could not serve, since a Hull-White spread may be
// negative and a probability may not.
func (p *Process) RiskNeutral() tree.Process { return riskNeutral{p} }

// riskNeutral's state is the deviations, and then the integral so far of each class's spread.
type riskNeutral struct{ process *Process }

func (r riskNeutral) Layout() tree.Layout {
	layout := r.process.layout
	layout.StateSize = 2 * r.process.classes()
	return layout
}

func (r riskNeutral) Start(root *tree.Node) { r.process.priceToday(root) }

func (r riskNeutral) Stepper(from, to float64) (tree.Stepper, error) {
	s, err := r.process.step(stepKey{from: from, to: to, riskNeutral: true})
	if err != nil {
		return nil, err
	}
	return &neutralStepper{bonds: r.process.bonds, economy: newEconomy(s)}, nil
}

type neutralStepper struct {
	bonds   []bond
	economy economy
	normals []float64
}

func (s *neutralStepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	e := &s.economy
	classes, rank := len(e.end), e.shocks.rank()
	s.normals = resize(s.normals, len(children)*rank)
	draws.Normals(s.normals, rank)
	lostBefore := parent.State[classes:]
	for c := range children {
		child := &children[c]
		e.realise(parent.State[:classes], e.shocks.loadings[rank], s.normals[c*rank:(c+1)*rank])
		e.record(child)
		lost := child.State[classes:]
		for class := range lost {
			lost[class] = lostBefore[class] + e.accrued(class) - e.accrued(government)
		}
		for i, b := range s.bonds {
			child.Price[i] = math.Exp(-lost[b.class]-b.ownSpread*e.to) * e.price(i, b.class, true)
			for _, pay := range e.bonds[i].due {
				child.Flow[i] += math.Exp(-lostBefore[b.class]-b.ownSpread*e.to) * pay.atOwnSpread * e.carried(b.class, pay.date)
			}
		}
	}
}
