package conformance

import (
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// modelsVariable names the environment variable that asks for another number of models.
const modelsVariable = "RECOURSE_TEST_MODELS"

// Enumeration tests s on so many small programs with near ties, big-M rows and
// mixed scales, against the best of all their whole points and vertices.
func Enumeration(t *testing.T, s solvers.Solver, models int, integers bool) {
	if n, err := strconv.Atoi(os.Getenv(modelsVariable)); err == nil {
		models = n
	}
	for seed := range uint64(models) {
		m := newAwkward(seed, integers)
		// A solver may use its feasibility tolerance, and so do better than the exact optimum.
		exact, lenient := m.optimum(0), m.optimum(tolerance)
		p, unit := m.problem()
		got, err := solvers.Solve(t.Context(), s, p, solvers.Options{})
		if err != nil {
			t.Errorf("seed %d: want %v, got the error: %v", seed, exact, err)
			continue
		}
		objective, bound := (got.Objective-p.Offset)/unit, (got.Bound-p.Offset)/unit
		size := 1 + math.Abs(objective)
		rounding := 1e-9*size + 1e-15*math.Abs(p.Offset/unit)
		switch {
		case got.Status == solvers.Infeasible && math.IsInf(exact, 1):
		case got.Status != solvers.Optimal:
			t.Errorf("seed %d: the status is %s, but the optimum is %v", seed, got.Status, exact)
		case objective > exact+tolerance*size+rounding || objective < lenient-tolerance*size-rounding:
			t.Errorf("seed %d: the objective is %v, want %v", seed, objective, exact)
		case integers && bound > exact+rounding:
			t.Errorf("seed %d: the bound %v is past the optimum %v", seed, bound, exact)
		}
	}
}

// awkward is a minimisation over two continuous columns, which come first, and a
// few integers. Its rows and bounds are whole numbers, so that sums are exact.
type awkward struct {
	*rand.Rand
	cost, upper []float64
	rows        []inequality
}

// inequality says that a·x is at most limit.
type inequality struct {
	a     []float64
	limit float64
}

func newAwkward(seed uint64, integers bool) *awkward {
	m := &awkward{Rand: rand.New(rand.NewPCG(seed, 14))}
	price, tie, n := m.whole(1e3)/100, math.Pow10(-2-m.IntN(6)), 2
	m.cost, m.upper = []float64{price, price * (1 + tie*m.NormFloat64())}, []float64{m.size(9), m.size(9)}
	if integers {
		n += 3 + m.IntN(4)
	}
	for charge := m.size(6); len(m.cost) < n; {
		m.upper = append(m.upper, float64(1+m.IntN(5)/4*2))
		m.cost = append(m.cost, []float64{m.size(5), -m.size(5), charge + m.whole(9), -charge - m.whole(9)}[m.IntN(4)])
	}
	point := make([]float64, n)
	for j, upper := range m.upper {
		point[j] = m.whole(upper+1) - 1
	}
	if m.IntN(2) == 0 {
		m.cost[0], m.cost[1] = -m.cost[0], -m.cost[1]
	}
	for range 2 + m.IntN(4) {
		m.addRow(point)
	}
	return m
}

// whole returns a whole number from 1 to most, and size one with up to so many digits.
func (m *awkward) whole(most float64) float64 { return 1 + math.Floor(most*m.Float64()) }
func (m *awkward) size(digits int) float64    { return m.whole(math.Pow10(1 + m.IntN(digits))) }

// addRow adds a row that usually holds at the point.
func (m *awkward) addRow(point []float64) {
	n, kind := len(point), m.IntN(6)
	a, sign := make([]float64, n), float64(1-2*m.IntN(2))
	if kind < 2 && n > 2 { // A big M switches a continuous column on, or a limit on it off.
		x, z, bigM := m.IntN(2), 2+m.IntN(n-2), math.Pow10(3+m.IntN(7))
		if a[x], a[z] = 1, -bigM; kind == 0 {
			m.rows = append(m.rows, inequality{a, 0})
		} else {
			a[x], a[z] = sign, bigM
			m.rows = append(m.rows, inequality{a, bigM + sign*m.size(4)})
		}
		return
	}
	switch base := m.size(6); kind {
	case 2:
		a[0], a[1] = sign, sign
	case 3:
		a[0], a[1] = sign*base, sign*m.whole(2*base)
	case 4:
		a[0], a[1] = sign*base, float64(1-2*m.IntN(2))*m.size(3)
	}
	weight, limit := m.size(8), 0.0
	for j := 2; j < n; j++ {
		a[j] = sign * []float64{0, m.whole(100), m.whole(weight), weight + m.whole(3)}[m.IntN(4)]
	}
	for j, x := range point {
		limit += a[j] * x
	}
	m.rows = append(m.rows, inequality{a, limit + []float64{0, -1, m.size(3), m.whole(math.Abs(limit) / 10)}[m.IntN(4)]})
}

// problem returns the program in other units, with a constant and either sense. Its
// objective, less the constant, is unit times that of the program.
func (m *awkward) problem() (p *modeling.Problem, unit float64) {
	power := func() float64 { return math.Ldexp(1, m.IntN(2)*(m.IntN(21)-10)) }
	unit = power() * float64(1-2*m.IntN(2))
	p = &modeling.Problem{Maximize: unit < 0, Offset: float64(m.IntN(4)/3) * 1e9, Matrix: modeling.Sparse{Start: []int{0}}}
	colUnit := []float64{power(), power(), 1, 1, 1, 1, 1, 1}
	rows := m.rows
	for j, cost := range m.cost {
		upper := m.upper[j] / colUnit[j]
		if j < 2 && m.IntN(3) == 0 { // A row stands for the bound.
			a := make([]float64, len(m.cost))
			a[j], upper = 1, math.Inf(1)
			rows = append(rows, inequality{a, m.upper[j]})
		}
		p.Cost, p.Integer = append(p.Cost, cost*colUnit[j]*unit), append(p.Integer, j >= 2)
		p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, upper)
	}
	for _, row := range rows {
		factor, a := power(), &p.Matrix
		for j, value := range row.a {
			if value != 0 {
				a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, value*colUnit[j]*factor)
			}
		}
		a.Start, p.RowLower, p.RowUpper = append(a.Start, len(a.Index)), append(p.RowLower, math.Inf(-1)), append(p.RowUpper, row.limit*factor)
	}
	return p, unit
}

