package ipm_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recourse-alm/recourse/modeling"
)

// fund describes a random multistage portfolio problem with trading costs: the
// greatest expected wealth, under a limit on the CVaR of the shortfall from a
// gain of 1%. Where cash is the safest, every tail row is active at the least CVaR.
type fund struct {
	seed      uint64
	branching []int
	assets    int
	money     float64
	limit     float64 // a share of the money
	// leastCVaR makes the CVaR the objective, and noise adds coefficients of rounding error.
	leastCVaR, noise bool
}

type fundNode struct {
	stage  int
	prices []float64
	hold   []modeling.Var
	cash   modeling.Var
}

// grow returns the tree, in which some children are 10,000 times less likely than their siblings.
func (f fund) grow() (nodes []fundNode, parent []int32, probability []float64) {
	random := rand.New(rand.NewPCG(f.seed, 0))
	nodes, parent, probability = []fundNode{{prices: make([]float64, f.assets)}}, []int32{-1}, []float64{1}
	for i := range f.assets {
		nodes[0].prices[i] = 100
	}
	for n := 0; nodes[n].stage < len(f.branching); n++ {
		children := f.branching[nodes[n].stage]
		for c := range children {
			child, chance := fundNode{stage: nodes[n].stage + 1}, 1.0
			if c == 0 {
				chance = 1e-4
			}
			for i, price := range nodes[n].prices {
				risk := 0.01 + 0.05*float64(i)/float64(f.assets)
				child.prices = append(child.prices, price*math.Exp(risk*(0.2+random.NormFloat64())))
			}
			nodes, parent = append(nodes, child), append(parent, int32(n))
			probability = append(probability, probability[n]*chance/(float64(children-1)+1e-4))
		}
	}
	return nodes, parent, probability
}

// build returns the problem and the root's holdings.
func (f fund) build(t testing.TB) (*modeling.Problem, []modeling.Var) {
	t.Helper()
	nodes, parent, probability := f.grow()
	m := modeling.New("fund")
	m.SetTree(parent, probability)
	cvar, expected := m.CVaR("shortfall", 0.9), new(modeling.Expr)
	for n := range nodes {
		var before *fundNode
		if n > 0 {
			before = &nodes[parent[n]]
		}
		if nodes[n].stage < len(f.branching) {
			f.trade(m.At(n), &nodes[n], before)
			continue
		}
		wealth := modeling.Dot(nodes[n].prices, before.hold).Add(1, before.cash)
		expected.Add(probability[n], wealth)
		cvar.Outcome(n, probability[n], wealth.Scale(-1/f.money).AddConstant(1.01))
	}
	if f.leastCVaR {
		m.Minimize(cvar.Expr())
	} else {
		m.Constrain("limit", cvar.Expr().AtMost(f.limit))
		m.Maximize(expected)
	}
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return p, nodes[0].hold
}

func (f fund) trade(at modeling.Scope, node, before *fundNode) {
	const cost = 0.002
	node.cash = at.Var("cash", modeling.AtLeast(-0.1*f.money))
	budget := modeling.Sum(node.cash)
	for i, price := range node.prices {
		asset := at.For(fmt.Sprint(i))
		hold := asset.Var("hold", modeling.NonNegative)
		if node.hold = append(node.hold, hold); before == nil {
			budget.Add(price*(1+cost), hold)
			continue
		}
		buy, sell := asset.Var("buy", modeling.NonNegative), asset.Var("sell", modeling.NonNegative)
		asset.Constrain("units", modeling.Sum(hold, sell).Add(-1, buy).Add(-1, before.hold[i]).Equals(0))
		budget.Add(price*(1+cost), buy).Add(-price*(1-cost), sell)
	}
	if before == nil {
		at.Constrain("budget", budget.Equals(f.money))
		return
	}
	at.Constrain("budget", budget.Add(-1, before.cash).Equals(0))
	if f.noise {
		floor := modeling.Sum(node.cash)
		for _, hold := range before.hold {
			floor.Add(3e-18, hold)
		}
		at.Constrain("floor", floor.AtLeast(-0.1*f.money))
	}
}
