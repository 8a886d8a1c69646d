package gaussian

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

// Focus says which yields matter most: those of the classes that are held, at a typical term.
type Focus struct {
	Held []bool
	Term float64
}

// shockCovariance returns that of the shocks over a span: first one to
// each factor, and then one to the integral of each of the first rates.
func (m *Model) shockCovariance(span float64, integrals int) [][]float64 {
	n := len(m.factors)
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

// yieldBasis expresses the shocks as moves in yields, weighted by importance. Move j is a sum
// of terms, of which the first is in shock j and the others are in earlier shocks.
type yieldBasis [][]term

type term struct {
	shock  int
	weight float64
}

// newYieldBasis lets the last factor of each class stand for the whole yield of that class.
func (m *Model) newYieldBasis(focus Focus, span float64, size int) yieldBasis {
	basis := make(yieldBasis, size)
	for j := len(m.factors); j < size; j++ {
		basis[j] = []term{{j, integralImportance / span}}
	}
	for class, factors := range m.ofClass {
		importance := unheldImportance
		if focus.Held[class] {
			importance = 1
		}
		var yield []term
		for _, i := range slices.Backward(factors) {
			yield = append(yield, term{i, importance * m.duration(i, focus.Term) / focus.Term})
		}
		for k, own := range yield[:len(m.ofRate[class])] {
			if basis[own.shock] = []term{own}; k == 0 {
				basis[own.shock] = yield
			}
		}
	}
	return basis
}

// loadings returns, for each number of independent normals, the loadings of every shock on
// them. The last is exact. The others serve matched families with too few draws for that:
// they keep the leading principal components of the yields, and scale each yield back to
// its true variance. So every bond keeps its own risk, and what is lost is
// diversification, which an optimiser cannot then overrate.
func (b yieldBasis) loadings(covariance [][]float64) [][][]float64 {
	components := correlation.Factor(correlation.Tabulate(len(b), len(b), func(i, j int) float64 {
		return sumPairs(b[i], b[j], func(x, y term) float64 { return x.weight * y.weight * covariance[x.shock][y.shock] })
	}))
	byRank := make([][][]float64, len(components[0])+1)
	for rank := range byRank {
		rows := truncate(components, rank)
		for j, row := range rows {
			for _, earlier := range b[j][1:] {
				floats.AddScaled(row, -earlier.weight, rows[earlier.shock])
			}
			floats.Scale(1/b[j][0].weight, row)
		}
		for j, row := range rows {
			if covariance[j][j] == 0 {
				clear(row) // a frozen factor must not move by rounding error
			}
		}
		byRank[rank] = rows
	}
	return byRank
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
