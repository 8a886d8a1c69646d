package selection

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// quadratic approximates the merit near the present decision, as some of its places move.
type quadratic struct {
	places []int
	// By place: the present value, its bounds on the present side, and the merit's slope.
	from, lower, upper, slope []float64
	// perFee and perTraded are how fast the merit rises with the costs paid and the value traded.
	perFee, perTraded float64
	// inverse is that of the Hessian, row by row, and step the move that is best under the conditions imposed so far.
	inverse [][]float64
	step    []float64
	// slack has the limits whose penalties have not set in.
	slack []slackLimit
}

type slackLimit struct {
	slope           []float64
	room, stiffness float64
}

// damping is added to each curvature, so that an objective without any still has a step.
const damping = 1e-3

// approximate returns the quadratic in some places.
func (s *Search) approximate(places []int) *quadratic {
	n := len(places)
	q := &quadratic{places: places}
	gradient, byTerm, forces := s.rowGradient(), make([][]float64, len(s.terms)), make([]float64, len(s.terms))
	for k, t := range s.terms {
		forces[k], byTerm[k] = s.force(k), s.newVector()
		slopes := t.slopes(s.losses[k])
		for _, place := range append([]int{s.costs()}, places...) {
			byTerm[k][place] = floats.Dot(slopes, t.column(place))
		}
		floats.AddScaled(gradient, forces[k], byTerm[k])
		s.work += float64(n * len(slopes))
	}
	sides := make([]float64, n)
	for j, i := range places {
		sides[j] = s.side(gradient, s.x, i)
		lower, upper := s.bounds(i, sides[j])
		q.from, q.lower, q.upper = append(q.from, s.x[i]), append(q.lower, lower), append(q.upper, upper)
	}
	along := func(gradient []float64) []float64 {
		slopes := make([]float64, n)
		for j, i := range places {
			slopes[j] = s.slope(gradient, i, sides[j])
		}
		return slopes
	}
	q.slope, q.perFee, q.perTraded = along(gradient), gradient[s.costs()], gradient[s.traded()]

	hessian := mat.NewSymDense(n, nil)
	addLimit := func(p penalty, excess float64, slope []float64) {
		if room := p.room(excess); room > 0 {
			q.slack = append(q.slack, slackLimit{slope, room, p.stiffness})
		} else {
			hessian.SymRankOne(hessian, p.stiffness, mat.NewVecDense(n, slope))
		}
	}
	for k, t := range s.terms {
		if t.limited {
			addLimit(t.penalty, t.excess(s.losses[k]), along(byTerm[k]))
		}
		if forces[k] > 0 {
			s.addCurvature(hessian, k, forces[k], places, sides)
		}
	}
	scratch := s.newVector()
	for _, r := range s.rows {
		r.addTo(scratch, 1)
		if slope := along(scratch); floats.Norm(slope, math.Inf(1)) > negligibleSlope {
			addLimit(r.penalty, r.excess(s.x), slope)
		}
		for _, place := range r.places {
			scratch[place] = 0
		}
	}
	q.invert(hessian)
	s.work += float64(n * n * n)
	return q
}

// negligibleSlope is that of a limit on other assets, which feels a move only through its costs.
const negligibleSlope = 1e-3

// bounds returns the range in which a place may move without changing its side.
func (s *Search) bounds(i int, side float64) (lower, upper float64) {
	switch {
	case i == s.contribution():
		return 0, s.mostContribution
	case side > 0:
		return max(s.least[i], s.held[i]), math.Inf(1)
	}
	return s.least[i], s.held[i]
}

