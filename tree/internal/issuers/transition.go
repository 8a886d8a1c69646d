package issuers

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// transition says where one issuer may stand after a step. Both slices are indexed by
// class, from 1 to one past default.
type transition struct {
	// tail is the probability of ending in a class or a worse one, which happens
	// if the issuer's standard normal latent variable is at most the class's barrier.
	tail, barrier []float64
}

// maxLatent is a latent variable beyond any that is drawn.
const maxLatent = 38.0

func newTransition(ratings int) transition {
	t := transition{make([]float64, ratings+3), make([]float64, ratings+3)}
	t.tail[1], t.barrier[1], t.barrier[ratings+2] = 1, math.Inf(1), math.Inf(-1)
	return t
}

// transitionOf returns the transition given by a row of a transition matrix.
func transitionOf(row []float64) transition {
	t := newTransition(len(row) - 1)
	for class := len(row); class > 1; class-- {
		t.tail[class] = min(t.tail[class+1]+row[class-1], 1)
		t.barrier[class] = distuv.UnitNormal.Quantile(t.tail[class])
	}
	return t
}

// standardise fills in the transition that some barriers give to a normal variable of a mean and a standard deviation.
func (t transition) standardise(barriers []float64, mean, deviation float64) {
	for class := 2; class < len(barriers)-1; class++ {
		t.barrier[class] = (barriers[class] - mean) / deviation
		t.tail[class] = distuv.UnitNormal.CDF(t.barrier[class])
	}
}

// outcome returns the class to which a latent variable leads. The search starts from the present class.
func (t transition) outcome(latent float64, class int) int {
	for latent > t.barrier[class] {
		class--
	}
	for latent <= t.barrier[class+1] {
		class++
	}
	return class
}

// band is a range of classes, with both ends included.
type band struct{ best, worst int }

func (t transition) probability(b band) float64 { return t.tail[b.best] - t.tail[b.worst+1] }

func (t transition) holds(b band, latent float64) bool {
	return latent <= t.barrier[b.best] && latent > t.barrier[b.worst+1]
}

// quantile returns the latent variable at a share u of the way through a band's probability.
func (t transition) quantile(b band, u float64) float64 {
	latent := distuv.UnitNormal.Quantile(min(t.tail[b.worst+1]+u*t.probability(b), 1))
	low, high := math.Nextafter(t.barrier[b.worst+1], maxLatent), t.barrier[b.best]
	return max(min(max(latent, low), high, maxLatent), -maxLatent)
}
