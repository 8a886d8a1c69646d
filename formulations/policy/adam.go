package policy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/polytope"
)

// adam is the method of Kingma and Ba, which divides each parameter's step by the size of
// its recent gradients. A row of shares is then brought back within its limits in that same
// metric, so that the ascent comes to rest only at an optimum.
type adam struct {
	mean, square []float64
	steps        int
	rows         []shareRow
	singles      []singleParameter

	projection   polytope.Projection
	metric, from []float64
}

type shareRow struct {
	start   int
	allowed *polytope.Set
}

// singleParameter has bounds of its own, and steps that are scale times those of a share.
type singleParameter struct {
	place               int
	lower, upper, scale float64
}

const (
	// The mean has a short memory, since any lag makes the rule and its multipliers swing about each other.
	meanMemory, squareMemory = 0.7, 0.99
	// leastNoise, as a share of a row's mean, stops the share that is nearly all of a row,
	// whose gradient is nearly 0, from taking steps without bound.
	leastNoise = 0.1
	// leastPace keeps the table near to what is held. Shares that are hardly followed are never
	// corrected, and would mislead whoever reads them.
	leastPace = 0.7
	// mostTilt is the most by which a usual move in price may change a bond's share.
	mostTilt = 2.0
)

func (f *fitter) newAdam(rule *table, seen survey) *adam {
	n := len(rule.parameters)
	a := &adam{mean: make([]float64, n), square: make([]float64, n), metric: make([]float64, f.assets+1)}
	for stage, date := range rule.dates {
		if date == nil {
			continue
		}
		if stage == 0 || rule.kind != FixedMix {
			allowed := f.allowedShares(stage, seen.investable[stage])
			for level := range date.levels {
				a.rows = append(a.rows, shareRow{date.shares + level*(f.assets+1), allowed})
			}
		}
		if most := f.MostContribution[stage] / f.fund; date.contributions != absent {
			for level := range date.levels {
				a.singles = append(a.singles, singleParameter{date.contributions + level, 0, most, min(most, 0.5)})
			}
		}
		if date.pace != absent {
			a.singles = append(a.singles, singleParameter{date.pace, leastPace, 1, 1})
		}
	}
	for i := 0; rule.tilts != absent && i < 2*f.assets; i++ {
		a.singles = append(a.singles, singleParameter{rule.tilts + i, -mostTilt, mostTilt, 1})
	}
	return a
}

// step moves the parameters up the gradient.
func (a *adam) step(parameters, gradient []float64, length float64) {
	a.steps++
	for i, g := range gradient {
		a.mean[i] += (1 - meanMemory) * (g - a.mean[i])
		a.square[i] += (1 - squareMemory) * (g*g - a.square[i])
	}
	length *= math.Sqrt(1-math.Pow(squareMemory, float64(a.steps))) / (1 - math.Pow(meanMemory, float64(a.steps)))
	for _, s := range a.singles {
		if i := s.place; a.square[i] > 0 {
			parameters[i] = min(max(parameters[i]+s.scale*length*a.mean[i]/math.Sqrt(a.square[i]), s.lower), s.upper)
		}
	}
	// Many assets have small shares, which need small steps.
	length *= min(1, math.Sqrt(4/float64(len(a.metric))))
	for _, r := range a.rows {
		a.stepRow(parameters[r.start:][:len(a.metric)], r, length)
	}
}

func (a *adam) stepRow(row []float64, r shareRow, length float64) {
	for i := range row {
		a.metric[i] = math.Sqrt(a.square[r.start+i])
	}
	noise := floats.Sum(a.metric) / float64(len(row))
	if !(noise > 0) {
		return
	}
	a.from = append(a.from[:0], row...)
	for i := range row {
		a.metric[i] = noise / max(a.metric[i], leastNoise*noise)
		row[i] += length * a.metric[i] * a.mean[r.start+i] / noise
	}
	if !a.projection.Project(r.allowed, a.metric, row) {
		copy(row, a.from)
	}
}

// project brings every row within its limits.
func (a *adam) project(parameters []float64) {
	for _, r := range a.rows {
		a.projection.Project(r.allowed, nil, parameters[r.start:][:len(a.metric)])
	}
}

// tidy drops the tiny shares that an average of noisy rules gives to assets that do not belong in it.
func (a *adam) tidy(parameters []float64) {
	tiny := min(0.002, 0.02/float64(len(a.metric)))
	for _, r := range a.rows {
		row := parameters[r.start:][:len(a.metric)]
		narrower := *r.allowed
		narrower.Upper = slices.Clone(narrower.Upper)
		for i, share := range row {
			if share < tiny && narrower.Lower[i] == 0 {
				narrower.Upper[i] = 0
			}
		}
		a.projection.Project(&narrower, nil, row)
	}
}
