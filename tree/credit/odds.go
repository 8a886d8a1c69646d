package credit

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// odds say where one issuer may stand after a step. Both slices are indexed by
// class, from 1 to one past default.
type odds struct {
	// tail is the probability of ending in a class or a worse one, which happens
	// if the issuer's standard normal latent variable is at most the class's barrier.
	tail, barrier []float64
}

// farOut is a latent variable beyond any that is drawn.
const farOut = 38.0

func newOdds(ratings int) odds {
	o := odds{make([]float64, ratings+3), make([]float64, ratings+3)}
	o.tail[1], o.barrier[1], o.barrier[ratings+2] = 1, math.Inf(1), math.Inf(-1)
	return o
}

// oddsOf returns the odds given by a row of a transition matrix.
func oddsOf(row []float64) odds {
	o := newOdds(len(row) - 1)
	for class := len(row); class > 1; class-- {
		o.tail[class] = min(o.tail[class+1]+row[class-1], 1)
		o.barrier[class] = distuv.UnitNormal.Quantile(o.tail[class])
	}
	return o
}

// outcome returns the class to which a latent variable leads. The search starts from the present class.
func (o odds) outcome(latent float64, class int) int {
	for latent > o.barrier[class] {
		class--
	}
	for latent <= o.barrier[class+1] {
		class++
	}
	return class
}

// band is a range of classes, with both ends included.
type band struct{ best, worst int }

func (o odds) probability(b band) float64 { return o.tail[b.best] - o.tail[b.worst+1] }

func (o odds) holds(b band, latent float64) bool {
	return latent <= o.barrier[b.best] && latent > o.barrier[b.worst+1]
}

// quantile returns the latent variable at a share u of the way through a band's probability.
func (o odds) quantile(b band, u float64) float64 {
	latent := distuv.UnitNormal.Quantile(min(o.tail[b.worst+1]+u*o.probability(b), 1))
	low, high := math.Nextafter(o.barrier[b.worst+1], farOut), o.barrier[b.best]
	return max(min(max(latent, low), high, farOut), -farOut)
}
