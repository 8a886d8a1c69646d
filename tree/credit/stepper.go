package credit

import (
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/issuers"
)

// stepper takes the process over one step under the real-world measure.
type stepper struct {
	valuer
	family *issuers.Family
}

// Stepper implements [tree.Process]. The stepper is a [tree.Expecter].
func (p *Process) Stepper(from, to float64) (tree.Stepper, error) {
	family, err := p.migration.Family(from, to)
	if err != nil {
		return nil, err
	}
	return &stepper{p.newValuer(stepKey{from: from, to: to}), family}, nil
}

func (s *stepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	factors, before := s.split(parent.State)
	s.family.Draw(draws, before, s.step.Rank())
	for c := range children {
		if normals, first := s.family.Normals(c); first {
			s.outcome.Realise(factors, normals)
			s.forget()
		}
		child := &children[c]
		s.record(child)
		_, after := s.split(child.State)
		copy(after, before)
		child.Probability = s.family.Migrate(c, after)
		if counts := child.Factor[s.market.Classes():]; len(counts) > 0 {
			counts[0], counts[1] = after.Counts()
		}
		s.value(before, after, parent, child)
	}
}

// value fills in a child's prices and cash flows.
func (s *stepper) value(before, after issuers.State, parent, child *tree.Node) {
	defaulted := s.market.Classes()
	for i := range s.bonds {
		b := &s.bonds[i]
		if class := b.classIn(after); class < defaulted {
			child.Price[i], child.Flow[i] = s.price(i, class), s.promised(i)
		} else if class := b.classIn(before); class < defaulted {
			timing, share := s.family.Default(b.issuer)
			child.Flow[i] = s.paidInDefault(i, class, parent.Price[i], timing, share)
		}
	}
}

// Expect weighs the mean price in each class by its probability, because migration is independent of the market.
func (s *stepper) Expect(parent, mean *tree.Node) {
	factors, ratings := s.split(parent.State)
	s.outcome.Expect(factors)
	s.forget()
	mean.CashGrowth = s.outcome.CashGrowth
	tails, defaulted := s.family.Tails(ratings), s.market.Classes()
	for i := range s.bonds {
		b := &s.bonds[i]
		class := b.classIn(ratings)
		mean.Price[i], mean.Flow[i] = 0, 0
		if b.issuer < 0 {
			mean.Price[i], mean.Flow[i] = s.price(i, class), s.promised(i)
		} else if tail := tails[b.issuer]; tail != nil {
			for next := 1; next < defaulted; next++ {
				mean.Price[i] += (tail[next] - tail[next+1]) * s.price(i, next)
			}
			mean.Flow[i] = (1-tail[defaulted])*s.promised(i) + tail[defaulted]*s.expectInDefault(i, class, parent.Price[i])
		}
	}
}
