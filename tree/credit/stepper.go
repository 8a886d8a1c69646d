package credit

import (
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/issuers"
)

// stepper takes the process over one step under the real-world measure.
type stepper struct {
	valuer
	family *issuers.Family
	// linked tells that the issuers' changes of rating depend on the market.
	linked bool
}

// Stepper implements [tree.Process]. The stepper is a [tree.Expecter].
func (p *Process) Stepper(from, to float64) (tree.Stepper, error) {
	family, err := p.migration.Family(from, to)
	if err != nil {
		return nil, err
	}
	s := &stepper{p.newValuer(stepKey{from: from, to: to}), family, p.config.hasClimate() && len(p.issuers) > 0}
	if s.linked {
		family.Link(s.step.ClimateDeviation(), s.step.IsConditional())
	}
	return s, nil
}

// leave returns the two parts of a parent's state, and readies the family for it.
func (s *stepper) leave(parent *tree.Node) (factors []float64, ratings issuers.State) {
	if factors, ratings = s.split(parent.State); s.linked {
		s.family.SetClimateMean(s.step.ClimateMean(factors))
	}
	return factors, ratings
}

func (s *stepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	factors, before := s.leave(parent)
	s.family.Draw(draws, before, s.step.Rank())
	for c := range children {
		if normals, first := s.family.Normals(c); first {
			s.outcome.Realise(factors, normals)
			s.refresh()
			s.fixCoupons(factors)
		}
		child := &children[c]
		s.record(child)
		_, after := s.split(child.State)
		copy(after, before)
		child.Probability = s.family.Migrate(c, after)
		if at := s.at.counts; at > 0 {
			child.Factor[at], child.Factor[at+1] = after.Counts()
		}
		s.value(before, after, parent, child)
	}
}

// value fills in a child's prices, cash flows and durations.
func (s *stepper) value(before, after issuers.State, parent, child *tree.Node) {
	defaulted := s.market.Classes()
	for i := range s.config.Bonds {
		b := &s.bonds[i]
		if class := b.classIn(after); class < defaulted {
			child.Price[i], child.Flow[i] = s.price(i, class), s.promised(i)
		} else if class := b.classIn(before); class < defaulted {
			timing, share := s.family.Default(b.issuer)
			child.Flow[i] = s.paidInDefault(i, class, parent.Price[i], timing, share)
		}
	}
	s.valueSure(parent, child)
	for _, p := range s.step.pools {
		child.Price[s.firstIndex()+p.index] *= p.Value(s.outcome.Climate())
	}
	s.recordDurations(child, func(i int) (value, timed float64) {
		if class, terms := s.bonds[i].classIn(after), s.step.terms[s.bonds[i].dates()]; class < defaulted {
			value, timed = s.weighed(i, class, func(date int) float64 { return terms[date] })
			return value, timed - s.weighedGrowth(i, class, func(c *floatingCoupon) float64 { return c.unsetPeriod })
		}
		return 0, 0
	})
}

// valueSure values all the assets but the bonds, as if no rating changed. Their figures must start at 0.
func (v *valuer) valueSure(parent, child *tree.Node) {
	v.growIndices(parent, child)
	for i := len(v.config.Bonds); i < len(v.bonds); i++ {
		asset := v.bonds[i].asset
		child.Price[asset] += v.sure(i)
		child.Flow[asset] += v.promised(i)
	}
	v.addDeposits(child)
}

// Expect weighs the mean price in each class by its probability.
func (s *stepper) Expect(parent, mean *tree.Node) {
	factors, ratings := s.leave(parent)
	s.outcome.Expect(factors)
	s.refresh()
	s.fixCoupons(factors)
	clear(mean.Price)
	clear(mean.Flow)
	mean.CashGrowth = s.outcome.CashGrowth
	tails, defaulted := s.family.Tails(ratings), s.market.Classes()
	for i := range s.config.Bonds {
		b := &s.bonds[i]
		class := b.classIn(ratings)
		if b.issuer < 0 {
			mean.Price[i], mean.Flow[i] = s.price(i, class), s.promised(i)
		} else if tail := tails[b.issuer]; tail != nil {
			for next := 1; next < defaulted; next++ {
				mean.Price[i] += (tail[next] - tail[next+1]) * s.expectGiven(i, next, next)
			}
			mean.Flow[i] = (1-tail[defaulted])*s.expectPromised(i) + tail[defaulted]*s.expectInDefault(i, class, parent.Price[i])
		}
	}
	s.valueSure(parent, mean)
	// Weighing by a lognormal growth moves the mean of the climate by their covariance.
	for _, p := range s.step.pools {
		mean.Price[s.firstIndex()+p.index] *= p.Mean(s.outcome.Climate()+s.step.IndexWithClimate(p.index), s.step.ClimateDeviation())
	}
}

// expectGiven returns the mean of a bond's price in a class, given that its issuer ends the step in
// some class. That tells of the market if they are linked, and the price is then taken as lognormal.
func (s *stepper) expectGiven(bond, class, ending int) float64 {
	price := s.price(bond, class)
	if !s.linked || price == 0 {
		return price
	}
	value, sum := s.weighed(bond, class, func(date int) float64 { return s.step.later[date].WithClimate[class] })
	sum += s.weighedGrowth(bond, class, func(c *floatingCoupon) float64 { return c.fixing.WithClimate })
	return price * s.family.Tilt(s.bonds[bond].issuer, ending, ending, sum/value)
}

// expectPromised returns the mean of a bond's payments within the step, given that its issuer survives.
func (s *stepper) expectPromised(bond int) (flow float64) {
	for _, pay := range s.step.bonds[bond].due {
		flow += s.withInterest(pay) * s.family.Tilt(s.bonds[bond].issuer, 1, s.market.Classes()-1, s.step.due[pay.date].WithClimate)
	}
	return flow
}
