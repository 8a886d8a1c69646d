// Package mindegree orders the vertices of a graph so that eliminating them
// makes little fill, by the approximate minimum degree method of Amestoy, Davis
// and Duff.
//
// The graph is held as a quotient graph: an eliminated vertex becomes a clique,
// the list of its neighbours, and a live vertex lists its cliques and the
// neighbours that no clique accounts for. Vertices with the same neighbours are
// merged and eliminated together.
package mindegree

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Role says when a vertex may be eliminated.
type Role uint8

const (
	// Ordinary vertices go when their degree is least.
	Ordinary Role = iota
	// Absent vertices are not part of the graph, and are left out of the order.
	Absent
	// First vertices, no two of which are neighbours, go before all others.
	First
	// Held vertices wait until a Releasing vertex next to them has gone.
	Held
	// Releasing vertices are ordinary, but for releasing held ones.
	Releasing
)

const none = -1

type state uint8

const (
	live   state = iota
	clique       // eliminated
	gone         // merged into another vertex, absorbed by another clique, or set aside
)

type vertex struct {
	neighbours []int32 // or the members of a clique
	cliques    []int32
	weight     int32 // how many vertices it stands for
	degree     int32 // a bound on its neighbours' weight, or a clique's weight
	outside    int32 // a clique's weight outside the newest clique
	seen       int32 // the last pivot that met it, plus one
	merged     int32 // the next of the vertices that go with it
	state      state
	role       Role
}

type graph struct {
	vertices []vertex
	queue    queue
	left     int32 // the weight of the live vertices
	order    []int32
	marks    []int
	stamp    int
	hashes   []uint64
}

// Order returns an order of elimination for a graph, given by each vertex's
// neighbours, which it overwrites. Vertices of very high degree come last.
func Order(ctx context.Context, neighbours [][]int32, roles []Role) ([]int32, error) {
	g, crowded := newGraph(neighbours, roles)
	for g.left > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		g.eliminate(g.queue.least())
	}
	return append(g.order, crowded...), nil
}

func newGraph(neighbours [][]int32, roles []Role) (g *graph, crowded []int32) {
	n := len(roles)
	g = &graph{vertices: make([]vertex, n), queue: newQueue(n), order: make([]int32, 0, n), marks: make([]int, n)}
	crowd := max(100, int(3*math.Sqrt(float64(n))))
	for i := range int32(n) {
		v := &g.vertices[i]
		*v = vertex{neighbours: neighbours[i], weight: 1, merged: none, role: roles[i]}
		switch {
		case v.role == Absent:
			v.state = gone
		case v.role == First:
			v.state, g.order = clique, append(g.order, i)
		case len(v.neighbours) > crowd:
			v.state, crowded = gone, append(crowded, i)
		default:
			g.left++
		}
	}
	slices.SortStableFunc(crowded, func(a, b int32) int { return cmp.Compare(len(neighbours[a]), len(neighbours[b])) })
	for _, i := range g.order {
		c := &g.vertices[i]
		c.neighbours = g.keepLive(c.neighbours)
		c.degree = int32(len(c.neighbours))
	}
	for i := int32(n - 1); i >= 0; i-- {
		if g.vertices[i].state == live {
			g.enter(i)
		}
	}
	return g, crowded
}

func (g *graph) keepLive(list []int32) []int32 {
	return slices.DeleteFunc(list, func(i int32) bool { return g.vertices[i].state != live })
}

// enter sorts a vertex's list into cliques and neighbours, and queues it.
func (g *graph) enter(i int32) {
	v := &g.vertices[i]
	list, cliques, degree, releasable := v.neighbours, 0, 0, false
	for s, j := range list {
		switch other := &g.vertices[j]; other.state {
		case clique:
			list[s], list[cliques] = list[cliques], j
			cliques++
			degree += int(other.degree) - 1
		case live:
			degree++
			releasable = releasable || other.role == Releasing
		}
	}
	v.cliques, v.neighbours = list[:cliques:cliques], g.keepLive(list[cliques:])
	v.degree = int32(min(degree, int(g.left)-1))
	if v.role == Held && !releasable {
		v.role = Ordinary
	}
	g.enqueue(i)
}

// enqueue files a vertex under its degree, or behind all others while it is held.
func (g *graph) enqueue(i int32) {
	if v := &g.vertices[i]; v.role == Held {
		g.queue.add(i, int32(len(g.vertices)))
	} else {
		g.queue.add(i, v.degree)
	}
}

