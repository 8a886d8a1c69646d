package selection

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
)

// term is a function of one loss at one stage, over the loss's typical size:
//
//	edge + E[perLoss loss + perExcess max(loss - edge, 0)]
//
// The edge is 0, or for a tail the VaR, which makes this the CVaR. Within a width of
// the edge, a parabola takes the place of the kink.
type term struct {
	loss               func(node int) portfolio.Loss
	stage              int
	typical            float64
	tail               bool
	perLoss, perExcess float64
	edge, width        float64

	// A term that is limited is the one so numbered among the risks at their stages.
	// bias is what smoothing adds to it.
	limited     bool
	check       int
	limit, bias float64
	penalty

	// On each path the loss is base + returns·decision.
	weight, base []float64
	returns      [][]float32
	columns      map[int][]float64
}

// newTail returns the CVaR of a risk at a stage.
func newTail(p *portfolio.Program, r portfolio.Risk, stage int) *term {
	t := &term{loss: r.Loss, stage: stage, typical: 1, tail: true, perExcess: 1 / (1 - r.Confidence), columns: map[int][]float64{}}
	if r.Unit == portfolio.Money {
		t.typical = p.Size()
	}
	if r.Confidence == 0 {
		t.tail, t.perLoss, t.perExcess = false, 1, 0
	}
	return t
}

// calibrate suits the smoothing, and the penalty of any limit, to the spread of the losses.
func (t *term) calibrate(losses []float64) {
	const share, narrowest, stiffness, withoutKink = 0.4, 1e-5, 2, 2e-3
	mean, deviation := floats.Dot(t.weight, losses), 0.0
	for path, loss := range losses {
		deviation += t.weight[path] * math.Abs(loss-mean)
	}
	if t.width = max(share*deviation, narrowest); t.perExcess == 0 {
		t.width = withoutKink // it still sets the tolerances
	}
	if t.limited {
		t.bias, t.stiffness = t.smooth(losses)-t.exact(losses), max(stiffness/t.width, rowStiffness)
	}
}

// exact returns a limited term's CVaR.
func (t *term) exact(losses []float64) float64 {
	if !t.tail {
		return floats.Dot(t.weight, losses)
	}
	return risk.Sample{Values: losses, Weights: t.weight}.CVaR(1 - 1/t.perExcess).Value
}

// excess returns how far a limited term is above its limit.
func (t *term) excess(losses []float64) float64 { return t.smooth(losses) - t.bias - t.limit }

// smooth returns the term's value, and leaves the edge where these losses put it.
func (t *term) smooth(losses []float64) float64 {
	if t.tail {
		t.findEdge(losses)
	}
	beyond := 0.0
	for path, loss := range losses {
		if u := loss - t.edge; u >= t.width {
			beyond += t.weight[path] * u
		} else if u > -t.width {
			beyond += t.weight[path] * (u + t.width) * (u + t.width) / (4 * t.width)
		}
	}
	return t.edge + t.perLoss*floats.Dot(t.weight, losses) + t.perExcess*beyond
}

// findEdge puts the tail's share of the weight beyond the edge, by Newton's method within a bracket.
func (t *term) findEdge(losses []float64) {
	const mostSteps, tolerance = 100, 1e-7
	low, high := floats.Min(losses)-t.width, floats.Max(losses)+t.width
	for range mostSteps {
		beyond, near := 0.0, 0.0
		for path, loss := range losses {
			if u := loss - t.edge; u >= t.width {
				beyond += t.weight[path]
			} else if u > -t.width {
				beyond, near = beyond+t.weight[path]*(u+t.width)/(2*t.width), near+t.weight[path]
			}
		}
		surplus := beyond - 1/t.perExcess
		switch {
		case math.Abs(surplus*t.perExcess) < tolerance:
			return
		case surplus > 0:
			low = max(low, t.edge)
		default:
			high = min(high, t.edge)
		}
		if t.edge += 2 * t.width * surplus / near; !(low < t.edge && t.edge < high) {
			t.edge = (low + high) / 2
		}
	}
}

// slopes returns how fast the term rises with the loss on each path, after [term.smooth].
func (t *term) slopes(losses []float64) []float64 {
	slopes := make([]float64, len(losses))
	for path, loss := range losses {
		slopes[path] = t.weight[path] * (t.perLoss + t.perExcess*min(max((loss-t.edge+t.width)/(2*t.width), 0), 1))
	}
	return slopes
}

// bend returns at most so many of the paths near the edge, and the curvature that each stands for, after [term.smooth].
func (t *term) bend(losses []float64, most int) (paths []int, curvature []float64) {
	if t.perExcess == 0 {
		return nil, nil
	}
	total := 0.0
	for path, loss := range losses {
		if math.Abs(loss-t.edge) < t.width {
			paths, total = append(paths, path), total+t.weight[path]
		}
	}
	if all := len(paths); all > most {
		for k := range most {
			paths[k] = paths[k*all/most]
		}
		paths = paths[:most]
	}
	for _, path := range paths {
		curvature = append(curvature, t.weight[path])
	}
	floats.Scale(t.perExcess/(2*t.width)*total/floats.Sum(curvature), curvature)
	return paths, curvature
}
