package mip_test

import (
	"math"
	"math/rand/v2"

	"github.com/recourse-alm/recourse/modeling"
)

// family builds a random model of a given size, with amounts in a given unit of money.
type family func(random *rand.Rand, size int, money float64) *modeling.Model

var families = map[string]family{"lot sizing": lotSizing, "network": fixedChargeNetwork, "holdings": limitedHoldings, "shortfall": limitedShortfall}

// lotSizing plans three products that share a machine, with a cost for each set-up.
func lotSizing(random *rand.Rand, periods int, money float64) *modeling.Model {
	m := modeling.New("lot sizing")
	load := make([]modeling.Expr, periods)
	for range 3 {
		stock := modeling.Constant(0)
		for t := range periods {
			made, left, setUp := m.Var("made", modeling.NonNegative), m.Var("left", modeling.NonNegative), m.Var("set_up", modeling.Binary)
			m.Constrain("balance", stock.Add(1, made).Add(-1, left).Equals(money*float64(random.IntN(100))))
			m.Constrain("link", modeling.Sum(made).Add(-1e4*money, setUp).AtMost(0))
			m.AddToObjective(1, modeling.Sum(left).Add(money*float64(100+random.IntN(200)), setUp))
			load[t].Add(1, made)
			stock = modeling.Sum(left)
		}
	}
	for t := range load {
		m.Constrain("capacity", load[t].AtMost(300*money))
	}
	return m
}

// fixedChargeNetwork ships from the first node to the others, with a cost for each arc used.
func fixedChargeNetwork(random *rand.Rand, nodes int, money float64) *modeling.Model {
	m := modeling.New("network")
	inflow := make([]modeling.Expr, nodes)
	for from := range nodes {
		for _, hop := range []int{1, 1 + random.IntN(nodes-1), 1 + random.IntN(nodes-1)} {
			flow, used := m.Var("flow", modeling.NonNegative), m.Var("used", modeling.Binary)
			m.Constrain("link", modeling.Sum(flow).Add(-10*float64(nodes)*money, used).AtMost(0))
			m.AddToObjective(1+random.Float64(), modeling.Sum(flow).Add(money*(20+80*random.Float64()), used))
			inflow[from].Add(-1, flow)
			inflow[(from+hop)%nodes].Add(1, flow)
		}
	}
	for i := 1; i < nodes; i++ {
		m.Constrain("demand", inflow[i].Equals(money*float64(random.IntN(10))))
	}
	return m
}

// invest adds holdings that sum to money, and returns their gain in each scenario.
func invest(m *modeling.Model, random *rand.Rand, assets, scenarios int, money float64) (holdings []modeling.Var, gains []*modeling.Expr) {
	for range assets {
		holdings = append(holdings, m.Var("hold", modeling.NonNegative))
	}
	m.Constrain("budget", modeling.Sum(holdings...).Equals(money))
	for range scenarios {
		market, gain := random.NormFloat64(), &modeling.Expr{}
		for i, holding := range holdings {
			risk := 0.01 + 0.1*float64(i)/float64(assets)
			gain.Add(risk*(0.5+0.5*market+random.NormFloat64()), holding)
		}
		gains = append(gains, gain)
		m.AddToObjective(-1/float64(scenarios), gain)
	}
	return holdings, gains
}

// limitedHoldings balances mean against CVaR with a quarter of the assets at most.
func limitedHoldings(random *rand.Rand, assets int, money float64) *modeling.Model {
	m := modeling.New("holdings")
	scenarios := 20 * assets
	holdings, gains := invest(m, random, assets, scenarios, money)
	risk := m.CVaR("risk", 0.9)
	for _, gain := range gains {
		risk.Outcome(modeling.Linking, 1/float64(scenarios), gain.Scale(-1))
	}
	m.AddToObjective(1, risk.Expr())
	var count modeling.Expr
	for _, holding := range holdings {
		held := m.Var("held", modeling.Binary)
		m.Constrain("most", modeling.Sum(holding).Add(-1e6*money, held).AtMost(0))
		m.Constrain("least", modeling.Sum(holding).Add(-0.05*money, held).AtLeast(0))
		count.Add(1, held)
	}
	m.Constrain("count", count.AtMost(math.Ceil(float64(assets)/4)))
	return m
}

// limitedShortfall maximises the mean while a loss of over 1% has a chance of a tenth at most.
func limitedShortfall(random *rand.Rand, size int, money float64) *modeling.Model {
	m := modeling.New("shortfall")
	scenarios := 4 * size
	_, gains := invest(m, random, 8, scenarios, money)
	var chance modeling.Expr
	for _, gain := range gains {
		short := m.Var("short", modeling.Binary)
		m.Constrain("floor", gain.Add(money, short).AtLeast(-0.01*money))
		chance.Add(1/float64(scenarios), short)
	}
	m.Constrain("chance", chance.AtMost(0.1))
	return m
}

// smallProgram returns a few rows of every kind over five integers from -1 to 2
// and three continuous columns.
func smallProgram(random *rand.Rand) *modeling.Model {
	m := modeling.New("small")
	var vars []modeling.Var
	for j := range 8 {
		domain := modeling.Between(-float64(random.IntN(2)), float64(1+random.IntN(2))).Integer()
		if j >= 5 {
			domain = []modeling.Domain{modeling.NonNegative, modeling.Between(-2.5, 4), modeling.Between(0, 7)}[j-5]
		}
		vars = append(vars, m.Var("x", domain))
		m.AddToObjective(float64(random.IntN(19)-9), vars[j])
	}
	m.Constrain("cap", modeling.Sum(vars[5]).Add(-float64(random.IntN(50)), vars[0]).AtMost(float64(random.IntN(3))))
	for range 2 + random.IntN(5) {
		var row modeling.Expr
		for range 2 + random.IntN(4) {
			row.Add(float64(random.IntN(19)-9)/float64(1+random.IntN(2)), vars[random.IntN(len(vars))])
		}
		at := float64(random.IntN(16)) / 2
		m.Constrain("row", []modeling.Relation{row.AtMost(at), row.AtLeast(-at), row.Between(-at, 1.5), row.Equals(at / 2)}[random.IntN(7)%4])
	}
	return m
}
