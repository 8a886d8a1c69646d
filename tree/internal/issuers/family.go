package issuers

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/internal/numeric/moments"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/scratch"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// negligible is the probability below which an event is not worth a child. Matching still charges for it.
const negligible = 1e-8

// Family draws the randomness of one node's children after another, on one goroutine: the normals that
// drive the market, and for each child a credit draw, which is a probability and every issuer's latent variable.
type Family struct {
	model    *Model
	from, to float64
	// byClass holds each class's transition. Under a diffusion the number of the step takes its place.
	byClass []transition
	step    int
	random  *rand.Rand
	// copula is the model's, unless the family is linked to a market. Then link is not nil.
	copula *copula
	link   *link
	// width is the number of latent variables in a credit draw.
	width int

	// live lists the issuers that have neither defaulted nor made their last
	// payment. Their classes and transitions are indexed by issuer.
	live        []int
	class       []int
	transitions []transition

	branching tree.Branching
	// probability and latent are indexed by credit draw, and order gives each child's.
	probability, latent []float64
	order               []int
	// packed tells that the credit draws were laid out by [Family.pack].
	packed bool
	// normals has a row of rank numbers for each economic draw.
	normals []float64
	rank    int

	// Scratch space.
	events          []event
	damping         []float64
	strata          strata
	rare            []rareEvents
	groups          []group
	members         [][]int
	ranked          []int
	shocks, weights []float64
	tails           [][]float64
	defaults        []struct{ timing, recovery float64 }
	matcher         moments.Matcher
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

// Family prepares a step between two times.
func (m *Model) Family(from, to float64) (f *Family, err error) {
	n := len(m.issuers)
	f = &Family{model: m, copula: m.copula, width: n, from: from, to: to, class: make([]int, n), transitions: make([]transition, n), tails: make([][]float64, n)}
	f.defaults = scratch.Resize(f.defaults, n)
	if m.diffusion != nil {
		f.giveOwnTransitions()
		f.step, err = m.diffusion.stepBetween(from, to)
	} else if n > 0 {
		f.byClass = m.transitions(to - from)
	}
	return f, err
}

func (f *Family) giveOwnTransitions() {
	for i := range f.transitions {
		f.transitions[i] = newTransition(f.model.defaulted - 1)
	}
}

// sharesTransitions reports whether all issuers of a class have the same transition, at every node.
func (f *Family) sharesTransitions() bool {
	return f.model.diffusion == nil && (f.link == nil || !f.link.forecast)
}

// assess finds the live issuers at a node, and their transitions.
func (f *Family) assess(now State) {
	m := f.model
	f.live = f.live[:0]
	for i := range m.issuers {
		f.class[i] = now.Class(i)
		if f.class[i] == m.defaulted || m.issuers[i].LastPayment <= f.from+years.Instant {
			continue
		}
		f.live = append(f.live, i)
		if f.sharesTransitions() {
			f.transitions[i] = f.byClass[f.class[i]]
			continue
		}
		mean, deviation := f.latentLaw(i)
		if m.diffusion != nil {
			m.diffusion.condition(f.transitions[i], m.issuers[i].Class, f.step, m.wiener(now)[i], mean, deviation)
		} else {
			f.transitions[i].standardise(f.byClass[f.class[i]].barrier, mean, deviation)
		}
	}
}

// Tails returns, by issuer and class, the probability of ending the step in that class or a worse one. It is
// nil for an issuer that has defaulted or made its last payment. Read it, unchanged, before the next call of any method.
func (f *Family) Tails(parent State) [][]float64 {
	f.assess(parent)
	clear(f.tails)
	for _, i := range f.live {
		f.tails[i] = f.transitions[i].tail
	}
	return f.tails
}

// Draw draws the family of a parent whose market takes rank normals for an exact step.
func (f *Family) Draw(draws *tree.Draws, parent State, rank int) {
	f.assess(parent)
	f.random, f.rank = draws.Rand(), rank
	f.branching = draws.Branching()
	n := f.branching.Children()
	if len(f.live) == 0 || f.link != nil && !draws.Matched() {
		f.branching = tree.Branching{Economic: n, Credit: 1} // or the credit draws would be copies, or share a climate
	}
	f.probability, f.latent, f.order = scratch.Resize(f.probability, n), scratch.Resize(f.latent, n*f.width), scratch.Resize(f.order, n)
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

func (f *Family) drawPlain(draws *tree.Draws) {
	f.normals = scratch.Resize(f.normals, f.branching.Economic*f.rank)
	draws.Normals(f.normals, f.rank)
	if len(f.live) == 0 {
		return
	}
	f.shocks = scratch.Resize(f.shocks, f.copula.shocks())
	for c := range f.probability {
		draws.Normals(f.shocks, len(f.shocks))
		f.copula.correlate(f.latents(c), f.shocks)
	}
	if chance := draws.RareChance(); chance > 0 {
		f.drawRarely(draws, chance)
	}
	if f.link != nil {
		f.imposeClimates()
	}
}

// drawMatched samples the credit events by importance where there are children enough to give each
// event one. Otherwise it packs the events of a few issuers, and stratifies the rest.
func (f *Family) drawMatched(draws *tree.Draws) {
	n, carriers := f.branching.Children(), carriers(f.branching)
	f.events = f.events[:0]
	if n > carriers {
		f.random.Shuffle(len(f.live), func(i, j int) { f.live[i], f.live[j] = f.live[j], f.live[i] })
		f.listEvents()
	}
	if len(f.live) > 0 {
		ordinary := ordinaryDraws(f.branching)
		switch f.packed = f.tryPacking(f.branching); {
		case f.packed:
			f.pack()
		case n-ordinary >= len(f.events):
			f.strata.count = 0
			f.sampleByImportance(ordinary)
		default:
			f.stratify(n - ordinary)
		}
		if f.link != nil {
			f.branching = tree.Branching{Economic: n, Credit: 1} // each credit draw has a market of its own
		}
		f.assignCreditDraws()
	}
	f.matchEconomy(draws)
}

// carriers returns how many children must stay likely, to carry the economic draws.
func carriers(b tree.Branching) int {
	if b.Credit == 1 {
		return min(max(b.Economic/2, 2), b.Economic)
	}
	return b.Economic
}

// ordinaryDraws returns how many children of a sampled family are not given to an event.
func ordinaryDraws(b tree.Branching) int { return max(carriers(b), b.Children()/3) }

// listEvents lists the bad outcomes of the live issuers.
func (f *Family) listEvents() {
	worst := f.model.defaulted - 1
	for kind := range eventKinds {
		for _, i := range f.live {
			below := f.class[i] + 1
			b := [eventKinds]band{defaultEvent: {worst + 1, worst + 1}, oneNotchDown: {below, min(below, worst)}, furtherDown: {below + 1, worst}}[kind]
			if p := f.transitions[i].probability(b); b.best <= b.worst && p > negligible {
				f.events = append(f.events, event{i, kind, b, p})
			}
		}
	}
}

// assignCreditDraws hands the credit draws to the economic draws, likeliest first and to and
// fro, so that the economic draws come out about equally likely.
func (f *Family) assignCreditDraws() {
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
func (f *Family) matchEconomy(draws *tree.Draws) {
	const likelyShare = 0.25 // of an even share of probability
	b := f.branching
	f.weights = scratch.Resize(f.weights, b.Economic)
	clear(f.weights)
	for child, c := range f.order {
		f.weights[child/b.Credit] += f.probability[c]
	}
	likely := min(2, b.Economic)
	for likely < b.Economic && f.weights[likely] >= likelyShare/float64(b.Economic) {
		likely++
	}
	f.rank = min(f.rank, likely-1)
	f.normals = scratch.Resize(f.normals, b.Economic*f.rank)
	if f.rank == 0 {
		return
	}
	draws.Normals(f.normals[:likely*f.rank], f.rank)
	if likely < b.Economic {
		draws.Normals(f.normals[likely*f.rank:], f.rank)
	}
	if f.link != nil && len(f.live) > 0 {
		f.matchClimates(likely)
	}
	f.matcher.MatchNormals(f.normals, f.rank, f.weights)
}

func (f *Family) latents(draw int) []float64 {
	return f.latent[draw*f.width : (draw+1)*f.width]
}

// Normals returns those of a child's economic draw, and whether it is the first child to have them.
// A matched family with few draws gives fewer normals than the rank, and they should drive what matters most.
func (f *Family) Normals(child int) (normals []float64, first bool) {
	return f.normals[child/f.branching.Credit*f.rank:][:f.rank], child%f.branching.Credit == 0
}

// Migrate turns a copy of the parent's state into that of a child, and returns the child's probability.
func (f *Family) Migrate(child int, state State) float64 {
	m, latent := f.model, f.latents(f.order[child])
	for _, i := range f.live {
		if m.diffusion != nil {
			mean, deviation := f.latentLaw(i)
			m.wiener(state)[i] += (mean + deviation*latent[i]) * math.Sqrt(f.to-f.from)
		}
		class := f.transitions[i].outcome(latent[i], f.class[i])
		if class == f.class[i] {
			continue
		}
		state[firstIssuer+i] = float64(class)
		if class == m.defaulted {
			state[defaultCount]++
			f.drawDefault(i)
		} else if class > f.class[i] {
			state[downgradeCount]++
		}
	}
	return f.probability[f.order[child]]
}

func (f *Family) drawDefault(issuer int) {
	if d := &f.defaults[issuer]; f.packed {
		// One child stands for all of the issuer's defaults, so no lucky draw may spare a bond.
		d.timing, d.recovery = 0, f.model.recovery.Mean
	} else {
		d.timing, d.recovery = f.random.Float64(), drawRecovery(f.model.recovery, f.random)
	}
}

// Default describes one that happened in the last call of [Family.Migrate]:
// the share of the step's defaults that come earlier, and the share recovered.
func (f *Family) Default(issuer int) (timing, recovery float64) {
	return f.defaults[issuer].timing, f.defaults[issuer].recovery
}
