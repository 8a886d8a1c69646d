package credit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// How much a shock matters, beside one to the yield of a class that is held.
const (
	unheldImportance   = 0.05
	integralImportance = 0.1
)

// shocks turns independent normals into the market's shocks over a step: first
// one to each deviation, then one to the integral of the short rate and, in a
// risk-neutral step, one to the integral of each spread.
type shocks struct {
	// loadings[r] serves draws of r normals, and has a row for each shock. The last
	// is exact. The others serve matched families with too few draws for that:
	// they keep the leading principal components of the bonds' yields, and scale
	// each yield back to its true variance. So every bond keeps its own risk, and
	// what is lost is diversification, which an optimiser cannot then overrate.
	loadings [][][]float64
}

func (s *shocks) size() int { return len(s.loadings[0]) }

// rank returns the number of normals that exact shocks take.
func (s *shocks) rank() int { return len(s.loadings) - 1 }

func newShocks(p *Process, key stepKey) *shocks {
	covariance := shockCovariance(p.market, key)
	basis := newYieldBasis(p, key, len(covariance))
	components := correlation.Factor(basis.covarianceOfYields(covariance))
	s := new(shocks)
	for rank := range len(components[0]) + 1 {
		loadings := basis.shocksOfYields(truncate(components, rank))
		for j, row := range loadings {
			if covariance[j][j] == 0 {
				clear(row) // a frozen factor must not move by rounding error
			}
		}
		s.loadings = append(s.loadings, loadings)
	}
	return s
}

func shockCovariance(m *market, key stepKey) [][]float64 {
	n, integrals, span := len(m.factors), 1, key.to-key.from
	if key.riskNeutral {
		integrals = n
	}
	return correlation.Tabulate(n+integrals, n+integrals, func(i, j int) float64 {
		switch i, j := min(i, j), max(i, j); {
		case j < n:
			return m.endCovariance(i, j, span)
		case i < n:
			return m.mixedCovariance(i, j-n, span)
		default:
			return m.integralCovariance(i-n, j-n, span)
		}
	})
}

// yieldBasis expresses the shocks as moves in the yield of a typical bond of
// each class, weighted by importance: move j is own[j] times shock j, plus
// rate[j] times the shock to the short rate.
type yieldBasis struct{ own, rate []float64 }

func newYieldBasis(p *Process, key stepKey, size int) yieldBasis {
	importance := slices.Repeat([]float64{unheldImportance}, p.classes())
	term := 0.0
	for _, b := range p.bonds {
		importance[b.class] = 1
		term += b.maturity() / float64(len(p.bonds))
	}
	basis := yieldBasis{slices.Repeat([]float64{integralImportance / (key.to - key.from)}, size), make([]float64, size)}
	for class, weight := range importance {
		basis.own[class] = weight * p.market.duration(class, term) / term
		if class != government {
			basis.rate[class] = weight * p.market.duration(government, term) / term
		}
	}
	return basis
}

func (b yieldBasis) covarianceOfYields(c [][]float64) [][]float64 {
	return correlation.Tabulate(len(c), len(c), func(i, j int) float64 {
		return b.own[i]*b.own[j]*c[i][j] + b.own[i]*b.rate[j]*c[i][government] + b.rate[i]*b.own[j]*c[government][j] + b.rate[i]*b.rate[j]*c[government][government]
	})
}

// shocksOfYields turns loadings of the yields, in place, into loadings of the shocks.
func (b yieldBasis) shocksOfYields(loadings [][]float64) [][]float64 {
	for j, row := range loadings {
		floats.AddScaled(row, -b.rate[j], loadings[government])
		floats.Scale(1/b.own[j], row)
	}
	return loadings
}

// truncate keeps the first columns of some loadings, and restores each row's length.
func truncate(loadings [][]float64, rank int) [][]float64 {
	const unrelated = 1e-9 // the share of a row's length below which its direction is rounding error
	kept := make([][]float64, len(loadings))
	for j, row := range loadings {
		kept[j] = slices.Clone(row[:rank])
		whole, part := math.Sqrt(floats.Dot(row, row)), math.Sqrt(floats.Dot(kept[j], kept[j]))
		if part > unrelated*whole {
			floats.Scale(whole/part, kept[j])
		} else if rank > 0 {
			kept[j][rank-1] = whole
		}
	}
	return kept
}

// whiten gives rows of normals mean 0 and unit covariance under unequal probabilities, by Gram-Schmidt.
func whiten(z, probability []float64) {
	dim := len(z) / len(probability)
	moment := func(j, k int) (sum float64) {
		for i, p := range probability {
			sum += p * z[i*dim+j] * z[i*dim+k]
		}
		return sum
	}
	for j := range dim {
		mean := 0.0
		for i, p := range probability {
			mean += p * z[i*dim+j]
		}
		for i := range probability {
			z[i*dim+j] -= mean
		}
		for k := range j {
			overlap := moment(j, k)
			for i := range probability {
				z[i*dim+j] -= overlap * z[i*dim+k]
			}
		}
		scale := 1 / math.Sqrt(moment(j, j))
		for i := range probability {
			z[i*dim+j] *= scale
		}
	}
}