// addCurvature adds a multiple of a term's Hessian: the second moments of the returns near its
// edge, which are about their mean for a tail, since its edge moves with that.
func (s *Search) addCurvature(hessian *mat.SymDense, k int, multiple float64, places []int, sides []float64) {
	const fewestPaths, pathsPerPlace = 500, 12
	t := s.terms[k]
	paths, curvature := t.bend(s.losses[k], max(fewestPaths, pathsPerPlace*len(places)))
	if len(paths) == 0 {
		return
	}
	roots, total := make([]float64, len(paths)), floats.Sum(curvature)
	for p, c := range curvature {
		roots[p] = math.Sqrt(c)
	}
	returns, costs := mat.NewDense(len(places), len(paths), nil), t.column(s.costs())
	for j, i := range places {
		line, column, cost := returns.RawRowView(j), t.column(i), 0.0
		if i < s.assets {
			cost = sides[j] * s.cost[i]
		}
		for p, path := range paths {
			line[p] = column[path] + cost*costs[path]
		}
		if t.tail {
			floats.AddConst(-floats.Dot(line, curvature)/total, line)
		}
		floats.Mul(line, roots)
	}
	hessian.SymRankK(hessian, multiple, returns)
	s.work += float64(len(places)*len(places)*len(paths)) / 2
}

// invert sets the inverse and the Newton step. It damps the Hessian more if rounding has left it singular.
func (q *quadratic) invert(hessian *mat.SymDense) {
	const mostTries, growth = 8, 100
	n := len(q.places)
	var factor mat.Cholesky
	inverse := mat.NewSymDense(n, nil)
	for try, added := 0, damping; try < mostTries; try, added = try+1, added*growth {
		for j := range n {
			hessian.SetSym(j, j, hessian.At(j, j)+added)
		}
		if factor.Factorize(hessian) && factor.InverseTo(inverse) == nil {
			break
		}
	}
	for j := range n {
		q.inverse = append(q.inverse, mat.Row(nil, j, inverse))
		q.step = append(q.step, -floats.Dot(q.inverse[j], q.slope))
	}
}

// impose moves the step as a new condition demands. The response is the inverse times the condition's
// slope, the give is that times the slope again, and the gap is what the step lacks of the condition.
func (q *quadratic) impose(response []float64, give, gap float64) {
	if !(give > 0) {
		return
	}
	floats.AddScaled(q.step, gap/give, response)
	for j, line := range q.inverse {
		floats.AddScaled(line, -response[j]/give, response)
	}
}

// fix makes a place end at a value.
func (q *quadratic) fix(j int, value float64) {
	q.impose(slices.Clone(q.inverse[j]), q.inverse[j][j], value-q.from[j]-q.step[j])
}

// firstLimit returns how much of a way, up to most, can be gone before a slack limit is met, and which that is, or -1.
func (q *quadratic) firstLimit(at, way []float64, most float64) (share float64, limit int) {
	share, limit = most, -1
	for k := 0; k < len(q.slack) && share > 0; k++ {
		if l, rise := q.slack[k], floats.Dot(q.slack[k].slope, way); rise > 0 {
			if reach := max((l.room-floats.Dot(l.slope, at))/rise, 0); reach < share {
				share, limit = reach, k
			}
		}
	}
	return share, limit
}

// minimise walks towards the best step, and takes up each bound or limit that it meets on the way. It writes where it ends into x.
func (q *quadratic) minimise(x []float64) {
	n := len(q.places)
	at, way, fixed := make([]float64, n), make([]float64, n), make([]bool, n)
	for {
		floats.SubTo(way, q.step, at)
		share, bound, value := 1.0, -1, 0.0
		for j, change := range way {
			edge := q.lower[j]
			if change > 0 {
				edge = q.upper[j]
			}
			if reach := max((edge-q.from[j]-at[j])/change, 0); !fixed[j] && change != 0 && reach < share {
				share, bound, value = reach, j, edge
			}
		}
		share, limit := q.firstLimit(at, way, share)
		floats.AddScaled(at, share, way)
		switch {
		case limit >= 0:
			l, response := q.slack[limit], make([]float64, n)
			for j, line := range q.inverse {
				response[j] = floats.Dot(line, l.slope)
			}
			q.impose(response, floats.Dot(response, l.slope)+1/l.stiffness, l.room-floats.Dot(l.slope, q.step))
			q.slack = slices.Delete(q.slack, limit, limit+1)
		case bound >= 0:
			q.fix(bound, value)
			fixed[bound], x[q.places[bound]] = true, value
		default:
			for j, i := range q.places {
				if !fixed[j] {
					x[i] = min(max(q.from[j]+at[j], q.lower[j]), q.upper[j])
				}
			}
			return
		}
	}
}
