package policy

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/internal/mandate"
	"github.com/recourse-alm/recourse/formulations/portfolio"
)

// record is all that a rule and the accounts may know of one node.
type record []float64

// The places in a record. Prices are followed by cash flows, by sizes if there are swaps,
// and by any coefficients of exposures that vary.
const (
	cashGrowth = iota
	payment
	// cashFloor is the least cash to hold after trading.
	cashFloor
	// The level that a rule reads is levelConstant + levelPerWealth W.
	levelConstant
	levelPerWealth
	firstPrice
)

// level returns what a rule reads at the node, given the wealth on arrival.
func (at record) level(wealth float64) float64 { return at[levelConstant] + at[levelPerWealth]*wealth }

func (p *problem) prices(at record) []float64 { return at[firstPrice : firstPrice+p.assets] }
func (p *problem) sizes(at record) []float64  { return at[p.firstSize : p.firstSize+p.assets] }
func (p *problem) flows(at record) []float64 {
	return at[firstPrice+p.assets : firstPrice+2*p.assets]
}

// fill writes the record of a node. It reads nothing of any later node.
func (p *problem) fill(at record, program *portfolio.Program, exposures []mandate.Exposure, stage, node int) {
	t := program.Tree()
	at[cashGrowth], at[payment] = t.CashGrowth(node), 0
	if program.Payment != nil {
		at[payment] = program.Payment(node)
	}
	copy(p.prices(at), t.Prices(node))
	copy(p.flows(at), t.Flows(node))
	if p.swaps != nil {
		copy(p.sizes(at), t.Sizes(node))
	}
	at[levelConstant], at[levelPerWealth] = program.Level.At(node)
	at[cashFloor] = -p.BorrowLimit
	for _, c := range p.moneyLimits[stage] {
		// A loss that turns on cash alone is a reserve, which is set aside in full.
		if l := program.Risks[c.risk].Loss(node); l.PerWealth == 0 && l.PerCash < 0 {
			at[cashFloor] = math.Max(at[cashFloor], (c.limit-l.Constant)/l.PerCash)
		}
	}
	if p.stride > firstPrice+2*p.assets {
		for i := range exposures {
			if e := &exposures[i]; e.At != nil {
				e.At(node, at[p.varying[i]:][:len(e.Assets)])
			}
		}
	}
}

// paths is a sample laid out path by path, which is the order in which a rule is followed.
type paths struct {
	records []float64
	// losses has the loss of each check on each path.
	losses []portfolio.Loss
	weight []float64
}

// path is one of them.
type path struct {
	records []float64
	losses  []portfolio.Loss
}

// pathBytes returns the memory that a path takes.
func (p *problem) pathBytes() int { return 8 * ((p.horizon+1)*p.stride + 4*len(p.checks)) }

// layOut returns the paths that end at some leaves of a program's tree, in the space of spare.
func (p *problem) layOut(program *portfolio.Program, leaves []int, spare *paths) *paths {
	t, length := program.Tree(), (p.horizon+1)*p.stride
	s := spare
	if s == nil || len(s.weight) != len(leaves) {
		s = &paths{make([]float64, len(leaves)*length), make([]portfolio.Loss, len(leaves)*len(p.checks)), make([]float64, len(leaves))}
	}
	risks := append([]portfolio.Risk{program.Objective.Risk()}, program.Risks...)
	nodes, exposures := make([]int, p.horizon+1), program.Mandate().Exposures
	for i, node := range leaves {
		s.weight[i] = t.Probability(node)
		one := p.path(s, i)
		for stage := p.horizon; stage >= 0; stage-- {
			p.fill(p.node(one, stage), program, exposures, stage, node)
			nodes[stage], node = node, t.Parent(node)
		}
		for j, c := range p.checks {
			one.losses[j] = risks[c.risk+1].Loss(nodes[c.stage])
		}
	}
	return s
}

func (p *problem) path(s *paths, i int) path {
	length, checks := (p.horizon+1)*p.stride, len(p.checks)
	return path{s.records[i*length : (i+1)*length], s.losses[i*checks : (i+1)*checks]}
}

func (p *problem) node(of path, stage int) record {
	return of.records[stage*p.stride : (stage+1)*p.stride]
}
