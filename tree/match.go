package tree

import (
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/numeric/moments"
)

// flowRounding is the share of a price below which a gap in a cash flow is
// rounding. Topping it up would put noise in a model's matrix.
const flowRounding = 1e-13

// matcher gives a family the expected prices, cash flows and cash growth of its process.
//
// An asset's prices in the family are all scaled by one factor. From then on
// the tree's asset is that many units of the process's, as if a small share of
// it had been lost or gained, so that later returns are still the model's.
// This is how a default too rare to be drawn still costs its expected loss.
//
// A swap's prices, which may be 0 or below, are all shifted instead. From then
// on the tree's swap is the process's and that sum of cash, until it ends.
type matcher struct {
	isSwap        []bool
	model, sample Node
}

func newMatcher(layout Layout) matcher {
	m := matcher{isSwap: make([]bool, len(layout.Assets))}
	for _, factor := range layout.Factors {
		if name, named := strings.CutPrefix(factor, notionalFactor); named {
			if i := slices.IndexFunc(layout.Assets, func(a Asset) bool { return a.Name == name }); i >= 0 {
				m.isSwap[i] = true
			}
		}
	}
	return m
}

func (m *matcher) match(process Expecter, parent *Node, treePrice []float64, family []Node) {
	m.model.reset(len(treePrice))
	process.Expect(parent, &m.model)
	m.average(family)
	moments.MatchMean(m.model.CashGrowth, len(family), func(c int) (*float64, float64) { return &family[c].CashGrowth, family[c].Probability })
	for i, price := range treePrice {
		if m.isSwap[i] {
			m.shift(i, price-parent.Price[i], family)
			continue
		}
		units := 1.0
		if parent.Price[i] > 0 {
			units = price / parent.Price[i]
		}
		priceFactor, flowFactor, extraFlow := m.corrections(i)
		for c := range family {
			child := &family[c]
			child.Price[i] *= units * priceFactor
			child.Flow[i] = units * (child.Flow[i]*flowFactor + extraFlow)
		}
	}
}

// shift matches swap i, whose price at the parent is the process's and some cash.
func (m *matcher) shift(i int, cash float64, family []Node) {
	ended := !slices.ContainsFunc(family, func(child Node) bool { return child.Price[i] != 0 }) && m.model.Price[i] == 0
	for c := range family {
		child := &family[c]
		child.Flow[i] += m.model.Flow[i] - m.sample.Flow[i]
		if ended {
			child.Flow[i] += cash * child.CashGrowth
		} else {
			child.Price[i] += m.model.Price[i] - m.sample.Price[i] + cash*child.CashGrowth
		}
	}
}

func (m *matcher) average(family []Node) {
	m.sample.reset(len(m.model.Price))
	for c := range family {
		child := &family[c]
		for i, price := range child.Price {
			m.sample.Price[i] += child.Probability * price
			m.sample.Flow[i] += child.Probability * child.Flow[i]
		}
	}
}

// corrections returns what takes asset i's sample means to the model's. A flow
// that is too high is scaled down and one that is too low is topped up, so that
// none turns negative and a rare one is not blown up.
func (m *matcher) corrections(i int) (priceFactor, flowFactor, extraFlow float64) {
	priceFactor, flow := 1.0, m.model.Flow[i]
	if m.sample.Price[i] > 0 {
		priceFactor = m.model.Price[i] / m.sample.Price[i]
	} else {
		flow += m.model.Price[i] // it is gone in every child, so its value is paid out
	}
	switch {
	case math.Abs(flow-m.sample.Flow[i]) <= flowRounding*m.model.Price[i]:
		return priceFactor, 1, 0
	case m.sample.Flow[i] > flow && flow >= 0:
		return priceFactor, flow / m.sample.Flow[i], 0
	}
	return priceFactor, 1, flow - m.sample.Flow[i]
}

func (n *Node) reset(assets int) {
	n.Price = append(n.Price[:0], make([]float64, assets)...)
	n.Flow = append(n.Flow[:0], make([]float64, assets)...)
	n.CashGrowth = 0
}
