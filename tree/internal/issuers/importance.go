package issuers

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/tree/internal/scratch"
)

// rakingSweeps is enough to bring every event within about 1% of its probability.
const rakingSweeps = 8

// stratify samples a family that has fewer spare children than events. The ordinary draws
// are spread over the strata, and each default has a draw too if there is room for all.
func (f *Family) stratify(spare int) {
	f.events = slices.DeleteFunc(f.events, func(e event) bool { return e.kind != defaultEvent })
	if len(f.events) > spare {
		f.events = f.events[:0]
	}
	ordinary := len(f.probability) - len(f.events)
	f.strata.divide(ordinary, f.copula, f.live)
	f.sampleByImportance(ordinary)
}

// sampleByImportance makes some ordinary credit draws, and shares the rest evenly
// among the events, drawing all issuers given that the event happens. Each draw
// is weighted by the balance heuristic of Veach and Guibas, the true density over
// that of the whole mixture, so the family tends to the true joint law as it grows.
func (f *Family) sampleByImportance(ordinary int) {
	n, events := len(f.probability), len(f.events)
	if events == 0 {
		ordinary = n
	}
	forced := func(event int) int { return (n - ordinary + events - 1 - event) / events }
	copula := f.copula
	f.shocks = scratch.Resize(f.shocks, copula.shocks())
	for c := range n {
		for j := range f.shocks {
			f.shocks[j] = f.random.NormFloat64()
		}
		copula.correlate(f.latents(c), f.shocks)
		if turn := c - ordinary; turn >= 0 {
			e, stratum := f.events[turn%events], turn/events
			u := (float64(stratum) + f.random.Float64()) / float64(forced(turn%events))
			copula.condition(f.latents(c), e.issuer, f.transitions[e.issuer].quantile(e.band, u))
		} else if f.strata.count > 0 {
			f.strata.condition(f.latents(c), f.live, c)
		}
		f.probability[c] = float64(ordinary) // the mixture's density, until it is inverted
		if f.strata.count > 0 {
			f.probability[c] = f.strata.density(f.latents(c), f.live)
		}
	}
	f.members = scratch.Resize(f.members, events)
	for j, e := range f.events {
		f.members[j] = f.members[j][:0]
		t, density := f.transitions[e.issuer], float64(forced(j))/e.probability
		for c := range n {
			if t.holds(e.band, f.latent[c*f.width+e.issuer]) {
				f.members[j] = append(f.members[j], c)
				f.probability[c] += density
			}
		}
	}
	for c, density := range f.probability {
		f.probability[c] = 1 / density
	}
	f.rake()
	floats.Scale(1/floats.Sum(f.probability), f.probability)
}

// rake adjusts the weights, by iterative proportional fitting, until each event
// has its true probability. Defaults go last, and so fit best.
func (f *Family) rake() {
	const leastRest = 1e-9 // of the weight, below which an event is in every draw that counts
	// Among many issuers, the product of a bad draw's adjustments would swell the tail, so in a
	// stratified family each is damped by the square of the number of events in the draw.
	f.damping = scratch.Resize(f.damping, len(f.probability))
	clear(f.damping)
	for _, members := range f.members {
		for _, c := range members {
			f.damping[c]++
		}
	}
	for range rakingSweeps {
		total := floats.Sum(f.probability)
		for j, e := range slices.Backward(f.events) {
			weight := 0.0
			for _, c := range f.members[j] {
				weight += f.probability[c]
			}
			rest := total - weight
			if weight == 0 || rest < leastRest*total || 1-e.probability < leastRest {
				continue
			}
			scale := rest * e.probability / (1 - e.probability) / weight
			total = rest
			for _, c := range f.members[j] {
				if f.strata.count > 0 {
					f.probability[c] *= math.Pow(scale, 1/(f.damping[c]*f.damping[c]))
				} else {
					f.probability[c] *= scale
				}
				total += f.probability[c]
			}
		}
	}
}
