package market

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// A substep is an exact move of the state, over a time in which no window opens or
// closes and no bond is traded:
//
//	Y' = decay Y + drift + sum of gain times gap + loadings z
//
// With Z the quantities forecast, the gains are Cov(Y', Z) Var(Z)^-1, and the
// loadings on the standard normals z factor Var(Y') - Cov(Y', Z) Var(Z)^-1 Cov(Z, Y').
type substep struct {
	opening      []condition
	decay, drift []float64
	gaps         []gap
	gains        [][]float64 // by gap, then by factor
	loadings     [][]float64 // square, by factor
	strips       [][lanes]float64
	holding
}

// substeps cuts a step at the ends of every window and, if there are yields, of every month.
func (m *Process) substeps(from, to float64) []substep {
	var cuts []float64
	for _, c := range m.windows {
		cuts = append(cuts, c.from, c.to)
	}
	for n := math.Ceil(from / month); m.yields > 0 && n*month < to; n++ {
		cuts = append(cuts, n*month)
	}
	slices.Sort(cuts)
	var substeps []substep
	for _, cut := range cuts {
		if cut > from+sameTime && cut < to-sameTime {
			substeps, from = append(substeps, m.substep(from, cut)), cut
		}
	}
	return append(substeps, m.substep(from, to))
}

func (m *Process) substep(from, to float64) substep {
	n := len(m.start)
	sub := substep{opening: m.opening(from), decay: make([]float64, n), drift: make([]float64, n), holding: m.holding(to - from)}
	next := make([][]term, n)
	for i := range next {
		sub.decay[i], sub.drift[i] = m.expected(i, to-from)
		next[i] = []term{{i, to - from, 1}}
	}
	var ahead [][]term
	ahead, sub.gaps = m.outlook(m.given, from)

	// Regress the move on the whitened forecasts, which are independent. Two
	// windows may come to share their remainder, and then the second counts for nothing.
	white, cross := correlation.InverseCholesky(m.covariances(ahead, ahead)), m.covariances(next, ahead)
	betas := correlation.Tabulate(n, len(white), func(i, k int) float64 { return floats.Dot(cross[i], white[k]) })
	sub.gains = correlation.Tabulate(len(white), n, func(k, i int) float64 {
		gain := 0.0
		for j, beta := range betas[i] {
			gain += beta * white[j][k]
		}
		return gain
	})
	sub.loadings = correlation.Factor(correlation.Tabulate(n, n, func(i, k int) float64 {
		return m.covariance(next[i], next[k]) - floats.Dot(betas[i], betas[k])
	}))
	for i, row := range sub.loadings {
		sub.loadings[i] = append(row, make([]float64, n-len(row))...)
	}
	sub.packStrips()
	return sub
}

// advance sets the anchors of state that fall due, and writes the state after
// the substep to next. It takes a shock for each factor.
func (sub *substep) advance(next, state, shocks []float64) {
	setAnchors(state, sub.opening)
	n := len(sub.decay)
	if whole := n - n%lanes; vectorised && whole > 0 {
		moveStrips(next[:whole], state[:whole], shocks[:n], &sub.strips[0])
		sub.movePlain(next, state, shocks, whole)
	} else {
		sub.movePlain(next, state, shocks, 0)
	}
	for k, gap := range sub.gaps {
		floats.AddScaled(next[:n], gap.at(state), sub.gains[k])
	}
	copy(next[n:], state[n:])
}

// movePlain moves the factors from the first on, as if there were no gaps.
func (sub *substep) movePlain(next, state, shocks []float64, first int) {
	multiply(next[first:], sub.loadings[first:], shocks)
	for i := first; i < len(sub.decay); i++ {
		next[i] += sub.decay[i]*state[i] + sub.drift[i]
	}
}

// multiply writes the product of a matrix and a vector. Taking four rows at a
// time keeps four sums in flight, which matters since the rows are short.
func multiply(product []float64, rows [][]float64, vector []float64) {
	i, n := 0, len(vector)
	for ; i+4 <= len(rows); i += 4 {
		a, b, c, d := rows[i][:n], rows[i+1][:n], rows[i+2][:n], rows[i+3][:n]
		var sa, sb, sc, sd float64
		for k, x := range vector {
			sa, sb, sc, sd = sa+a[k]*x, sb+b[k]*x, sc+c[k]*x, sd+d[k]*x
		}
		product[i], product[i+1], product[i+2], product[i+3] = sa, sb, sc, sd
	}
	for ; i < len(rows); i++ {
		product[i] = floats.Dot(rows[i], vector)
	}
}
