package market

import (
	"cmp"
	"math"
	"slices"
)

const (
	// deposit, as a maturity, stands for cash: it earns the shortest yield and has no price risk.
	deposit = 0
	// Within seriesRadius of 0, seriesTerms of the binomial series give
	// (1+y)^t to 1e-14, at a fraction of the cost of a logarithm and an exponential.
	seriesRadius = 0.125
	seriesTerms  = 13
	// Beyond nearZero, a yield's compound growth less 1 keeps enough digits to divide by it.
	nearZero = 1e-4
)

// curve lists the yields by maturity, with the place of each in the state.
type curve struct {
	maturities []float64
	places     []int
}

func newCurve(yields []Yield) curve {
	var c curve
	for i := range yields {
		c.places = append(c.places, i)
	}
	slices.SortFunc(c.places, func(i, k int) int { return cmp.Compare(yields[i].Maturity, yields[k].Maturity) })
	for _, i := range c.places {
		c.maturities = append(c.maturities, yields[i].Maturity)
	}
	return c
}

// A tenor reads the curve at one maturity, as a blend of two yields of the state.
type tenor struct {
	places  [2]int
	weights [2]float64
}

// tenor interpolates linearly, and keeps the curve flat beyond its ends.
func (c curve) tenor(maturity float64) tenor {
	above, _ := slices.BinarySearch(c.maturities, maturity)
	if above == 0 || above == len(c.maturities) {
		end := c.places[max(above-1, 0)]
		return tenor{[2]int{end, end}, [2]float64{1, 0}}
	}
	share := (maturity - c.maturities[above-1]) / (c.maturities[above] - c.maturities[above-1])
	return tenor{[2]int{c.places[above-1], c.places[above]}, [2]float64{1 - share, share}}
}

func (t *tenor) at(state []float64) float64 {
	return t.weights[0]*state[t.places[0]] + t.weights[1]*state[t.places[1]]
}

// A rung is a par bond with annual coupons, bought at the yield of its maturity
// and sold a little later, further down the new curve.
type rung struct {
	maturity     float64
	years        uint // its maturity, if that is whole; otherwise 0
	bought, sold tenor
}

// A ladder is rungs of equal value. The vector kernel takes them as quads and the rest.
type ladder struct {
	rungs, rest []rung
	quads       []quad
}

// A holding is the rungs of every ladder, held for one substep.
type holding struct {
	length  float64
	series  [seriesTerms]float64
	ladders []ladder
}

func (m *Process) holding(length float64) holding {
	held := holding{length: length}
	held.series[0] = 1
	for k := 1; k < seriesTerms; k++ {
		held.series[k] = held.series[k-1] * (length - float64(k-1)) / float64(k)
	}
	for _, maturities := range m.ladders {
		rungs := make([]rung, len(maturities))
		for i, maturity := range maturities {
			rungs[i] = rung{maturity: maturity, bought: m.curve.tenor(maturity), sold: m.curve.tenor(maturity - length)}
			if maturity == math.Round(maturity) {
				rungs[i].years = uint(maturity)
			}
		}
		quads, rest := packQuads(rungs)
		held.ladders = append(held.ladders, ladder{rungs, rest, quads})
	}
	return held
}

// ladderGrowth returns what 1, shared equally among the rungs, becomes between two states.
func (held *holding) ladderGrowth(l *ladder, before, after []float64) float64 {
	if len(l.quads) > 0 {
		if sum, ok := sumQuads(l.quads, &held.series, &before[0], &after[0], nearZero, seriesRadius); ok {
			return (sum + held.sumRungs(l.rest, before, after)) / float64(len(l.rungs))
		}
	}
	return held.sumRungs(l.rungs, before, after) / float64(len(l.rungs))
}

// sumRungs returns what 1 in each of the rungs becomes.
func (held *holding) sumRungs(rungs []rung, before, after []float64) float64 {
	sum := 0.0
	for i := range rungs {
		r := &rungs[i]
		sum += held.growth(r, r.bought.at(before), r.sold.at(after))
	}
	return sum
}

// growth returns the value, with accrued interest, of 1 of a rung with coupon c at the yield y.
func (held *holding) growth(r *rung, c, y float64) float64 {
	if r.maturity == deposit {
		return held.accrue(c)
	}
	return held.accrue(y) * (1 + (c-y)*r.annuity(y))
}

// accrue returns (1+y)^length.
func (held *holding) accrue(y float64) float64 {
	if !(math.Abs(y) < seriesRadius) {
		return math.Pow(1+y, held.length)
	}
	// Estrin's scheme, whose groups a processor works on side by side.
	s, y2 := &held.series, y*y
	y4 := y2 * y2
	low := s[0] + s[1]*y + (s[2]+s[3]*y)*y2
	middle := s[4] + s[5]*y + (s[6]+s[7]*y)*y2
	high := s[8] + s[9]*y + (s[10]+s[11]*y)*y2 + s[12]*y4
	return low + (middle+high*y4)*y4
}

// annuity returns the value at the yield y of 1 a year until maturity.
func (r *rung) annuity(y float64) float64 {
	switch {
	case r.years > 0 && math.Abs(y) > nearZero:
		compound := power(1+y, r.years)
		return (compound - 1) / (compound * y)
	case y == 0:
		return r.maturity
	}
	return -math.Expm1(-r.maturity*math.Log1p(y)) / y
}

func power(x float64, n uint) float64 {
	result := 1.0
	for ; n > 0; n, x = n/2, x*x {
		if n%2 == 1 {
			result *= x
		}
	}
	return result
}
