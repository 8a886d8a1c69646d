package lmm

import "math"

// advance takes the market over one period, and returns what 1 of cash has become.
func (s *marketState) advance(shocks []float64) (growth float64) {
	m := s.model
	growth = s.growth(s.period)
	factors := shocks[m.ownShocks:]
	if m.ownShocks > 0 {
		excess := m.equityDrift + m.equityOwn*shocks[0]
		for f, z := range factors {
			excess += m.equityLoadings[f] * z
		}
		s.state[m.rates] *= growth * math.Exp(excess)
	}
	s.period++
	if m.bondPremium != 0 {
		s.setBondPremium(s.state[s.period:m.rates])
	}
	s.mover.Step(s.state[:m.rates], s.period, factors)
	s.discounts = s.discounts[:0]
	return growth
}

// setBondPremium lets each zero-coupon bond earn λ|V|, where V_k = Σ_{j≤k} w_j b_j
// is the exposure of the bond that ends with rate k. The earlier rates supply
// λ|V_{k-1}|, so rate k must drift by -λ(|V_k| - |V_{k-1}|)/w_k, which is
// -λ b_k·(V_k + V_{k-1})/(|V_k| + |V_{k-1}|).
func (s *marketState) setBondPremium(moving []float64) {
	exposure, before := s.exposure, 0.0
	clear(exposure)
	drift := s.mover.Drift[:len(moving)]
	copy(drift, s.model.steady)
	for k, x := range moving {
		w := s.weight(x)
		var along, square float64
		for f, loadings := range s.model.loadings {
			b := loadings[k]
			along += b * (2*exposure[f] + w*b)
			exposure[f] += w * b
			square += exposure[f] * exposure[f]
		}
		length := math.Sqrt(square)
		if length+before > 0 {
			drift[k] -= s.model.bondPremium * along / (length + before)
		}
		before = length
	}
}
