package tree

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// rareEventsPerPath is how many rare events a process is asked to bring about on an
	// average path. About half the paths then have none, and no weight is much above 2.
	rareEventsPerPath = 0.7
	// leastStressShare is the least share of a sample's paths that a stress is given.
	leastStressShare = 0.02
)

// Sample returns about so many independent paths of the generator's process and dates,
// whatever its branching. They come in antithetic pairs, and rare events are drawn by
// importance, so their probabilities differ. Each stream gives other paths, none of which
// are those of [Generator.Generate].
func (g Generator) Sample(ctx context.Context, paths int, stream uint64) (*Tree, error) {
	g.Branching, g.Paths, g.Plain, g.Antithetic = nil, paths+paths%2, true, true
	if err := g.Validate(); err != nil {
		return nil, err
	}
	worlds := append([]Stress{{Probability: 1, Process: g.Process}}, g.Stresses...)
	parts, weights := make([]*Tree, len(worlds)), make([]float64, len(worlds))
	for k, world := range worlds {
		one := g
		one.Process, one.Seed = world.Process, scramble(scramble(g.Seed^scramble(stream))+uint64(k))
		if weights[k] = world.Probability; k > 0 {
			weights[0] -= world.Probability
			one.Paths = 2 * int(math.Ceil(float64(paths)*max(world.Probability, leastStressShare)/2))
		}
		var err error
		if parts[k], err = one.grow(ctx, 0, nil, slices.Repeat([]float64{1}, one.Paths)); err != nil {
			return nil, err
		}
	}
	if len(parts) == 1 {
		return parts[0], nil
	}
	return mix(parts, weights)
}

// rareChance returns the chance of a rare event that is asked of a step of a sample.
func (w *builder) rareChance(step int) float64 {
	const most = 0.5
	times := w.data.Times
	return min(rareEventsPerPath*(times[step+1]-times[step])/(times[len(times)-1]-times[0]), most)
}

// weighPaths gives the paths of a sample their probabilities.
func (w *builder) weighPaths() {
	floats.ScaleTo(w.data.Probability[1:1+w.Paths], 1/floats.Sum(w.likelihood), w.likelihood)
}
