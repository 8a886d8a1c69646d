// Package polytope finds the nearest point that meets some linear limits, and
// the derivative of that point.
//
// With multipliers λ on the rows A, the nearest point to q is
// clip(q - D A'λ), for the diagonal metric D. Each sweep maximises the dual in
// one multiplier after another (Hildreth), which always converges, and then takes
// Newton steps on the rows that bind, which usually end the search exactly.
package polytope

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// tolerance is how far a row may be from its bound. Points are weights, of order 1.
	tolerance = 1e-11
	// mostSweeps ends the search in a set that is empty.
	mostSweeps = 200
	// farthestShift is how far a variable is pushed before the set counts as empty.
	farthestShift = 1e7
	// ridge, as a share of a row's curvature, keeps dependent rows from a singular system.
	ridge = 1e-11
)

// Row keeps the sum of each coefficient times its variable from Lower to Upper.
type Row struct {
	Index        []int
	Coefficient  []float64
	Lower, Upper float64
}

// Value returns the row's sum at a point.
func (r *Row) Value(point []float64) float64 {
	sum, coefficients := 0.0, r.Coefficient[:len(r.Index)]
	for k, i := range r.Index {
		sum += coefficients[k] * point[i]
	}
	return sum
}

// Indices returns the index of a row that holds all of n variables.
func Indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// Set is the points within some finite bounds and rows.
type Set struct {
	Lower, Upper []float64
	Rows         []Row
}

// Projection finds nearest points, and remembers the last for [Projection.Adjoint].
// The zero value is ready to use.
type Projection struct {
	set    *Set
	metric []float64
	// shifted is the point less D A'λ, and nearest is that within the bounds.
	shifted, nearest, multiplier []float64

	// Scratch space.
	binding                       []int
	ones, from, dense, gram, step []float64
	sum                           Row
}

// Project moves a point to the nearest one in the set, and reports whether there is one; if
// not, the point stays. A variable moves in proportion to its entry in the metric, which may be nil for all 1.
func (p *Projection) Project(set *Set, metric, point []float64) bool {
	n := len(point)
	if len(p.ones) != n {
		p.ones, p.sum.Index = slices.Repeat([]float64{1}, n), Indices(n)
		p.shifted, p.from = make([]float64, n), make([]float64, n)
	}
	if p.set != set || len(p.multiplier) != len(set.Rows) {
		p.set, p.multiplier = set, make([]float64, len(set.Rows))
	}
	shifted, lower, upper := p.shifted[:n], set.Lower[:n], set.Upper[:n]
	for i, x := range point {
		shifted[i], point[i] = x, clamp(x, lower[i], upper[i])
	}
	within := true
	for r := range set.Rows {
		row := &set.Rows[r]
		value := row.Value(point)
		p.multiplier[r], within = 0, within && value <= row.Upper+tolerance && value >= row.Lower-tolerance
	}
	if within {
		return true
	}
	if p.metric, p.nearest = metric, point; metric == nil {
		p.metric = p.ones
	}
	copy(p.from, shifted)
	if !p.settleRows() {
		copy(point, p.from)
		return false
	}
	return true
}

func (p *Projection) settleRows() bool {
	for sweep := range mostSweeps {
		// A sweep can undo a lone Newton step that has just freed a variable, so a slow search takes several.
		for range min(sweep, len(p.set.Rows)) {
			if !p.newtonStep() {
				return false
			}
		}
		for r := range p.set.Rows {
			if math.Abs(p.gap(r)) > tolerance && !p.settleRow(r) {
				return false
			}
		}
		if p.settled() {
			return true
		}
	}
	return false
}

// Adjoint turns the gradient of a function of the nearest point into its gradient
// in the point that was projected, and returns its derivative in the binding bound
// of one row. The metric must have been nil.
func (p *Projection) Adjoint(gradient []float64, row int) (perBound float64) {
	p.solveBinding(func(r int) float64 {
		sum := 0.0
		for k, i := range p.set.Rows[r].Index {
			if p.free(i) {
				sum += p.set.Rows[r].Coefficient[k] * gradient[i]
			}
		}
		return sum
	})
	for j, r := range p.binding {
		for k, i := range p.set.Rows[r].Index {
			gradient[i] -= p.step[j] * p.set.Rows[r].Coefficient[k]
		}
		if r == row {
			perBound = p.step[j]
		}
	}
	for i := range gradient {
		if !p.free(i) {
			gradient[i] = 0
		}
	}
	return perBound
}

func (p *Projection) free(i int) bool {
	return p.shifted[i] >= p.set.Lower[i] && p.shifted[i] <= p.set.Upper[i] && p.set.Lower[i] < p.set.Upper[i]
}

// gap returns how far a row is from where its multiplier requires it to be.
func (p *Projection) gap(r int) float64 {
	row := &p.set.Rows[r]
	switch value := row.Value(p.nearest); {
	case p.multiplier[r] > 0, p.multiplier[r] == 0 && value > row.Upper:
		return value - row.Upper
	case p.multiplier[r] < 0, value < row.Lower:
		return value - row.Lower
	}
	return 0
}

func (p *Projection) settled() bool {
	for r := range p.set.Rows {
		if math.Abs(p.gap(r)) > tolerance {
			return false
		}
	}
	return true
}

// shift adds a multiple of a row to A'λ.
func (p *Projection) shift(row *Row, by float64) {
	for k, i := range row.Index {
		p.shifted[i] -= by * p.metric[i] * row.Coefficient[k]
		p.nearest[i] = clamp(p.shifted[i], p.set.Lower[i], p.set.Upper[i])
	}
}

