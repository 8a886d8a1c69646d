package issuers

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/root"
	"github.com/recourse-alm/recourse/tree/internal/years"
	"github.com/recourse-alm/recourse/tree/migration"
)

const (
	// gridWidth is how many standard deviations of a Wiener process its grid covers, either way.
	gridWidth = 8
	// pointsPerDeviation is how many grid points fall in one standard deviation of a step.
	pointsPerDeviation = 12
	// maxGridPoints bounds the work when one step is very much shorter than the time before it.
	maxGridPoints = 20_000
)

// diffusion holds the barriers that turn each issuer's Wiener process into its
// rating, in the second extension of Jobst, Mitra and Zenios (section 5.1.4).
// Default is final; any other rating is read afresh from the process at each date.
type diffusion struct {
	times []float64
	// barriers is indexed by an issuer's class today, the step, and the class it leads to.
	barriers [][][]float64
}

func newDiffusion(c migration.Chain, dates []float64, issuers []Issuer) (*diffusion, error) {
	d := &diffusion{times: append([]float64{0}, dates...)}
	increasing := len(dates) > 0
	for i, t := range dates {
		increasing = increasing && t > d.times[i] && t <= years.Longest
	}
	if !increasing {
		return nil, fault.Setting("migration.periods", "a diffusion needs the dates of the tree; list dates after today, in increasing order")
	}
	states, _ := c.Over(0).Dims()
	d.barriers = make([][][]float64, states)
	for _, is := range issuers {
		if d.barriers[is.Class] == nil {
			d.barriers[is.Class] = d.calibrate(c, is.Class)
		}
	}
	return d, nil
}

// stepBetween returns the number of the step that joins two times.
func (d *diffusion) stepBetween(from, to float64) (int, error) {
	step := slices.IndexFunc(d.times[1:], func(t float64) bool { return math.Abs(t-to) < years.Instant })
	if step < 0 || math.Abs(d.times[step]-from) >= years.Instant {
		return 0, fault.Errorf("the barriers of the diffusion were not calibrated for a step from %g to %g years; give it the dates of the tree, or use independent periods", from, to)
	}
	return step, nil
}

// calibrate solves equation (56) date by date, so that an issuer of a class
// today is in each class at each date as often as the Markov chain says.
func (d *diffusion) calibrate(c migration.Chain, today int) [][]float64 {
	barriers := make([][]float64, len(d.times)-1)
	alive, gone := survivors{points: []float64{0}, mass: []float64{1}}, 0.0
	for step := range barriers {
		t := d.times[step+1]
		deviation, reach := math.Sqrt(t-d.times[step]), gridWidth*math.Sqrt(t)
		target := transitionOf(c.Over(t).RawRowView(today - 1))
		defaulted := len(target.tail) - 2
		barriers[step] = target.barrier
		for class := 2; class <= defaulted; class++ {
			barriers[step][class], _ = root.Bisect(func(w float64) float64 {
				return gone + alive.below(w, deviation) - target.tail[class]
			}, -reach, reach)
		}
		if step+1 < len(barriers) {
			finest := min(deviation, math.Sqrt(d.times[step+2]-t))
			alive = alive.diffuse(deviation, barriers[step][defaulted], reach, finest/pointsPerDeviation)
			gone = target.tail[defaulted]
		}
	}
	return barriers
}

// survivors is the distribution of a Wiener process that has not yet defaulted, as masses on a grid.
type survivors struct{ points, mass []float64 }

// below returns the probability of being alive now and below w after a step.
func (s survivors) below(w, deviation float64) float64 {
	first, end := s.around(w, deviation)
	p := floats.Sum(s.mass[:first])
	for j := first; j < end; j++ {
		p += s.mass[j] * distuv.UnitNormal.CDF((w-s.points[j])/deviation)
	}
	return p
}

// around returns the range of points from which a step can reach w.
func (s survivors) around(w, deviation float64) (first, end int) {
	first, _ = slices.BinarySearch(s.points, w-gridWidth*deviation)
	end, _ = slices.BinarySearch(s.points, w+gridWidth*deviation)
	return first, end
}

// diffuse takes a step and keeps what ends between low and high, weighted by Simpson's rule.
func (s survivors) diffuse(deviation, low, high, spacing float64) survivors {
	intervals := 2 * (1 + int(min((high-low)/spacing, maxGridPoints)/2))
	spacing = (high - low) / float64(intervals)
	step := distuv.Normal{Sigma: deviation}
	var next survivors
	for i := range intervals + 1 {
		w, density := low+float64(i)*spacing, 0.0
		first, end := s.around(w, deviation)
		for j := first; j < end; j++ {
			density += s.mass[j] * step.Prob(w-s.points[j])
		}
		weight := float64(2 + 2*(i%2))
		if i == 0 || i == intervals {
			weight = 1
		}
		next.points, next.mass = append(next.points, w), append(next.mass, density*weight*spacing/3)
	}
	return next
}

// condition fills in the transition, over a step, of an issuer whose process stands at w, and whose latent variable has a mean and a deviation.
func (d *diffusion) condition(t transition, today, step int, w, mean, deviation float64) {
	scale := math.Sqrt(d.times[step+1] - d.times[step])
	t.standardise(d.barriers[today][step], w+scale*mean, scale*deviation)
}
