package guarantee

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/internal/assets"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// Market is what each asset costs today, and what it is worth at the term in each scenario.
type Market struct {
	settings Settings
	// names and prices are those of the tree's assets, and then of cash.
	names  []string
	prices []float64
	// final holds, for each asset, a unit's value in each scenario, with all that it has paid.
	final       [][]float64
	probability []float64
}

// NewMarket follows each asset of a tree to the contract's term.
func NewMarket(t *tree.Tree, s Settings) (*Market, error) {
	m := &Market{settings: s, prices: append(slices.Clone(t.Prices(0)), 1)}
	for _, a := range t.Assets() {
		m.names = append(m.names, a.Name)
	}
	m.names = append(m.names, Cash)

	var faults fault.List
	s.validate(&faults)
	faults.Require(t.AssetIndex(Cash) < 0, "", "an asset is named %s, which stands for the bank account; give it another name", Cash)
	for i, a := range t.Assets() {
		faults.Require(!t.IsSwap(i), "", "%s is a swap, which a premium cannot be divided to buy; take it out of the scenarios", a.Name)
	}
	last, ok := t.StageAt(s.Term)
	faults.Require(ok && last > 0, "term", "%.6g years is not a date of the scenarios; add it to their dates", s.Term)
	idle := m.idleAssets(&faults, t)
	if err := faults.Err(); err != nil {
		return nil, err
	}
	m.probability = t.Probabilities(last)
	m.accumulate(t, last, idle)
	return m, nil
}

func (m *Market) idleAssets(faults *fault.List, t *tree.Tree) []bool {
	idle := make([]bool, len(t.Assets()))
	for i, name := range m.settings.IdleProceeds {
		key := item("idle_proceeds", i)
		if asset, ok := m.find(faults, key, name); ok && faults.Require(name != Cash, key, "cash has no proceeds; remove it") {
			// A tree adds interest to what is paid between its dates.
			maturity := t.Assets()[asset].Maturity
			_, onDate := t.StageAt(maturity)
			faults.Require(onDate || maturity > m.settings.Term, key, "%s pays at %.6g years, which is not a date of the scenarios; add it to their dates", name, maturity)
			idle[asset] = true
		}
	}
	return idle
}

// accumulate walks back from each scenario to the root, carrying every cash flow forward to the term.
func (m *Market) accumulate(t *tree.Tree, last int, idle []bool) {
	first, end := t.Stage(last)
	m.final = make([][]float64, len(m.names))
	for asset := range m.final {
		m.final[asset] = make([]float64, end-first)
	}
	for scenario := range end - first {
		for asset, price := range t.Prices(first + scenario) {
			m.final[asset][scenario] = price
		}
		growth := 1.0
		for node := first + scenario; node > 0; node = t.Parent(node) {
			for asset, flow := range t.Flows(node) {
				if !idle[asset] {
					flow *= growth
				}
				m.final[asset][scenario] += flow
			}
			growth *= t.CashGrowth(node)
		}
		m.final[len(idle)][scenario] = growth
	}
}

// Assets returns the names of the tree's assets and then [Cash], which is the order of every list of units.
func (m *Market) Assets() []string { return m.names }

// Prices returns what a unit of each asset costs today.
func (m *Market) Prices() []float64 { return m.prices }

// Scenarios returns the number of scenarios at the term.
func (m *Market) Scenarios() int { return len(m.probability) }

// FinalValues returns what a portfolio is worth at the term in each scenario.
func (m *Market) FinalValues(units []float64) risk.Sample {
	values := make([]float64, m.Scenarios())
	for asset, held := range units {
		if held != 0 {
			floats.AddScaled(values, held, m.final[asset])
		}
	}
	return m.sample(values)
}

func (m *Market) sample(values []float64) risk.Sample {
	return risk.Sample{Values: values, Weights: m.probability, Paired: m.settings.Antithetic}
}

// find returns the index of a named asset, or adds a fault.
func (m *Market) find(faults *fault.List, key, name string) (asset int, ok bool) {
	if asset = slices.Index(m.names, name); asset < 0 {
		faults.Add(fault.Setting(key, "there is no asset %q; name one such as %s", name, assets.Abridge(m.names)))
	}
	return asset, asset >= 0
}
