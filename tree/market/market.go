// Package market is the market model of Zagst (2002): correlated Vasicek yields
// and lognormal stock indices, with bond indices built from the yields.
//
// The yields and the logarithms of the indices form one Gaussian process, which
// is stepped exactly. A forecast fixes a linear function of that process, so the
// process given any forecasts is Gaussian too. It is stepped by its own
// conditional law, which serves paths and branching trees alike.
//
// The assets of a tree are the bond indices and then the stock indices, none of
// which pays a cash flow. Its factors are the yields.
package market

import (
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/forecast"
)

const (
	defaultBondIndex = "bonds"
	bondIndexStart   = 100
	month            = 1.0 / 12
	// sameTime is the gap, in years, within which two times are one.
	sameTime = 1e-7
)

// Process is a market given its forecasts. It is a [tree.Valuer].
//
// Its state holds the factors, and then an anchor for each forecast and crash
// move: the value of its factor when its window opened, and 0 until then.
type Process struct {
	law
	layout   tree.Layout
	yields   int
	curve    curve
	cashRate float64
	// ladders has the maturities of each bond index and then, if there are yields, of cash.
	ladders [][]float64
	// windows are all that have an anchor, and given those that this model is conditional on.
	windows, given []condition
	crashes        []tree.Stress
	notes          []string
	// stream, if not nil, is the last asset. rungs has each bond index whose duration follows the yields among the factors.
	stream *instrument.Stream
	rungs  []ladder
}

// New returns the market that c describes, or all that is wrong with c.
func New(c Config) (*Process, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	if c.Correlation == nil {
		c.Correlation = [][]float64{{1}}
	}
	matrix, repair, err := correlation.Resolve(c.Correlation, c.Factors(), c.RepairCorrelation)
	if err != nil {
		return nil, err
	}
	m := &Process{law: newLaw(c, matrix), yields: len(c.Yields), curve: newCurve(c.Yields), cashRate: c.CashRate}
	if repair != "" {
		m.notes = append(m.notes, repair)
	}
	m.addAssets(c)
	if err := m.addConditions(c); err != nil {
		return nil, err
	}
	m.describe(c)
	return m, nil
}

func (m *Process) addAssets(c Config) {
	if len(c.BondIndices) == 0 && m.yields > 0 {
		rungs := slices.Clone(m.curve.maturities)
		for i, maturity := range rungs {
			rungs[i] = max(maturity, month)
		}
		c.BondIndices = []BondIndex{{defaultBondIndex, rungs}}
	}
	for _, b := range c.BondIndices {
		m.layout.Assets = append(m.layout.Assets, tree.Asset{Name: b.Name})
		m.ladders = append(m.ladders, slices.Clone(b.Maturities))
	}
	if m.yields > 0 {
		m.ladders = append(m.ladders, []float64{deposit})
	}
	for _, x := range c.Indices {
		m.layout.Assets = append(m.layout.Assets, tree.Asset{Name: x.Name})
	}
	m.layout.Factors = c.Factors()[:m.yields]
}

func (m *Process) addConditions(c Config) error {
	var faults fault.List
	names := c.Factors()
	add := func(key string, forecasts []Forecast) []condition {
		first := len(m.windows)
		for _, f := range forecast.List(forecasts) {
			m.windows = append(m.windows, m.condition(f, slices.Index(names, f.Factor), len(names)+len(m.windows)))
		}
		ahead, _ := m.outlook(m.windows[first:], 0)
		faults.Add(forecast.RequireIndependent(key, m.covariances(ahead, ahead)))
		return m.windows[first:]
	}
	m.given = add("forecasts", c.Forecasts)
	moves := make([][]condition, len(c.Crashes))
	for i, crash := range c.Crashes {
		moves[i] = add(fmt.Sprintf("crashes.%d.moves", i), crash.Moves)
	}
	if err := faults.Err(); err != nil {
		return err
	}
	m.layout.StateSize = len(names) + len(m.windows)
	for i, crash := range c.Crashes {
		m.crashes = append(m.crashes, tree.Stress{Probability: crash.Probability, Process: m.withConditions(moves[i])})
	}
	return nil
}

func (m *Process) withConditions(given []condition) *Process {
	other := *m
	other.given = given
	return &other
}

// Unconditional returns the same market without its forecasts, which is m itself if it has none.
func (m *Process) Unconditional() *Process {
	if len(m.given) == 0 {
		return m
	}
	return m.withConditions(nil)
}

// Crashes returns the scenarios added by hand, for [tree.Generator.Stresses].
func (m *Process) Crashes() []tree.Stress { return m.crashes }

// Notes returns what the reader of a result should know about the inputs: the
// forecasts and crashes in words, and any repair.
func (m *Process) Notes() []string { return m.notes }

// Layout implements [tree.Process].
func (m *Process) Layout() tree.Layout { return m.layout }

// Start implements [tree.Process].
func (m *Process) Start(root *tree.Node) {
	copy(root.State, m.start)
	for i := range m.bondIndices() {
		root.Price[i] = bondIndexStart
	}
	m.observe(root)
	if m.stream != nil {
		later := m.curve.ledger(*m.stream, 0)
		root.Price[len(root.Price)-1] = later.value(root.State)
	}
}

func (m *Process) bondIndices() int { return max(len(m.ladders)-1, 0) }

// logIndices returns the part of a state that holds the stock indices.
func (m *Process) logIndices(state []float64) []float64 { return state[m.yields:len(m.start)] }

// observe reads a node's yields and stock prices from its state.
func (m *Process) observe(n *tree.Node) {
	copy(n.Factor, n.State[:m.yields])
	for l := range m.rungs {
		n.Factor[m.yields+l] = m.rungs[l].duration(n.State)
	}
	for i, log := range m.logIndices(n.State) {
		n.Price[m.bondIndices()+i] = math.Exp(log)
	}
}
