package credit

import (
	"math"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/scratch"
)

// RiskNeutral implements [tree.Pricer]: it returns the process by which the bonds are priced.
//
// There are no prices of risk, premiums or forecasts, and a spread is what Duffie and Singleton make
// of it: the rate at which the market expects a holding to lose value, by default
// and downgrade together. No rating changes. Instead each bond is written down
// continuously at its rating's spread plus its own, as a large pool of such bonds
// would be. Single defaults could not serve, since a Hull-White spread may be
// negative and a probability may not.
func (p *Process) RiskNeutral() tree.Process { return riskNeutral{p} }

// riskNeutral's state is that of the market and the floaters, and then the integral so far of each class's spread.
type riskNeutral struct{ process *Process }

func (r riskNeutral) Layout() tree.Layout {
	layout := r.process.layout
	layout.StateSize = r.process.marketSize() + r.process.market.Classes()
	return layout
}

func (r riskNeutral) Start(root *tree.Node) { r.process.priceToday(root) }

func (r riskNeutral) Stepper(from, to float64) (tree.Stepper, error) {
	return &neutralStepper{valuer: r.process.newValuer(stepKey{from: from, to: to, riskNeutral: true})}, nil
}

type neutralStepper struct {
	valuer
	normals []float64
}

func (s *neutralStepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	factors, rank := s.marketSize(), s.step.Rank()
	s.normals = scratch.Resize(s.normals, len(children)*rank)
	draws.Normals(s.normals, rank)
	lostBefore := parent.State[factors:]
	for c := range children {
		child := &children[c]
		s.outcome.Realise(parent.State[:factors], s.normals[c*rank:(c+1)*rank])
		s.refresh()
		s.fixCoupons(parent.State)
		s.record(child)
		lost := child.State[factors:]
		for class := range lost {
			lost[class] = lostBefore[class] + s.outcome.Accrued(class) - s.outcome.Accrued(government)
		}
		s.valueSure(parent, child)
		for i, b := range s.bonds[:len(s.config.Bonds)] {
			child.Price[i] = math.Exp(-lost[b.class]-b.ownSpread*s.step.To) * s.price(i, b.class)
			for _, pay := range s.step.bonds[i].due {
				child.Flow[i] += math.Exp(-lostBefore[b.class]-b.ownSpread*s.step.To) * pay.atOwnSpread * s.carried(b.curve(s.market), pay.date)
			}
		}
	}
}
