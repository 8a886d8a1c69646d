package mip

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
)

const (
	// leastTightening is the least share by which a coefficient is worth changing.
	leastTightening = 1e-3
	// leastRemainder is the share of a row's terms below which their sum has too few correct digits to be a coefficient.
	leastRemainder = 1e-7
	// tighteningRounds limits the turns of propagating bounds and tightening coefficients.
	tighteningRounds = 3
)

// strengthen tightens the bounds of p's integers and its big-M coefficients, in
// place. That shrinks the relaxation and keeps every integer solution. It returns
// the domain of the root, or nil if it finds that there is no solution.
func strengthen(p *modeling.Problem) *domain {
	for range tighteningRounds {
		d := newDomain(p)
		for i := range int32(p.Rows()) {
			d.enqueue(i)
		}
		if !d.propagate() {
			return nil
		}
		for j, integer := range p.Integer {
			if integer {
				p.ColLower[j], p.ColUpper[j] = d.lower[j], d.upper[j]
			}
		}
		changed := false
		for i := range p.Rows() {
			if math.IsInf(p.RowLower[i], -1) {
				changed = d.tightenCoefficients(i, 1, &p.RowUpper[i]) || changed
			} else if math.IsInf(p.RowUpper[i], 1) {
				changed = d.tightenCoefficients(i, -1, &p.RowLower[i]) || changed
			}
		}
		if !changed {
			break
		}
	}
	return newDomain(p)
}

// tightenCoefficients tightens the inequality sign times row i <= sign times
// bound. If its greatest activity exceeds the bound by less than an integer's
// coefficient, one step of that integer makes the row idle, and a coefficient
// equal to the excess does the same (Savelsbergh, 1994).
func (d *domain) tightenCoefficients(i int, sign float64, bound *float64) (changed bool) {
	index, value := d.p.Matrix.Line(i)
	excess, size := -sign**bound, math.Abs(*bound)
	for k, j := range index {
		term := d.leastTerm(j, -sign*value[k])
		excess, size = excess-term, size+math.Abs(term)
	}
	for k, j := range index {
		a := sign * value[k]
		if !d.p.Integer[j] || d.lower[j] == d.upper[j] || !(excess > leastRemainder*size && excess < (1-leastTightening)*math.Abs(a)) {
			continue
		}
		tighter, end := math.Copysign(excess, a), d.upper[j]
		if a < 0 {
			end = d.lower[j]
		}
		*bound -= sign * (a - tighter) * end
		value[k], changed = sign*tighter, true
	}
	if changed { // the row now relies on the deduced bounds, so they become the model's
		for k, j := range index {
			if sign*value[k] > 0 {
				d.p.ColUpper[j] = d.upper[j]
			} else {
				d.p.ColLower[j] = d.lower[j]
			}
		}
	}
	return changed
}