// settleRow gives one row the multiplier that is best beside the others. It reports
// false if the bounds alone keep the row from holding.
func (p *Projection) settleRow(r int) bool {
	row := &p.set.Rows[r]
	if p.multiplier[r] != 0 {
		p.shift(row, -p.multiplier[r])
		p.multiplier[r] = 0
	}
	switch value := row.Value(p.nearest); {
	case value > row.Upper:
		p.multiplier[r] = p.search(row, 1, row.Upper, math.Inf(1))
	case value < row.Lower:
		p.multiplier[r] = -p.search(row, -1, row.Lower, math.Inf(1))
	}
	return !math.IsInf(p.multiplier[r], 0)
}

// search shifts along a row, in a direction, until its value is at a bound or the shift
// is the most allowed. It returns the shift, which is +Inf if there is no end to it. The
// value is piecewise linear, so this is Newton's method within a bracket. A step at most
// doubles the shift, since one that went far out and came back would lose all precision.
func (p *Projection) search(row *Row, direction, bound, most float64) float64 {
	const mostSteps = 100
	fastest := 0.0
	for k, i := range row.Index {
		fastest = max(fastest, math.Abs(row.Coefficient[k])*p.metric[i])
	}
	now, low, high := 0.0, 0.0, math.Inf(1)
	for range mostSteps {
		gap := direction * (row.Value(p.nearest) - bound)
		if math.Abs(gap) <= tolerance/10 || gap > 0 && now == most {
			break
		}
		if gap > 0 {
			low = now
		} else {
			high = now
		}
		next := min(now+gap/p.slope(row), now+max(now, 1/fastest), most)
		if math.IsInf(next, 1) || next*fastest > farthestShift {
			return math.Inf(1)
		}
		if next <= low || next >= high {
			next = (low + min(high, most)) / 2
		}
		if next == now || math.IsInf(next, 1) {
			break
		}
		p.shift(row, direction*(next-now))
		now = next
	}
	return now
}

// slope returns how fast a row falls as it is shifted along.
func (p *Projection) slope(row *Row) float64 {
	sum := 0.0
	for k, i := range row.Index {
		if p.free(i) {
			sum += row.Coefficient[k] * row.Coefficient[k] * p.metric[i]
		}
	}
	return sum
}

// newtonStep moves the multipliers of the binding rows together, as far as keeps their
// signs and raises the dual. Where that frees a row, it goes on with the others. It reports
// false if the dual rises without end.
func (p *Projection) newtonStep() bool {
	p.solveBinding(p.gap)
	size := floats.Norm(p.step, math.Inf(1))
	if size == 0 {
		return true
	}
	floats.Scale(1/size, p.step)
	sum := &p.sum
	sum.Coefficient = zeros(sum.Coefficient, len(p.shifted))
	bound, most, freed := 0.0, math.Inf(1), -1
	for j, r := range p.binding {
		row := &p.set.Rows[r]
		bound += p.step[j] * (row.Value(p.nearest) - p.gap(r))
		for k, i := range row.Index {
			sum.Coefficient[i] += p.step[j] * row.Coefficient[k]
		}
		if room := -p.multiplier[r] / p.step[j]; row.Lower < row.Upper && room > 0 && room < most {
			most, freed = room, r
		}
	}
	if sum.Value(p.nearest) <= bound {
		return true
	}
	length := p.search(sum, 1, bound, most)
	for j, r := range p.binding {
		if p.multiplier[r] += length * p.step[j]; r == freed && length == most {
			p.multiplier[r] = 0
		}
	}
	return !math.IsInf(length, 1) && (length < most || p.newtonStep())
}

// solveBinding lists the rows that bind, and solves A D A' step = right over them and
// the free variables. The system is tiny and solved at millions of nodes, so it is
// eliminated in place, without the allocations of a matrix library.
func (p *Projection) solveBinding(right func(row int) float64) {
	p.binding, p.step = p.binding[:0], p.step[:0]
	for r, multiplier := range p.multiplier {
		if multiplier != 0 {
			p.binding, p.step = append(p.binding, r), append(p.step, right(r))
		}
	}
	n := len(p.binding)
	p.fillGram()
	for j := range n {
		for l := j + 1; l < n; l++ {
			if factor := p.gram[j*n+l] / p.gram[j*n+j]; factor != 0 {
				for m := l; m < n; m++ {
					p.gram[l*n+m] -= factor * p.gram[j*n+m]
				}
				p.step[l] -= factor * p.step[j]
			}
		}
	}
	for j := n - 1; j >= 0; j-- {
		for l := j + 1; l < n; l++ {
			p.step[j] -= p.gram[j*n+l] * p.step[l]
		}
		p.step[j] /= p.gram[j*n+j]
	}
}

// fillGram fills the upper triangle of A D A'.
func (p *Projection) fillGram() {
	n := len(p.binding)
	p.gram = zeros(p.gram, n*n)
	for j, r := range p.binding {
		row, curvature := &p.set.Rows[r], 0.0
		p.dense = zeros(p.dense, len(p.shifted))
		for k, i := range row.Index {
			curvature += row.Coefficient[k] * row.Coefficient[k] * p.metric[i]
			if p.free(i) {
				p.dense[i] = row.Coefficient[k] * p.metric[i]
			}
		}
		for l := j; l < n; l++ {
			p.gram[j*n+l] = p.set.Rows[p.binding[l]].Value(p.dense)
		}
		p.gram[j*n+j] += ridge * curvature
	}
}

func clamp(x, lower, upper float64) float64 {
	if x < lower {
		return lower
	}
	if x > upper {
		return upper
	}
	return x
}

func zeros(s []float64, n int) []float64 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
