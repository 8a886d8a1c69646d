package tree

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/moments"
)

// Draws is the source of randomness for one family of children. Its stream
// depends only on the seed and the family's place in the tree.
type Draws struct {
	pcg       rand.PCG
	random    *rand.Rand
	branching Branching
	matched   bool
	mirrored  bool
	matcher   moments.Matcher
	// In a [Generator.Sample], likelihood is the weight of the path being drawn, and
	// own is a stream that it does not share with its antithetic twin.
	likelihood *float64
	rareChance float64
	ownPCG     rand.PCG
	own        *rand.Rand
}

func newDraws() *Draws {
	d := new(Draws)
	d.random, d.own = rand.New(&d.pcg), rand.New(&d.ownPCG)
	return d
}

func reseed(pcg *rand.PCG, seed uint64, stage, family int) {
	high := scramble(scramble(seed) + uint64(stage))
	low := scramble(high + uint64(family))
	pcg.Seed(scramble(high^low), low)
}

// scramble is the output function of SplitMix64: nearby inputs give unrelated outputs.
func scramble(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Branching says how the family divides: child e*Credit + c has economic draw e.
func (d *Draws) Branching() Branching { return d.branching }

// Matched reports whether the family should represent its distribution as well
// as it can, rather than be a plain random sample.
func (d *Draws) Matched() bool { return d.matched }

// Rand returns the stream itself. What is drawn from it is neither matched nor,
// on an antithetic path, mirrored.
func (d *Draws) Rand() *rand.Rand {
	if d.likelihood != nil {
		return d.own
	}
	return d.random
}

// RareChance is above 0 for a step along one path of a [Generator.Sample]. A stepper
// that has rare events may then bring one about with that chance, if it calls [Draws.Weigh].
func (d *Draws) RareChance() float64 { return d.rareChance }

// Weigh gives the true density of the step just drawn over the density with which it was drawn.
// It must be called only where [Draws.RareChance] is above 0.
func (d *Draws) Weigh(ratio float64) { *d.likelihood *= ratio }

// Normals fills z with rows of dim independent standard normals, one row for
// each of some equally likely draws. In a matched tree the rows have mean 0
// exactly, so a lone row is 0. With two rows or more each column has variance
// 1, and as many leading columns as the rows allow, one fewer than their
// number, are exactly uncorrelated: put the shocks that matter most first.
func (d *Draws) Normals(z []float64, dim int) {
	for i := range z {
		z[i] = d.random.NormFloat64()
	}
	if d.mirrored {
		floats.Scale(-1, z)
	}
	if d.matched && dim > 0 {
		d.matcher.MatchNormals(z, dim, nil)
	}
}
