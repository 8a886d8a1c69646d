package smps

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sort"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

// distribution is a scenario tree that may be too large to list. Its branches into a period
// leave the source of a node of the period before, or source 0 for the one into the first.
type distribution interface {
	// count is the number of branches from a source, and widest the most from any.
	count(period int, from int32) float64
	widest(period int) float64
	// nodes is the number of nodes in a period, and magnitude the base-10 logarithm of those in the last.
	nodes(period int) float64
	magnitude() float64
	// branch returns the k-th branch, and draw a random one, with its probability given its parent.
	branch(period int, from int32, k int) node
	draw(period int, from int32, random *rand.Rand) node
}

// node is a node of the tree that is built.
type node struct {
	parent, source int32
	period         int
	probability    float64
	// outcomes become known at the node. Where two give the same element, the first counts.
	outcomes []*outcome
	// scenarios is the most that a sample has below the node.
	scenarios int
}

// odds holds the running sums of some probabilities.
type odds []float64

func (o odds) sum() float64 {
	if len(o) == 0 {
		return 0
	}
	return o[len(o)-1]
}

func (o odds) with(probability float64) odds { return append(o, o.sum()+probability) }

func (o odds) draw(random *rand.Rand) int {
	u := random.Float64() * o.sum()
	return sort.Search(len(o)-1, func(k int) bool { return o[k] > u })
}

// grow lists the nodes of the whole tree or of a sample, period by period.
func grow(c *core, d distribution, sample Sample, at fault.Place, warnings *modelfile.Warnings) ([]node, error) {
	sampled := sample.Scenarios > 0 && float64(sample.Scenarios) < d.nodes(len(c.periods)-1)
	if !sampled {
		sample.Scenarios = 0
	}
	if err := c.requireRoom(d, sample.Scenarios, at); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(sample.Seed, 0))
	nodes, leaves := []node{d.branch(0, 0, 0)}, 0
	nodes[0].parent, nodes[0].probability, nodes[0].scenarios = -1, 1, sample.Scenarios
	for n := 0; n < len(nodes); n++ {
		parent := nodes[n]
		period := parent.period + 1
		if period == len(c.periods) {
			leaves++
			continue
		}
		all := d.count(period, parent.source)
		width := all
		if sampled {
			width = min(all, sampleWidth(d, period, len(c.periods), parent.scenarios))
		}
		for k := range int(width) {
			var child node
			if width == all {
				child = d.branch(period, parent.source, k)
			} else {
				child = d.draw(period, parent.source, random)
				child.probability = 1 / width
			}
			child.parent, child.period, child.probability = int32(n), period, child.probability*parent.probability
			child.scenarios = (parent.scenarios + k) / int(width)
			nodes = append(nodes, child)
		}
	}
	if sampled {
		warnings.Add(at, "the model is a sample of %s of its %s scenarios, so its optimum is an estimate, and on average too good; try other seeds", wording.Count(leaves), countScenarios(d))
	}
	return nodes, nil
}

// sampleWidth returns how many branches into a period a node draws, so that its scenarios are spread evenly over the periods that branch.
func sampleWidth(d distribution, period, periods, scenarios int) float64 {
	branching, later := 1.0, 1.0
	for t := period + 1; t < periods; t++ {
		if width := d.widest(t); width > 1 {
			branching, later = branching+1, later*width
		}
	}
	n := float64(scenarios)
	return min(n, max(2, math.Round(math.Pow(n, 1/branching)), math.Ceil(n/later)))
}

func countScenarios(d distribution) string {
	digits := d.magnitude()
	if digits < 13 {
		return wording.Count(int(math.Round(math.Pow(10, digits))))
	}
	whole, fraction := math.Modf(digits + 1e-9)
	return fmt.Sprintf("%.2fe%.0f", math.Pow(10, fraction), whole)
}

// requireRoom refuses a model that could not be held and solved. A sample of 0 is the whole tree.
func (c *core) requireRoom(d distribution, sample int, at fault.Place) error {
	// These are about what the interior-point method takes.
	const bytesPerNode, bytesPerLine, bytesPerEntry = 200, 300, 40
	var nodes, lines, entries float64
	for t, p := range c.periods {
		copies := min(d.nodes(t), math.MaxInt64)
		if sample > 0 {
			copies = min(copies, float64(sample))
		}
		nodes, lines = nodes+copies, lines+copies*float64(len(p.rows)+len(p.cols))
		for _, i := range p.rows {
			entries += copies * float64(len(c.lines[i].value))
		}
	}
	if max(nodes, lines) < math.MaxInt32 && memory.Require(bytesPerNode*nodes+bytesPerLine*lines+bytesPerEntry*entries, "", "", "") == nil {
		return nil
	}
	room := memory.Format(memory.Limit())
	if sample > 0 {
		return at.Errorf("a sample of %s scenarios makes a model too large for %s of memory; ask for fewer", wording.Count(sample), room)
	}
	return at.Errorf("the distribution has %s scenarios, which make a model too large for %s of memory; solve a sample of them, as with --scenarios 1000", countScenarios(d), room)
}
