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
	windowImportance   = 0.01
	// The climate matters as much as an index of this volatility.
	climateVolatility = 0.1
)

// unrelated is the share of a row of loadings below which the direction of a part of it is rounding error.
const unrelated = 1e-9

// Focus says which yields matter most: those of the classes that are held, at a typical term.
type Focus struct {
	Held []bool
	Term float64
}

// yieldBasis expresses the shocks as moves in yields, weighted by importance. Move j is a sum
// of terms, of which the first is in shock j and the others are in earlier shocks.
type yieldBasis [][]weighted

// newYieldBasis lets the last factor of each class stand for the whole yield of that class.
// An index counts as the move in a typical bond's yield that gives the same return.
func (s *Step) newYieldBasis(focus Focus) yieldBasis {
	m, span, basis := s.model, s.To-s.From, make(yieldBasis, len(s.covariance))
	for j := m.reverting; j < len(basis); j++ {
		weight := windowImportance
		switch {
		case j < s.firstIndex:
			weight = integralImportance / span
		case j < s.climateShock():
			weight = 1 / focus.Term
		case j == s.climateShock() && m.climate:
			weight = climateVolatility * math.Sqrt(span) / focus.Term
		}
		basis[j] = []weighted{{j, weight}}
	}
	for class, factors := range m.ofClass {
		importance := unheldImportance
		if class == m.Real() || focus.Held[class] {
			importance = 1
		}
		var yield []weighted
		for _, i := range slices.Backward(factors) {
			yield = append(yield, weighted{i, importance * m.duration(i, focus.Term) / focus.Term})
		}
		for k, own := range yield[:len(m.ofRate[class])] {
			if basis[own.place] = []weighted{own}; k == 0 {
				basis[own.place] = yield
			}
		}
	}
	return basis
}

// loadings returns, for each number of independent normals, the loadings of every shock on
// them. The last is exact. The others serve matched families with too few draws for that:
// they keep the leading principal components of the yields, and scale each yield back to
// its true variance. So every bond keeps its own risk, and what is lost is
// diversification, which an optimiser cannot then overrate. With keepGaps, the gap
// between two yields, such as inflation, keeps its variance too if there are two normals.
func (b yieldBasis) loadings(covariance [][]float64, keepGaps bool) [][][]float64 {
	components := correlation.Factor(correlation.Tabulate(len(b), len(b), func(i, j int) float64 { return quadratic(b[i], b[j], covariance) }))
	byRank := make([][][]float64, len(components[0])+1)
	for rank := range byRank {
		rows := truncate(components, rank)
		for j, row := range rows {
			if keepGaps && rank < len(byRank)-1 && len(b[j]) > 1 {
				rest := make([]float64, rank)
				for _, earlier := range b[j][1:] {
					floats.AddScaled(rest, earlier.weight, rows[earlier.place])
				}
				setApart(row, rest, quadratic(b[j][:1], b[j][:1], covariance))
			}
			for _, earlier := range b[j][1:] {
				floats.AddScaled(row, -earlier.weight, rows[earlier.place])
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

// setApart turns a row of loadings, in the plane that it shares with another, until their
// difference has a variance, or as nearly as can be. The row keeps its length.
func setApart(row, other []float64, variance float64) {
	length, otherLength := floats.Norm(row, 2), floats.Norm(other, 2)
	if otherLength == 0 {
		return
	}
	across := floats.AddScaledTo(make([]float64, len(row)), row, -floats.Dot(row, other)/(otherLength*otherLength), other)
	if width := floats.Norm(across, 2); width > unrelated*length {
		cosine := min(max((length*length+otherLength*otherLength-variance)/(2*length*otherLength), -1), 1)
		floats.ScaleTo(row, length*cosine/otherLength, other)
		floats.AddScaled(row, length*math.Sqrt(1-cosine*cosine)/width, across)
	}
}

// truncate keeps the first columns of some loadings, and restores each row's length.
func truncate(loadings [][]float64, rank int) [][]float64 {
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

// alignFirst reflects some loadings, which keeps their covariance, so that a direction becomes that of the first normal.
// It overwrites the direction.
func alignFirst(rows [][]float64, direction []float64) {
	length := floats.Norm(direction, 2)
	if length == 0 {
		return
	}
	// Of the two reflections that serve, this is the one without cancellation.
	sign := math.Copysign(1, direction[0])
	direction[0] += sign * length
	scale := -2 / floats.Dot(direction, direction)
	for _, row := range rows {
		floats.AddScaled(row, scale*floats.Dot(row, direction), direction)
		row[0] *= -sign
	}
}