// eliminate turns the pivot into a clique and brings its members up to date.
func (g *graph) eliminate(pivot int32) {
	p := &g.vertices[pivot]
	g.queue.remove(pivot)
	for i := pivot; i != none; i = g.vertices[i].merged {
		g.order = append(g.order, i)
	}
	g.left -= p.weight
	g.formClique(pivot)
	g.measureOverlaps(pivot)
	g.hashes = g.hashes[:0]
	for _, i := range p.neighbours {
		g.hashes = append(g.hashes, uint64(g.prune(i, pivot))<<32|uint64(i))
	}
	g.mergeTwins()
	p.neighbours = g.keepLive(p.neighbours)
	for _, i := range p.neighbours {
		v := &g.vertices[i]
		v.degree = min(v.degree+p.degree, g.left) - v.weight
		g.enqueue(i)
	}
}

// formClique gathers the pivot's live neighbours, and absorbs its cliques.
func (g *graph) formClique(pivot int32) {
	p := &g.vertices[pivot]
	p.state, p.degree = clique, 0
	members := make([]int32, 0, len(p.neighbours)+8)
	gather := func(list []int32) {
		for _, i := range list {
			if v := &g.vertices[i]; v.state == live && v.seen != pivot+1 {
				v.seen, members, p.degree = pivot+1, append(members, i), p.degree+v.weight
				g.queue.remove(i)
				if v.role == Held && p.role == Releasing {
					v.role = Ordinary
				}
			}
		}
	}
	gather(p.neighbours)
	for _, e := range p.cliques {
		if c := &g.vertices[e]; c.state == clique {
			gather(c.neighbours)
			c.state, c.neighbours = gone, nil
		}
	}
	p.neighbours, p.cliques = members, nil
}

// measureOverlaps finds how much of each clique that meets the pivot's lies outside it.
func (g *graph) measureOverlaps(pivot int32) {
	for _, i := range g.vertices[pivot].neighbours {
		v := &g.vertices[i]
		for _, e := range v.cliques {
			c := &g.vertices[e]
			if c.seen != pivot+1 {
				c.seen, c.outside = pivot+1, c.degree
			}
			c.outside -= v.weight
		}
	}
}

// prune drops from a member's lists what the pivot's clique now accounts for,
// bounds its degree outside that clique, and returns a hash of the lists.
func (g *graph) prune(i, pivot int32) (hash uint32) {
	v := &g.vertices[i]
	degree, cliques, neighbours := 0, v.cliques[:0], v.neighbours[:0]
	for _, e := range v.cliques {
		switch c := &g.vertices[e]; {
		case c.state != clique:
		case c.outside == 0:
			c.state, c.neighbours = gone, nil
		default:
			cliques, degree, hash = append(cliques, e), degree+int(c.outside), hash+uint32(e)
		}
	}
	for _, j := range v.neighbours {
		if other := &g.vertices[j]; other.state == live && other.seen != pivot+1 {
			neighbours, degree, hash = append(neighbours, j), degree+int(other.weight), hash+uint32(j)
		}
	}
	v.cliques, v.neighbours = append(cliques, pivot), neighbours
	v.degree = int32(min(degree, int(v.degree)))
	return hash
}

// mergeTwins merges the members of the newest clique that have the same lists.
func (g *graph) mergeTwins() {
	slices.Sort(g.hashes)
	for s, key := range g.hashes {
		v := &g.vertices[int32(key)]
		for t := s + 1; v.state == live && t < len(g.hashes) && g.hashes[t]>>32 == key>>32; t++ {
			j := int32(g.hashes[t])
			if twin := &g.vertices[j]; twin.state == live && twin.role == v.role && g.sameLists(v, twin) {
				last := twin
				for last.merged != none {
					last = &g.vertices[last.merged]
				}
				last.merged, v.merged = v.merged, j
				v.weight += twin.weight
				twin.state, twin.cliques, twin.neighbours = gone, nil, nil
			}
		}
	}
}

func (g *graph) sameLists(a, b *vertex) bool {
	return g.sameSet(a.cliques, b.cliques) && g.sameSet(a.neighbours, b.neighbours)
}

func (g *graph) sameSet(a, b []int32) bool {
	if len(a) != len(b) {
		return false
	}
	g.stamp++
	for _, i := range a {
		g.marks[i] = g.stamp
	}
	return !slices.ContainsFunc(b, func(i int32) bool { return g.marks[i] != g.stamp })
}
