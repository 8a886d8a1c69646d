package revised

import "math"

const (
	// pivotShare is the share of the largest pivot on offer that a longer step must keep.
	pivotShare = 0.1
	// manyBreakpoints is the number above which they are thinned before being put in order.
	manyBreakpoints = 32
)

// breakpoint is the dual step, slack/rate, at which a variable's reduced cost changes sign.
type breakpoint struct {
	variable    int32
	slack, rate float64
	// relief is how much of the violation the variable removes by moving to its other bound.
	relief float64
}

// ratioTest is the memory of chooseEntering.
type ratioTest struct {
	breakpoints []breakpoint
	groupEnds   []int
}

// chooseEntering is the bound-flipping ratio test with Harris's tolerances
// (Koberstein, 2008). The dual objective rises with the step at a slope equal to
// the violation. At each breakpoint a variable can flip to its other bound, which
// lowers the slope; the one at which the slope runs out enters the basis.
//
// It returns -1 if flipping every variable still leaves a violation.
func (e *Engine) chooseEntering(violation float64) (entering int32, flips []breakpoint) {
	slope := math.Abs(violation)
	points := e.findBreakpoints(violation)
	if len(points) > manyBreakpoints {
		points = thin(points, slope, e.tolerance)
	}
	ends, passed := e.ratios.groupEnds[:0], 0
	for passed < len(points) && slope > 0 {
		count, relief := gather(points[passed:], harrisStep(points[passed:], e.tolerance))
		passed, slope = passed+count, slope-relief
		ends = append(ends, passed)
	}
	e.ratios.groupEnds = ends
	if slope > e.tolerance {
		return -1, nil
	}
	// Step back through the groups until one has a pivot of a fair size.
	fair := min(pivotShare*steepest(points[:passed]).rate, 1)
	for g := len(ends) - 1; g > 0; g-- {
		if best := steepest(points[ends[g-1]:ends[g]]); best.rate >= fair {
			return best.variable, points[:ends[g-1]]
		}
	}
	return steepest(points[:ends[0]]).variable, nil
}

// findBreakpoints lists the breakpoints, leaving out most of those beyond a
// variable that would end the step by itself.
func (e *Engine) findBreakpoints(violation float64) []breakpoint {
	points, longest := e.ratios.breakpoints[:0], math.Inf(1)
	sign, slope := math.Copysign(1, violation), math.Abs(violation)
	alpha, status, d := e.pivotRow.Value, e.status, e.d
	for _, j := range e.pivotRow.Index {
		way := direction[status[j]&7]
		if status[j] == free {
			way = math.Copysign(1, sign*alpha[j])
		}
		// One test, seldom passed, spares the processor a guess at the sign of the rate.
		rate, slack := sign*way*alpha[j], way*d[j]
		if min(rate-zeroPivot, longest*rate-slack) < 0 || way == 0 || rate <= zeroPivot {
			continue
		}
		relief := math.Inf(1)
		if e.boxed(int(j)) {
			relief = rate * (e.upper[j] - e.lower[j])
		}
		if relief >= slope {
			longest = min(longest, (max(slack, 0)+e.tolerance)/rate)
		}
		points = append(points, breakpoint{j, slack, rate, relief})
	}
	e.ratios.breakpoints = points
	count, _ := gather(points, longest)
	return points[:count]
}

// thin returns the breakpoints up to a step, found by repeated lengthening, at
// which the slope has run out.
func thin(points []breakpoint, slope, tolerance float64) []breakpoint {
	const lengthening = 4
	passed := 0
	for step := 0.0; passed < len(points) && slope > 0; {
		step = lengthening * max(step, harrisStep(points[passed:], tolerance))
		count, relief := gather(points[passed:], step)
		passed, slope = passed+count, slope-relief
	}
	return points[:passed]
}

// harrisStep is the longest step that takes no reduced cost more than the
// tolerance past zero. One that is past it already may go a little further.
func harrisStep(points []breakpoint, tolerance float64) float64 {
	const leastShare = 0.01
	step := math.Inf(1)
	for _, p := range points {
		if room := max(p.slack+tolerance, leastShare*tolerance); room < step*p.rate {
			step = room / p.rate
		}
	}
	return step * (1 + 1e-15) // so that rounding cannot put it short of its own breakpoint
}

// gather moves the breakpoints within a step to the front, and returns their
// number and total relief.
func gather(points []breakpoint, step float64) (count int, relief float64) {
	for k, p := range points {
		if !(p.slack > step*p.rate) {
			points[k], points[count] = points[count], p
			count++
			relief += p.relief
		}
	}
	return count, relief
}

func steepest(points []breakpoint) (best breakpoint) {
	for _, p := range points {
		if p.rate > best.rate {
			best = p
		}
	}
	return best
}
