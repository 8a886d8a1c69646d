package interior

import "math"

const (
	maxIterations = 500
	// patience is how many iterations may pass without progress, and finalPatience
	// how many once there is a point worth checking.
	patience, finalPatience = 25, 6
	// worthChecking is the tolerance ratio up to which a run's best point may yet prove to be an answer.
	worthChecking = 1000
	// refutation is the share of the objective by which a feasible point must beat
	// the best one to show that its small gap was misleading.
	refutation = 3e-7
	// divergence is the growth of the complementarity that suggests there is no optimum.
	divergence = 30
	// A step goes this share of the way to the nearest bound: more, the longer it is.
	cautiousStep, boldStep = 0.9, 0.9995
)

// outcome is how a run ended.
type outcome int

const (
	converged  outcome = iota
	foundProof         // of infeasibility
	foundRay
	stalled
	interrupted
)

// run iterates until the tolerance ratio, which the caller defines, is at most 1.
// When it stalls, it goes back to the best point that it met.
func (m *method) run(iterations int, toleranceRatio func(measures) float64) outcome {
	m.history.reset()
	for ; m.ctx.Err() == nil; iterations-- {
		m.report()
		missed := toleranceRatio(m.status)
		if missed <= 1 {
			return converged
		}
		if found, ok := m.seekCertificate(); ok {
			return found
		}
		m.history.record(m, missed)
		if iterations == 0 || math.IsNaN(missed) || m.history.exhausted() || !m.cautious && m.history.diverging(m.status) {
			m.history.restore(m)
			return stalled
		}
		m.findDirection()
		m.advance()
		m.log.iterations++
	}
	return interrupted
}

// advance steps along the direction in hand, with a length for each side.
func (m *method) advance() {
	var length bySide
	for side, reach := range m.step.reach {
		full := min(reach, 1)
		length[side] = min(1, reach*(cautiousStep+(boldStep-cautiousStep)*full*full))
	}
	m.lastStep = min(length[primal], length[dual])
	if m.elasticity[dual] > 0 { // which ties the two sides together
		length = bySide{m.lastStep, m.lastStep}
	}
	m.move(length)
}

// history follows the progress of a run, and keeps its best point.
type history struct {
	// least holds the records for the two residuals and the gap, and idle counts the iterations since one fell.
	least                [3]float64
	leastComplementarity float64
	idle                 int
	// The best point is kept only if its tolerance ratio is worth checking.
	u, s                      []float64
	toleranceRatio, objective float64
}

func (h *history) reset() {
	inf := math.Inf(1)
	*h = history{least: [...]float64{inf, inf, inf}, leastComplementarity: inf, u: h.u, s: h.s, toleranceRatio: inf}
}

func (h *history) hasPoint() bool { return h.toleranceRatio <= worthChecking }

func (h *history) record(m *method, toleranceRatio float64) {
	now := m.status
	if h.hasPoint() && now.residual[primal] < feasibilityTolerance && now.objective[primal] < h.objective-refutation*now.objectiveSize {
		h.reset()
	}
	h.idle++
	for i, v := range [...]float64{max(now.residual[primal], feasibilityTolerance), max(now.residual[dual], feasibilityTolerance), now.gap} {
		if v < 0.9*h.least[i] {
			h.least[i], h.idle = v, 0
		}
	}
	h.leastComplementarity = min(h.leastComplementarity, now.complementarity)
	if toleranceRatio <= worthChecking && toleranceRatio < h.toleranceRatio {
		h.u, h.s = append(h.u[:0], m.u...), append(h.s[:0], m.s...)
		h.toleranceRatio, h.objective = toleranceRatio, now.objective[primal]
	}
}

func (h *history) exhausted() bool {
	return h.idle >= patience || h.hasPoint() && h.idle >= finalPatience
}

func (h *history) diverging(now measures) bool {
	return now.complementarity > divergence*h.leastComplementarity && now.infeasibility() > nearlyFeasible
}

func (h *history) restore(m *method) {
	if h.hasPoint() {
		copy(m.u, h.u)
		copy(m.s, h.s)
		m.remeasure()
	}
}