// halfPlane says that a x + b y is at most limit.
type halfPlane struct{ a, b, limit float64 }

// optimum returns the least objective when the continuous columns may break each
// row and bound by a share of their terms, or infinity if no point is feasible.
func (m *awkward) optimum(share float64) float64 {
	best, point := math.Inf(1), make([]float64, len(m.cost))
	planes := make([]halfPlane, 0, len(m.rows)+4)
	for more := true; more; more = m.next(point) {
		planes = append(planes[:0], halfPlane{-1, 0, 0}, halfPlane{0, -1, 0}, halfPlane{1, 0, m.upper[0]}, halfPlane{0, 1, m.upper[1]})
		for _, row := range m.rows {
			planes = append(planes, halfPlane{row.a[0], row.a[1], row.limit - dot(row.a, point)})
		}
		for k, h := range planes {
			planes[k].a, planes[k].b = h.a-share*math.Abs(h.a), h.b-share*math.Abs(h.b)
			planes[k].limit += share * (math.Abs(h.a) + math.Abs(h.b))
		}
		best = min(best, dot(m.cost, point)+bestVertex(planes, m.cost[0], m.cost[1]))
	}
	return best
}

// next moves the integers of a point to their next values, and reports whether there are any.
func (m *awkward) next(point []float64) bool {
	for j := 2; j < len(point); j++ {
		if point[j]++; point[j] <= m.upper[j] {
			return true
		}
		point[j] = 0
	}
	return false
}

func bestVertex(planes []halfPlane, costX, costY float64) float64 {
	best := math.Inf(1)
	for k, g := range planes {
	pairs:
		for _, h := range planes[:k] {
			det := determinant(g.a, g.b, h.a, h.b)
			if det == 0 {
				continue
			}
			x, y := determinant(g.limit, g.b, h.limit, h.b)/det, determinant(g.a, g.limit, h.a, h.limit)/det
			for _, f := range planes {
				if f.a*x+f.b*y > f.limit+1e-15*(math.Abs(f.a*x)+math.Abs(f.b*y)) {
					continue pairs
				}
			}
			best = min(best, costX*x+costY*y)
		}
	}
	return best
}

// determinant returns a d - b c without cancellation, by Kahan's method.
func determinant(a, b, c, d float64) float64 {
	bc := float64(b * c)
	return math.FMA(a, d, -bc) + math.FMA(-b, c, bc)
}

func dot(a, x []float64) (sum float64) {
	for j := range a {
		sum += a[j] * x[j]
	}
	return sum
}
