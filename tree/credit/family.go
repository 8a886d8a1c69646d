package credit

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// negligible is the probability below which an event is not worth a child. Matching still charges for it.
const negligible = 1e-8

// family draws the randomness of one node's children: the economic normals, and
// for each child a credit draw, which is a probability and every issuer's latent variable.
type family struct {
	process *Process
	step    *step
	// live lists the issuers that have neither defaulted nor made their last
	// payment. Their class and odds are indexed by issuer.
	live  []int
	class []int
	odds  []odds

	branching tree.Branching
	// probability and latent are indexed by credit draw, and order gives each child's.
	probability, latent []float64
	order               []int
	// packed tells that the credit draws were laid out by [family.pack].
	packed bool
	// normals has a row of rank numbers for each economic draw.
	normals []float64
	rank    int

	// Scratch space.
	events          []event
	groups          []group
	members         [][]int
	ranked          []int
	shocks, weights []float64
}

// event is an issuer's ending the step within a band of classes.
type event struct {
	issuer      int
	kind        eventKind
	band        band
	probability float64
}

// eventKind divides the bad outcomes of an issuer, in the order in which they deserve a child.
type eventKind int

const (
	defaultEvent eventKind = iota
	oneNotchDown
	furtherDown
	eventKinds
)

func newFamily(p *Process, s *step) family {
	f := family{process: p, step: s, class: make([]int, len(p.issuers)), odds: make([]odds, len(p.issuers))}
	if p.diffusion != nil {
		for i := range f.odds {
			f.odds[i] = newOdds(p.classes() - 1)
		}
	}
	return f
}

// assess finds the live issuers at a node, and their odds.
func (f *family) assess(now state) {
	p := f.process
	f.live = f.live[:0]
	for i := range p.issuers {
		f.class[i] = now.class(i)
		if f.class[i] == p.classes() || p.issuers[i].lastPayment <= f.step.from+years.Instant {
			continue
		}
		f.live = append(f.live, i)
		if p.diffusion != nil {
			p.diffusion.condition(f.odds[i], p.issuers[i].class, f.step.number, now.wiener[i])
		} else {
			f.odds[i] = f.step.odds[f.class[i]]
		}
	}
}

func (f *family) draw(draws *tree.Draws, now state) {
	f.assess(now)
	f.branching = draws.Branching()
	n := f.branching.Children()
	if len(f.live) == 0 {
		f.branching = tree.Branching{Economic: n, Credit: 1} // or the credit draws would be copies
	}
	f.probability, f.latent, f.order = resize(f.probability, n), resize(f.latent, n*len(f.odds)), resize(f.order, n)
	for c := range n {
		f.probability[c], f.order[c] = 1/float64(n), c
	}
	f.packed = false
	if draws.Matched() {
		f.drawMatched(draws)
	} else {
		f.drawPlain(draws)
	}
}

func (f *family) drawPlain(draws *tree.Draws) {
	f.rank = f.step.shocks.rank()
	f.normals = resize(f.normals, f.branching.Economic*f.rank)
	draws.Normals(f.normals, f.rank)
	if len(f.live) == 0 {
		return
	}
	f.shocks = resize(f.shocks, f.process.copula.shocks())
	for c := range f.probability {
		draws.Normals(f.shocks, len(f.shocks))
		f.process.copula.correlate(f.latents(c), f.shocks)
	}
}

// drawMatched samples the credit events by importance where there are children
// enough to give each event one, and otherwise packs several events into a child.
func (f *family) drawMatched(draws *tree.Draws) {
	b, random := f.branching, draws.Rand()
	// Enough children must stay likely to carry the economic draws.
	n, carriers := b.Children(), b.Economic
	if b.Credit == 1 {
		carriers = min(max(n/2, 2), n)
	}
	f.events = f.events[:0]
	if n > carriers {
		f.listEvents(random)
	}
	if len(f.live) > 0 {
		ordinary := max(carriers, n/3)
		f.packed = (n == carriers || n-ordinary < len(f.events)) && f.pack(random, n-carriers)
		if !f.packed {
			f.sampleByImportance(random, ordinary)
		}
		f.deal()
	}
	f.matchEconomy(draws)
}

// listEvents lists the bad outcomes of the live issuers, with the issuers in random order.
func (f *family) listEvents(random *rand.Rand) {
	random.Shuffle(len(f.live), func(i, j int) { f.live[i], f.live[j] = f.live[j], f.live[i] })
	worst := f.process.classes() - 1
	for kind := range eventKinds {
		for _, i := range f.live {
			below := f.class[i] + 1
			b := [eventKinds]band{defaultEvent: {worst + 1, worst + 1}, oneNotchDown: {below, min(below, worst)}, furtherDown: {below + 1, worst}}[kind]
			if p := f.odds[i].probability(b); b.best <= b.worst && p > negligible {
				f.events = append(f.events, event{i, kind, b, p})
			}
		}
	}
}

// deal hands the credit draws to the economic draws, likeliest first and to and
// fro, so that the economic draws come out about equally likely.
func (f *family) deal() {
	b := f.branching
	f.ranked = append(f.ranked[:0], f.order...)
	slices.SortFunc(f.ranked, func(c, d int) int { return cmp.Or(cmp.Compare(f.probability[d], f.probability[c]), c-d) })
	for place, c := range f.ranked {
		round, e := place/b.Economic, place%b.Economic
		if round%2 == 1 {
			e = b.Economic - 1 - e
		}
		f.order[e*b.Credit+round] = c
	}
}

// matchEconomy draws economic normals whose moments are right under the
// children's probabilities. Only the likely draws are relied on for that:
// matching through an unlikely one would make it extreme.
func (f *family) matchEconomy(draws *tree.Draws) {
	const likelyShare = 0.25 // of an even share of probability
	b := f.branching
	f.weights = resize(f.weights, b.Economic)
	clear(f.weights)
	for child, c := range f.order {
		f.weights[child/b.Credit] += f.probability[c]
	}
	likely := min(2, b.Economic)
	for likely < b.Economic && f.weights[likely] >= likelyShare/float64(b.Economic) {
		likely++
	}
	f.rank = min(f.step.shocks.rank(), likely-1)
	f.normals = resize(f.normals, b.Economic*f.rank)
	if f.rank == 0 {
		return
	}
	draws.Normals(f.normals[:likely*f.rank], f.rank)
	if likely < b.Economic {
		draws.Normals(f.normals[likely*f.rank:], f.rank)
	}
	whiten(f.normals, f.weights)
}

func (f *family) latents(draw int) []float64 {
	return f.latent[draw*len(f.odds) : (draw+1)*len(f.odds)]
}

func (f *family) economicNormals(draw int) []float64 {
	return f.normals[draw*f.rank : (draw+1)*f.rank]
}

// resize returns a slice of length n, in the space of s if that will do.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
