package issuers

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/tree"
)

const (
	// mostPacked is the most issuers whose events are packed. The more that share a child, the more the tail is overstated.
	mostPacked = 16
	// commonDefaults is the expected number of defaults in a step above which the tail is
	// made of several at once. Packing may keep those apart, and so understate it.
	commonDefaults = 0.04
	// alike is the greatest ratio between the probabilities of events that are content to share a child.
	alike = 2
	// Groups are halved only while they take less than roomyMass of the
	// probability. Above crowdedMass, events are too common to be packed at all.
	roomyMass   = 0.5
	crowdedMass = 0.8
)

// severity is about how much of a bond's value each kind of event costs, beside a default.
var severity = [eventKinds]float64{defaultEvent: 1, oneNotchDown: 0.05, furtherDown: 0.15}

// group is events of one kind, likeliest first, that happen together in one child.
type group struct {
	events []event
	// probability is the mean of the events' own.
	probability float64
	// misfit is the expected loss put on the wrong issuers, or 0 if the events are alike.
	misfit float64
}

func newGroup(events []event) group {
	g := group{events: events}
	for _, e := range events {
		g.probability += e.probability / float64(len(events))
	}
	if events[0].probability > alike*events[len(events)-1].probability {
		for _, e := range events {
			g.misfit += severity[e.kind] * math.Abs(e.probability-g.probability)
		}
	}
	return g
}

// crowding is how much loss the group overstates by making its events coincide. A few
// likely defaults overstate none, since in the tail they do come together.
func (g group) crowding() float64 {
	const likely = 0.02
	n := float64(len(g.events))
	if g.events[0].kind == defaultEvent && g.probability > likely && n <= mostPacked/2 {
		return 0
	}
	return severity[g.events[0].kind] * g.probability * n * (n - 1)
}

// tryPacking reports whether the listed events are best packed into a branching, and if so forms their groups.
func (f *Family) tryPacking(b tree.Branching) bool {
	spare, forced := b.Children()-carriers(b), b.Children()-ordinaryDraws(b)
	possible, expected := f.countDefaults()
	if spare > 0 && (forced >= len(f.events) || len(f.live) > mostPacked || expected > commonDefaults && forced >= possible) {
		return false
	}
	return f.formGroups(spare) <= crowdedMass
}

// countDefaults returns how many of the listed events are defaults, and how many of those are expected.
func (f *Family) countDefaults() (possible int, expected float64) {
	for _, e := range f.events {
		if e.kind == defaultEvent {
			possible, expected = possible+1, expected+e.probability
		}
	}
	return possible, expected
}

// pack lays out a family that has fewer spare children than events. Events of
// one kind and of like probability share a child, which has that probability;
// in the other children nothing happens. So each issuer's own risk is right, on
// every seed, and the error is that those who share a child fail together, which
// makes a portfolio look less diversified than it is. Upgrades are left to the matching.
func (f *Family) pack() {
	mass := f.mass()
	for c := range f.probability {
		f.keepRatings(c)
		if c >= len(f.groups) {
			f.probability[c] = (1 - mass) / float64(len(f.probability)-len(f.groups))
			continue
		}
		f.probability[c] = f.groups[c].probability
		for _, e := range f.groups[c].events {
			f.latents(c)[e.issuer] = f.transitions[e.issuer].quantile(e.band, 0.5)
		}
	}
}

// keepRatings gives a credit draw latent variables at which no rating changes.
func (f *Family) keepRatings(draw int) {
	latent := f.latents(draw)
	for _, i := range f.live {
		if class := f.class[i]; f.model.diffusion != nil {
			latent[i] = f.transitions[i].quantile(band{class, class}, f.random.Float64()) // the process still wanders
		} else {
			latent[i] = min(f.transitions[i].barrier[class], maxLatent)
		}
	}
}

// formGroups divides the events among at most spare groups, and returns the
// groups' total probability. It starts with one for each kind, parts unlike
// events, and then halves the most crowded groups.
func (f *Family) formGroups(spare int) (mass float64) {
	f.groups = f.groups[:0]
	for rest := f.events; len(rest) > 0 && len(f.groups) < spare; {
		n := 1
		for n < len(rest) && rest[n].kind == rest[0].kind {
			n++
		}
		slices.SortStableFunc(rest[:n], func(a, b event) int { return cmp.Compare(b.probability, a.probability) })
		f.groups, rest = append(f.groups, newGroup(rest[:n])), rest[n:]
	}
	for len(f.groups) < spare {
		g := f.worstGroup(func(g group) float64 { return g.misfit })
		if g == nil {
			break
		}
		middle := math.Sqrt(g.events[0].probability * g.events[len(g.events)-1].probability)
		f.split(g, slices.IndexFunc(g.events, func(e event) bool { return e.probability < middle }))
	}
	for len(f.groups) < spare {
		room := roomyMass - f.mass()
		g := f.worstGroup(func(g group) float64 { return math.Copysign(g.crowding(), room-g.probability) })
		if g == nil {
			break
		}
		f.split(g, len(g.events)/2)
	}
	return f.mass()
}

// worstGroup returns the group with the highest score above 0, or nil.
func (f *Family) worstGroup(score func(group) float64) (worst *group) {
	highest := 0.0
	for i, g := range f.groups {
		if s := score(g); s > highest {
			worst, highest = &f.groups[i], s
		}
	}
	return worst
}

func (f *Family) split(g *group, at int) {
	events := g.events
	*g = newGroup(events[:at])
	f.groups = append(f.groups, newGroup(events[at:]))
}

func (f *Family) mass() (sum float64) {
	for _, g := range f.groups {
		sum += g.probability
	}
	return sum
}

// defaultsTogether returns how many issuers default in the child of a typical default, or 0 if the groups have none.
func (f *Family) defaultsTogether() float64 {
	defaults, pairs := 0.0, 0.0
	for _, g := range f.groups {
		if n := float64(len(g.events)); g.events[0].kind == defaultEvent {
			defaults, pairs = defaults+g.probability*n, pairs+g.probability*n*n
		}
	}
	return pairs / max(defaults, negligible)
}
