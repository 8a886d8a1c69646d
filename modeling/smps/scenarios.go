package smps

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/memory"
)

// scenario is a path from the first period to the last. Before its own period it shares its
// parent's nodes, and from then on it has its parent's values but for those that it lists.
type scenario struct {
	outcome
	at           fault.Place
	name, parent string
	period       int
}

// startScenario reads what follows SC: the scenario, its parent, its probability and the period in which it branches.
func (r *stochReader) startScenario(fields [][]byte) error {
	if len(fields) != 3 && len(fields) != 4 {
		return errors.New("expected SC, the name of a scenario, its parent or ROOT, its probability and the period in which it branches")
	}
	probability, err := parseProbability(fields[2])
	if err != nil {
		return err
	}
	s := &scenario{outcome{probability: probability}, r.input.Place(), string(fields[0]), string(fields[1]), -1}
	if len(fields) == 4 {
		s.period = r.periodNamed(string(fields[3]))
	}
	switch {
	case len(r.periods) == 1:
		return errors.New("the time file has only one period, so no scenario can branch; add the others")
	case s.period < 0 && len(r.periods) > 2:
		return fmt.Errorf("the scenario %q does not name a period of the time file, such as %s, in which it branches; add one after its probability", s.name, r.periods[1].name)
	}
	s.period = max(s.period, 1) // all scenarios share the first period
	r.scenarios, r.open = append(r.scenarios, s), &s.outcome
	return nil
}

// listed is the distribution of SCENARIOS. Its vertex 0 stands before the first period.
type listed struct {
	vertices []*vertex
	// counts and widths are the vertices of each period, and the most that share a parent.
	counts, widths []float64
	// lateCosts holds once a scenario has its own cost for a column that it shares. That cost is kept at its leaf.
	lateCosts bool
}

// vertex is a node of the listed tree. Its probability is the sum of its scenarios'.
type vertex struct {
	outcome
	children []int32
	odds     odds
	// taken holds once a scenario has passed through.
	taken bool
}

func (r *stochReader) scenarioTree() (distribution, error) {
	const bytesPerVertex = 200
	first, sum, vertices := r.scenarios[0].at, 0.0, 0.0
	for _, s := range r.scenarios {
		sum, vertices = sum+s.probability, vertices+float64(len(r.periods))
	}
	if err := errors.Join(r.checkSum(first, "the scenarios", sum), memory.Require(vertices*bytesPerVertex, "", "the scenarios of "+first.File, "list fewer")); err != nil {
		return nil, err
	}
	d := &listed{vertices: []*vertex{{}}, counts: make([]float64, len(r.periods)), widths: make([]float64, len(r.periods))}
	paths, fromRoot := map[string][]int32{}, []int32{}
	for _, s := range r.scenarios {
		parent, known := paths[s.parent]
		switch {
		case paths[s.name] != nil:
			return nil, s.at.Errorf("there is already a scenario %q; give each its own name", s.name)
		case !known && !strings.EqualFold(strings.Trim(s.parent, `'"`), "ROOT"):
			return nil, s.at.Errorf("the parent %.40q is not an earlier scenario; name one, or ROOT", s.parent)
		case !known: // ROOT is a path with the core's values, as far as any scenario shares it
			fromRoot = d.extend(fromRoot, s.period)
			parent = fromRoot[:s.period]
		}
		path := d.extend(slices.Clone(parent[:s.period]), len(r.periods))
		if err := r.fill(d, s, path, parent); err != nil {
			return nil, err
		}
		paths[s.name] = path
	}
	d.vertices[0].probability, d.vertices[1].probability = 1, 1
	for _, v := range d.vertices {
		for _, child := range v.children {
			v.odds = v.odds.with(d.vertices[child].probability)
		}
	}
	return d, nil
}

// extend adds new vertices to a path until it spans that many periods.
func (d *listed) extend(path []int32, periods int) []int32 {
	for t := len(path); t < periods; t++ {
		parent := d.vertices[0]
		if t > 0 {
			parent = d.vertices[path[t-1]]
		}
		path = append(path, int32(len(d.vertices)))
		parent.children, d.vertices = append(parent.children, path[t]), append(d.vertices, &vertex{})
		d.counts[t], d.widths[t] = d.counts[t]+1, max(d.widths[t], float64(len(parent.children)))
	}
	return path
}

// fill gives a scenario's values and probability to the vertices of its path. Each vertex keeps its changes in the order of their elements.
func (r *stochReader) fill(d *listed, s *scenario, path, parent []int32) error {
	byElement := func(a, b change) int { return int(a.element - b.element) }
	own, last := make([][]change, len(path)), len(path)-1
	for _, c := range slices.Backward(s.changes) { // of two values for one element, the later counts
		e := r.elements[c.element]
		t := e.period
		if shared := d.vertices[path[t]]; t < s.period && e.inObjective() {
			t, d.lateCosts = last, true
		} else if t < s.period && shared.taken {
			value := *r.value(c.element)
			if k, found := slices.BinarySearchFunc(shared.changes, c, byElement); found {
				value = shared.changes[k].value
			}
			if value != c.value {
				return s.at.Errorf("the scenario %q branches in period %s, but changes %s in period %s, which it shares with other scenarios; check its period, and where the periods start",
					s.name, r.periods[s.period].name, r.describe(c.element), r.periods[t].name)
			}
			continue
		}
		if own[t] = append(own[t], c); t < last && e.inObjective() && d.lateCosts { // or a cost that the leaf inherits would outrank it
			own[last] = append(own[last], c)
		}
	}
	for t, number := range path {
		v := d.vertices[number]
		if v.probability += s.probability; v.taken {
			continue
		}
		if v.changes, v.taken = own[t], true; t >= s.period && t < len(parent) {
			v.changes = append(v.changes, d.vertices[parent[t]].changes...)
		}
		slices.SortStableFunc(v.changes, byElement)
		v.changes = slices.CompactFunc(v.changes, func(a, b change) bool { return a.element == b.element })
	}
	s.changes = nil
	return nil
}

func (d *listed) widest(period int) float64 { return d.widths[period] }
func (d *listed) nodes(period int) float64  { return d.counts[period] }
func (d *listed) magnitude() float64        { return math.Log10(d.counts[len(d.counts)-1]) }

func (d *listed) count(_ int, from int32) float64 { return float64(len(d.vertices[from].children)) }

func (d *listed) branch(_ int, from int32, k int) node {
	parent := d.vertices[from]
	n := node{source: parent.children[k]}
	v := d.vertices[n.source]
	if n.outcomes = []*outcome{&v.outcome}; parent.probability > 0 {
		n.probability = v.probability / parent.probability
	}
	return n
}

func (d *listed) draw(period int, from int32, random *rand.Rand) node {
	return d.branch(period, from, d.vertices[from].odds.draw(random))
}
