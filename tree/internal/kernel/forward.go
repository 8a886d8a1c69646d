// Package kernel holds the inner loops that have vector twins in assembly: an affine map,
// the exponential, and the step of the market model of forward rates, which shares that exponential.
//
// That step moves displaced forward rates x over one period, which is
// nearly all the work of a path. With loadings b and shocks z, the predictor is
//
//	x_k ← x_k exp(drift_k + b_k · (z + Σ_{j≤k} w_j b_j)),   w_j = x_j/(x_j + offset)
//
// and the corrector adds half of what the predicted weights change in that sum.
// The step has a plain Go form, and an AVX2/FMA twin that is used where the
// processor has those instructions and the model up to three factors. Both are
// accurate to rounding error.
//
// The assembly is kept for its speed. On an AMD EPYC, lmm's BenchmarkPaths takes 0.43 s of user
// time for 300,000 paths with it, and 0.72 s under GODEBUG=cpu.avx2=off.
package kernel

const (
	// lanes is the number of rates that the vector step takes at a time.
	lanes = 4
	// vectorFactors is how many factors it keeps in registers. Few models have more.
	vectorFactors = 3
	// margin is how far it may read before the first moving rate's coefficients:
	// it makes up a whole vector with fixed rates, and looks back from those.
	margin = 2 * (lanes - 1)
)

// Mover holds the coefficients of the step, and its scratch space. Coefficients
// have an entry for each rate that is still moving, the next to reset first.
type Mover struct {
	// Drift is the part of each log move that depends on neither weights nor
	// shocks. Its entries may be changed between steps.
	Drift  []float64
	offset float64
	// table has a row for the drift and then one for each factor's loadings. Each
	// begins with a margin of zeros, under which a fixed rate stays exactly as it is.
	table           []float64
	stride, factors int

	weights, moves, padded []float64
}

// NewMover returns a Mover for one goroutine. There is a slice of loadings for
// each factor, and the offset is positive.
func NewMover(loadings [][]float64, drift []float64, offset float64) *Mover {
	stride := margin + len(drift)
	m := &Mover{
		offset: offset, table: make([]float64, (1+max(len(loadings), vectorFactors))*stride), stride: stride, factors: len(loadings),
		weights: make([]float64, stride), moves: make([]float64, stride), padded: make([]float64, stride),
	}
	m.Drift = m.table[margin:stride]
	copy(m.Drift, drift)
	for f, b := range loadings {
		copy(m.loadings(f), b)
	}
	return m
}

func (m *Mover) loadings(factor int) []float64 {
	return m.table[(1+factor)*m.stride:][margin:m.stride]
}

// Step moves all but the first rates, which are fixed. It takes a shock for each factor.
func (m *Mover) Step(rates []float64, fixed int, shocks []float64) {
	moving := rates[fixed:]
	if len(moving) == 0 {
		return
	}
	_ = m.Drift[len(moving)-1]
	if !vectorised || m.factors > vectorFactors {
		m.stepPlain(moving, shocks)
		return
	}
	shock := func(factor int) float64 {
		if factor < len(shocks) {
			return shocks[factor]
		}
		return 0
	}
	// Vectors are counted back from the last rate, so that each step reads them
	// just as the step before wrote them. Extra rates fill the first one.
	extra := -len(moving) & (lanes - 1)
	if extra <= fixed {
		stepVector(m, rates[fixed-extra:], &m.table[margin-extra], shock(0), shock(1), shock(2))
		return
	}
	padded := m.padded[:extra+len(moving)]
	clear(padded[:extra])
	copy(padded[extra:], moving)
	stepVector(m, padded, &m.table[margin-extra], shock(0), shock(1), shock(2))
	copy(moving, padded[extra:])
}
