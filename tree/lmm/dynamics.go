package lmm

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// dynamics holds the coefficients of one period's step. Its slices have an
// entry for each rate that is still moving, the next to reset first.
type dynamics struct {
	// loadings has a slice for each factor. They and their lengths, the
	// deviations, are for a period: the yearly figures times its root.
	loadings  [][]float64
	deviation []float64
	// steady is the part of the log drift that does not depend on the rates.
	steady []float64
	// bondPremium is the price of risk for a period under ByBonds, and 0 otherwise.
	bondPremium float64

	// The log return of equity over cash is equityDrift, plus equityLoadings
	// times the factors' shocks, plus equityOwn times a shock of its own.
	equityDrift, equityOwn float64
	equityLoadings         []float64
	// ownShocks is 1 if equity has a shock of its own. That comes before the factors'.
	ownShocks int
}

// newDynamics returns the risk-neutral dynamics.
func newDynamics(c *Config, rates int) dynamics {
	factors, root := len(c.Loadings[0].Factors), math.Sqrt(c.Tenor)
	d := dynamics{loadings: make([][]float64, factors), equityLoadings: make([]float64, factors)}
	for k := 1; k < rates; k++ {
		loading := c.loadingAt(float64(k) * c.Tenor)
		for f, b := range loading {
			d.loadings[f] = append(d.loadings[f], root*b)
		}
		deviation := root * floats.Norm(loading, 2)
		d.deviation, d.steady = append(d.deviation, deviation), append(d.steady, -deviation*deviation/2)
	}
	if e := c.Equity; e != nil {
		deviation := root * e.Volatility
		for f, correlation := range e.Correlations {
			d.equityLoadings[f] = deviation * correlation
		}
		d.equityOwn = deviation * math.Sqrt(max(1-floats.Dot(e.Correlations, e.Correlations), 0))
		d.equityDrift, d.ownShocks = -deviation*deviation/2, 1
	}
	return d
}

// inRealWorld adds the risk premiums to risk-neutral dynamics. Bonds earn more
// than cash when rates drift down.
func (d dynamics) inRealWorld(c *Config) dynamics {
	premium := c.PriceOfRisk * math.Sqrt(c.Tenor)
	switch c.RealWorld {
	case ByForwards:
		d.steady = floats.AddScaledTo(make([]float64, len(d.steady)), d.steady, -premium, d.deviation)
	case ByLevel:
		d.steady = floats.AddScaledTo(make([]float64, len(d.steady)), d.steady, -premium, d.levelExposure(c))
	case ByBonds:
		d.bondPremium = premium
	}
	if e := c.Equity; e != nil {
		d.equityDrift += e.PriceOfRisk * e.Volatility * c.Tenor
	}
	return d
}

// levelExposure returns each rate's loading on the mix of factors that moves
// the level of the curve: the direction of the sum of the loadings that were given.
func (d dynamics) levelExposure(c *Config) []float64 {
	level := make([]float64, len(d.loadings))
	for _, l := range c.Loadings {
		floats.Add(level, l.Factors)
	}
	exposure := make([]float64, len(d.steady))
	if length := floats.Norm(level, 2); length > 0 {
		for f, loading := range d.loadings {
			floats.AddScaled(exposure, level[f]/length, loading)
		}
	}
	return exposure
}

// shocks returns how many independent normals drive a period.
func (d *dynamics) shocks() int { return d.ownShocks + len(d.loadings) }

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
	s.moveRates(s.state[s.period:m.rates], factors)
	s.discounts = s.discounts[:0]
	return growth
}

// moveRates is the predictor-corrector step of the displaced rates x. It moves
// them with the drift of their present weights, and then by half the change in
// drift that the move brings, which is the drift of half the change in weights.
func (s *scene) moveRates(x, shocks []float64) {
	m := s.model
	weights, moves := s.weights[:len(x)], s.moves[:len(x)]
	for k := range x {
		weights[k], moves[k] = s.weight(x[k]), m.steady[k]
	}
	for f, loadings := range m.loadings {
		addFactor(moves, weights, loadings, shocks[f])
	}
	if m.bondPremium != 0 {
		s.addBondPremium(moves, weights)
	}
	for k := range x {
		x[k] *= math.Exp(moves[k])
		weights[k], moves[k] = (s.weight(x[k])-weights[k])/2, 0
	}
	for _, loadings := range m.loadings {
		addFactor(moves, weights, loadings, 0)
	}
	for k := range x {
		x[k] *= expNearZero(moves[k])
	}
}

// addFactor adds b_k (shock + Σ_{j≤k} w_j b_j) to each move: one factor's noise and drift.
func addFactor(moves, w, b []float64, shock float64) {
	w, b = w[:len(moves)], b[:len(moves)]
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

// expNearZero is math.Exp, but several times as quick for the corrector's tiny arguments.
func expNearZero(x float64) float64 {
	const seriesLimit = 0.002 // below it, the first term left out is under 3e-16
	if x*x > seriesLimit*seriesLimit {
		return math.Exp(x)
	}
	return 1 + x*(1+x*(1.0/2+x*(1.0/6+x*(1.0/24))))
}
