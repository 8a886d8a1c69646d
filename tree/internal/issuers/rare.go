package issuers

import (
	"math"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/scratch"
)

// downgradeEmphasis is how much a fall of several notches counts beside a default of the same probability.
const downgradeEmphasis = 0.25

// rareEvents is how an issuer's worst outcomes in a step are drawn by importance.
type rareEvents struct {
	// bands are default and a fall of two notches or more.
	bands [2]band
	// share says how often each is drawn, and ratio is that over its probability.
	share, ratio [2]float64
}

func (f *Family) rareEventsOf(t transition, class int) rareEvents {
	worst := f.model.defaulted - 1
	r := rareEvents{bands: [2]band{{worst + 1, worst + 1}, {min(class+2, worst+1), worst}}}
	for k, emphasis := range [2]float64{1, downgradeEmphasis} {
		if p := t.probability(r.bands[k]); p > negligible {
			// The square root shares the draws between the likely events and the very rare.
			r.share[k] = emphasis * math.Sqrt(p)
			r.ratio[k] = r.share[k] / p
		}
	}
	return r
}

// rareEventsFor returns those of a live issuer. Unless its transition is its own, they are those of its class.
func (f *Family) rareEventsFor(issuer int) *rareEvents {
	if !f.sharesTransitions() {
		return &f.rare[issuer]
	}
	return &f.rare[f.class[issuer]]
}

func (f *Family) listRareEvents() {
	if !f.sharesTransitions() {
		f.rare = scratch.Resize(f.rare, len(f.class))
		for _, i := range f.live {
			f.rare[i] = f.rareEventsOf(f.transitions[i], f.class[i])
		}
	} else if f.rare == nil {
		f.rare = make([]rareEvents, f.model.defaulted)
		for class := 1; class < len(f.rare); class++ {
			f.rare[class] = f.rareEventsOf(f.byClass[class], class)
		}
	}
}

// drawRarely turns the plain draw of a path's step into one by importance. With the
// chance asked for, one issuer is made to default or to fall several notches, and the
// others are drawn given that. The path is weighed by the true density over that of the
// whole mixture (the balance heuristic), which is at most 1 / (1 - chance).
func (f *Family) drawRarely(draws *tree.Draws, chance float64) {
	f.listRareEvents()
	latent, total := f.latents(0), 0.0
	for _, i := range f.live {
		r := f.rareEventsFor(i)
		total += r.share[0] + r.share[1]
	}
	if total == 0 {
		return
	}
	if f.random.Float64() < chance {
		f.forceRareEvent(latent, total*f.random.Float64())
	}
	ratios := 0.0
	for _, i := range f.live {
		r, t := f.rareEventsFor(i), &f.transitions[i]
		if latent[i] > t.barrier[r.bands[1].best] {
			continue
		}
		for k, b := range r.bands {
			if t.holds(b, latent[i]) {
				ratios += r.ratio[k]
			}
		}
	}
	draws.Weigh(1 / (1 - chance + chance*ratios/total))
}

// forceRareEvent brings about the event that lies at a point along the live issuers' shares.
func (f *Family) forceRareEvent(latent []float64, point float64) {
	for _, i := range f.live {
		r := f.rareEventsFor(i)
		for k, share := range r.share {
			if point -= share; point < 0 {
				f.copula.condition(latent, i, f.transitions[i].quantile(r.bands[k], f.random.Float64()))
				return
			}
		}
	}
}
