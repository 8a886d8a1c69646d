package credit

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/tree"
)

// stepper takes the process over one step under the real-world measure.
type stepper struct {
	*Process
	economy economy
	family  family
	// fates is how each issuer's default, if it has just defaulted, came about.
	fates []fate
}

// fate is the detail of a default.
type fate struct {
	// timing is the share of the step's defaults that come earlier.
	timing   float64
	recovery float64
}

// Stepper implements [tree.Process]. The stepper is a [tree.Expecter].
func (p *Process) Stepper(from, to float64) (tree.Stepper, error) {
	s, err := p.step(stepKey{from: from, to: to})
	if err != nil {
		return nil, err
	}
	return &stepper{Process: p, economy: newEconomy(s), family: newFamily(p, s), fates: make([]fate, len(p.issuers))}, nil
}

func (s *stepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	before, f := s.view(parent.State), &s.family
	f.draw(draws, before)
	perEconomy := f.branching.Credit
	for c := range children {
		if c%perEconomy == 0 {
			s.economy.realise(before.deviation, s.economy.shocks.loadings[f.rank], f.economicNormals(c/perEconomy))
		}
		child, after := &children[c], s.view(children[c].State)
		copy(child.State, parent.State)
		s.economy.record(child)
		child.Probability = f.probability[f.order[c]]
		s.migrate(draws.Rand(), after, f.latents(f.order[c]))
		copy(child.Factor[s.classes():], after.counts)
		s.value(before, after, child)
	}
}

// migrate moves the live issuers to the classes that their latent variables lead to.
func (s *stepper) migrate(random *rand.Rand, now state, latent []float64) {
	for _, i := range s.family.live {
		if s.diffusion != nil {
			now.wiener[i] += latent[i] * math.Sqrt(s.economy.to-s.economy.from)
		}
		old := now.class(i)
		class := s.family.odds[i].outcome(latent[i], old)
		if class == old {
			continue
		}
		now.move(i, class)
		if class == s.classes() {
			now.counts[defaultCount]++
			s.fates[i] = s.drawFate(random)
		} else if class > old {
			now.counts[downgradeCount]++
		}
	}
}

func (s *stepper) drawFate(random *rand.Rand) fate {
	mean, deviation := s.recovery.Mean, s.recovery.StandardDeviation
	if s.family.packed {
		// One child stands for all of the issuer's defaults, so no lucky draw may spare a bond.
		return fate{recovery: mean}
	}
	f := fate{timing: random.Float64(), recovery: mean}
	if deviation > 0 {
		size := mean*(1-mean)/(deviation*deviation) - 1
		f.recovery = distuv.Beta{Alpha: mean * size, Beta: (1 - mean) * size, Src: random}.Rand()
		if math.IsNaN(f.recovery) { // so wide a beta is all or nothing, and has underflowed
			f.recovery = distuv.Bernoulli{P: mean, Src: random}.Rand()
		}
	}
	return f
}

// value fills in a child's prices and cash flows.
func (s *stepper) value(before, after state, child *tree.Node) {
	for i := range s.bonds {
		b := &s.bonds[i]
		if class, original := after.classOf(b); class < s.classes() {
			child.Price[i], child.Flow[i] = s.economy.price(i, class, original), s.promised(i)
		} else if class, original := before.classOf(b); class < s.classes() {
			f := s.fates[b.issuer]
			child.Flow[i] = s.paidInDefault(i, class, original, f.recovery, func(missed float64) float64 {
				if f.timing < missed {
					return 1
				}
				return 0
			})
		}
	}
}

// promised returns a bond's payments within the step, with their interest.
func (s *stepper) promised(bond int) float64 {
	e, flow := &s.economy, 0.0
	for _, pay := range e.bonds[bond].due {
		if e.grown[pay.date] == 0 {
			e.grown[pay.date] = e.carried(government, pay.date)
		}
		flow += pay.amount * e.grown[pay.date]
	}
	return flow
}

// paidInDefault returns all that a bond pays in the step in which its issuer
// defaults from a class: the payments before the default, and then the recovery.
// lost gives the chance that a payment is lost, from its [dueDate.missed].
func (s *stepper) paidInDefault(bond, class int, original bool, recovery float64, lost func(missed float64) float64) float64 {
	e := &s.economy
	var paid, unpaid, principalLost float64
	for _, pay := range e.bonds[bond].due {
		amount := pay.amount * e.carried(government, pay.date)
		principalLost = lost(e.due[pay.date].missed[class])
		paid += (1 - principalLost) * amount
		unpaid += principalLost * amount
	}
	if s.recovery.OfMarketValue {
		return paid + recovery*(unpaid+e.price(bond, class, original))
	}
	if len(e.bonds[bond].later) > 0 {
		principalLost = 1
	}
	return paid + recovery*principalLost*s.bonds[bond].face
}

// Expect is exact, because migration is independent of the market.
func (s *stepper) Expect(parent, mean *tree.Node) {
	now := s.view(parent.State)
	s.family.assess(now)
	s.economy.expect(now.deviation)
	mean.CashGrowth = s.economy.cashGrowth
	for i := range s.bonds {
		b := &s.bonds[i]
		class, original := now.classOf(b)
		if b.issuer < 0 {
			mean.Price[i], mean.Flow[i] = s.economy.price(i, class, original), s.promised(i)
			continue
		}
		mean.Price[i], mean.Flow[i] = 0, 0
		if _, live := slices.BinarySearch(s.family.live, b.issuer); !live {
			continue
		}
		o := s.family.odds[b.issuer]
		for next := 1; next < s.classes(); next++ {
			mean.Price[i] += o.probability(band{next, next}) * s.economy.price(i, next, original && next == class)
		}
		defaults := o.tail[s.classes()]
		mean.Flow[i] = (1-defaults)*s.promised(i) +
			defaults*s.paidInDefault(i, class, original, s.recovery.Mean, func(missed float64) float64 { return missed })
	}
}
