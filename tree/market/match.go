package market

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/internal/numeric/moments"
	"github.com/recourse-alm/recourse/tree"
)

// covariances describe how the state varies about its mean during a step. They are the same
// from every parent, since the substeps are linear.
type covariances struct {
	// For each substep, carry is the derivative of the state after it by the state
	// before, and lagged is the covariance of the two.
	carry, lagged []*mat.Dense
	// variance is that of the state before each substep, and after the last.
	variance []*mat.Dense
	// Each of the orthonormal directions, among the shocks of all the substeps, moves
	// one principal component of the factors at the end of the step, the largest first.
	directions [][]float64
	// noShocks is a substep's shocks when nothing happens.
	noShocks []float64
}

func (s *stepper) prepareCovariances() {
	if s.stepCovariances != nil {
		return
	}
	n, size := len(s.start), s.layout.StateSize
	p := &covariances{variance: []*mat.Dense{mat.NewDense(size, size, nil)}, noShocks: make([]float64, n)}
	loadings := make([]*mat.Dense, len(s.substeps))
	for j := range s.substeps {
		loadings[j] = mat.NewDense(size, n, append(slices.Concat(s.substeps[j].loadings...), make([]float64, (size-n)*n)...))
		carry := s.substeps[j].derivative(size, p.noShocks)
		lagged := product(carry, p.variance[j])
		variance := product(lagged, carry.T())
		variance.Add(variance, product(loadings[j], loadings[j].T()))
		p.carry, p.lagged, p.variance = append(p.carry, carry), append(p.lagged, lagged), append(p.variance, variance)
	}
	p.findDirections(loadings)
	s.stepCovariances = p
}

func product(a, b mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Mul(a, b)
	return &p
}

// derivative returns the matrix by which the substep carries a change of state forward.
func (sub *substep) derivative(size int, noShocks []float64) *mat.Dense {
	d := mat.NewDense(size, size, nil)
	origin, unit, column := make([]float64, size), make([]float64, size), make([]float64, size)
	sub.advance(origin, unit, noShocks)
	for i := range size {
		clear(unit)
		unit[i] = 1
		sub.advance(column, unit, noShocks)
		d.SetCol(i, floats.SubTo(column, column, origin))
	}
	return d
}

// findDirections takes the right singular vectors of the factors' response to every shock.
func (p *covariances) findDirections(loadings []*mat.Dense) {
	size, n := loadings[0].Dims()
	response, reach := mat.NewDense(n, n*len(loadings), nil), mat.NewDense(n, size, nil)
	for i := range n {
		reach.Set(i, i, 1)
	}
	for j, substepLoadings := range slices.Backward(loadings) {
		response.Slice(0, n, j*n, (j+1)*n).(*mat.Dense).Mul(reach, substepLoadings)
		reach = product(reach, p.carry[j])
	}
	var svd mat.SVD
	if !svd.Factorize(response, mat.SVDThinV) {
		return // the shocks stay as drawn, which is still a fair sample
	}
	var vectors mat.Dense
	svd.VTo(&vectors)
	for k := range n {
		p.directions = append(p.directions, mat.Col(nil, k, &vectors))
	}
}

// matchEnds gives a family the right covariances at the end of the step, which
// matching each substep alone does not. It draws the shocks again along the
// directions that decide where the step ends; the rest is a bridge to that end.
func (s *stepper) matchEnds(draws *tree.Draws, family int) {
	s.prepareCovariances()
	n := len(s.start)
	ends := make([]float64, family*n)
	draws.Normals(ends, n)
	for c := range family {
		for k, direction := range s.stepCovariances.directions {
			change := ends[c*n+k]
			for j := range s.substeps {
				change -= floats.Dot(direction[j*n:][:n], s.shocksOf(j, c, family))
			}
			for j := range s.substeps {
				floats.AddScaled(s.shocksOf(j, c, family), change, direction[j*n:][:n])
			}
		}
	}
}

// matchIndices gives each stock index its expected price. The generator would
// do that too, but by scaling the prices alone, and a forecast whose window is
// still open would then be missed by that scale. Here the state moves with them.
func (s *stepper) matchIndices(parent *tree.Node, children []tree.Node) {
	for i, wanted := range s.expectedLogPrices(parent) {
		asset := s.bondIndices() + i
		shift := math.Log(moments.MatchMean(math.Exp(wanted), len(children), func(c int) (*float64, float64) { return &children[c].Price[asset], children[c].Probability }))
		for c := range children {
			s.logIndices(children[c].State)[i] += shift
		}
	}
}
