package lmm

import "math"

// leadingFactors is how many factors the step keeps in registers. Few models have more.
const leadingFactors = 3

// advance takes the scene over one period, and returns what 1 of cash has become.
func (s *scene) advance(shocks []float64) (growth float64) {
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
	moving := s.state[s.period:m.rates]
	growBy(moving, s.predict(moving, factors))
	s.correct(moving)
	s.discounts = s.discounts[:0]
	return growth
}

// predict returns the log move of each displaced rate x under the drift of the
// present weights, which it leaves in the scene. A factor moves rate k by
// b_k (shock + Σ_{j≤k} w_j b_j), so one running sum gives its noise and its drift.
func (s *scene) predict(x, shocks []float64) []float64 {
	m, offset := s.model, s.offset
	leading, steady, weights, moves := m.leading[:len(x)], m.steady[:len(x)], s.weights[:len(x)], s.moves[:len(x)]
	shock := func(f int) float64 {
		if f < len(shocks) {
			return shocks[f]
		}
		return 0
	}
	z0, z1, z2 := shock(0), shock(1), shock(2)
	for k, rate := range x {
		b, w := &leading[k], rate/(rate+offset)
		z0, z1, z2 = z0+w*b[0], z1+w*b[1], z2+w*b[2]
		weights[k], moves[k] = w, (steady[k]+b[0]*z0)+(b[1]*z1+b[2]*z2)
	}
	for f := leadingFactors; f < len(shocks); f++ {
		addFactor(moves, weights, m.loadings[f], shocks[f])
	}
	if m.bondPremium != 0 {
		s.addBondPremium(moves, weights)
	}
	return moves
}

// correct moves the predicted rates x by half the change in drift that they
// bring, which is the drift of half the change in weights.
func (s *scene) correct(x []float64) {
	m, offset := s.model, s.offset
	leading, weights := m.leading[:len(x)], s.weights[:len(x)]
	var z0, z1, z2 float64
	for k, rate := range x {
		b, w := &leading[k], (rate/(rate+offset)-weights[k])/2
		z0, z1, z2 = z0+w*b[0], z1+w*b[1], z2+w*b[2]
		weights[k] = w
		if move := b[0]*z0 + b[1]*z1 + b[2]*z2; move*move < seriesLimit*seriesLimit {
			x[k] = rate * expSeries(move)
		} else {
			x[k] = rate * math.Exp(move)
		}
	}
	if len(m.loadings) > leadingFactors {
		moves := s.moves[:len(x)]
		clear(moves)
		for _, loadings := range m.loadings[leadingFactors:] {
			addFactor(moves, weights, loadings, 0)
		}
		growBy(x, moves)
	}
}

// addFactor adds the moves that come from one more factor.
func addFactor(moves, w, b []float64, shock float64) {
	for k := range moves {
		shock += w[k] * b[k]
		moves[k] += b[k] * shock
	}
}

// addBondPremium lets each zero-coupon bond earn λ|V|, where V_k = Σ_{j≤k} w_j b_j
// is the exposure of the bond that ends with rate k. The earlier rates supply
// λ|V_{k-1}|, so rate k must drift by -λ(|V_k| - |V_{k-1}|)/w_k, which is
// -λ b_k·(V_k + V_{k-1})/(|V_k| + |V_{k-1}|).
func (s *scene) addBondPremium(moves, w []float64) {
	exposure, before := s.exposure, 0.0
	clear(exposure)
	for k := range moves {
		var along, square float64
		for f, loadings := range s.model.loadings {
			b := loadings[k]
			along += b * (2*exposure[f] + w[k]*b)
			exposure[f] += w[k] * b
			square += exposure[f] * exposure[f]
		}
		length := math.Sqrt(square)
		if length+before > 0 {
			moves[k] -= s.model.bondPremium * along / (length + before)
		}
		before = length
	}
}
