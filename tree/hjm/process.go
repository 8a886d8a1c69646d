package hjm

import (
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// Process is the model of a history. It is a [tree.Pricer] and a [tree.Valuer].
//
// Its assets are each currency's bonds and, for a foreign one, a cash account
// that holds one unit of it today. Its factors are each currency's zero yields
// at the history's maturities, compounded continuously, and its exchange rate.
type Process struct {
	dynamics dynamics
	markets  []market
	steps    []step
	// rank is the number of directions, and premium their drift.
	rank    int
	premium []float64
	// clockScale is the variance of a year of the random clock, or 0 if time runs evenly.
	clockScale float64

	layout tree.Layout
	start  []float64
	notes  []string

	// stream, if not nil, is the last asset. firstDuration, if not 0, is where the bonds' durations start among the factors.
	stream        *instrument.Stream
	firstDuration int
}

// market is one currency. Its part of a node's state is ln M, and then its
// curve, where M is its cash account's home value over the home cash account.
type market struct {
	today             *curve.Curve
	maturities, knots []float64
	grid              grid
	bonds             []Bond
	// paidOn holds the place on the grid of each bond's payments.
	paidOn [][]int
	// directions holds the volatility in each direction at each knot, and exchange that of ln M.
	directions [][]float64
	exchange   []float64
	// These are where its part starts among the moves' columns, and in a node.
	column, state, asset, factor int
}

// split returns a market's parts of a state.
func (m *market) split(state []float64) (logAccount *float64, curve []float64) {
	return &state[m.state], state[m.state+1 : m.state+1+len(m.grid)]
}

// logGrowths returns today's log growth to each date of the grid.
func (m *market) logGrowths() []float64 {
	x := make([]float64, len(m.grid))
	for j, t := range m.grid {
		x[j] = logGrowth(m.today, t)
	}
	return x
}

// New returns the model of a history.
func New(c Config) (*Process, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	p := &Process{dynamics: c.dynamics(), steps: c.steps(), clockScale: c.ExcessKurtosis * c.Spacing / 3}
	if err := p.admit(&c); err != nil {
		return nil, err
	}
	for k, currency := range c.Currencies {
		p.addMarket(currency, k > 0, c.Dates)
	}
	const bytesPerExposure = 64
	if err := memory.Require(float64(len(p.steps)*len(p.start))*bytesPerExposure, "max_step", "a curve for each step", "use fewer dates or longer steps"); err != nil {
		return nil, err
	}
	moves := p.pastMoves(&c)
	if err := p.setDirections(moves, c.Spacing); err != nil {
		return nil, err
	}
	p.premium = p.riskPremium(c.PriceOfRisk)
	p.notes = p.describe(&c, moves)
	return p, nil
}

func (c *Config) dynamics() dynamics {
	switch c.Model {
	case SquareRoot:
		return squareRoot{displacement: c.Displacement, scheme: c.Scheme}
	case Density:
		return density{}
	}
	return gaussian{}
}

// admit names each currency's latest curve that the model cannot take.
func (p *Process) admit(c *Config) error {
	var faults fault.List
	for k, currency := range c.Currencies {
		for row, curve := range slices.Backward(currency.Curves) {
			if err := p.dynamics.admit(curve); err != nil {
				faults.Add(fault.Setting(c.key(k)+"yields", "on %s %v", c.rowName(row), err))
				break
			}
		}
	}
	return faults.Err()
}

func (p *Process) addMarket(c Currency, foreign bool, dates []float64) {
	today := c.Curves[len(c.Curves)-1]
	m := market{today: today, maturities: today.Maturities(), bonds: c.Bonds, asset: len(p.layout.Assets), factor: len(p.layout.Factors)}
	m.knots, m.grid = p.dynamics.knots(m.maturities), newGrid(p.steps, dates, m.maturities, c.Bonds)
	for _, before := range p.markets {
		m.column += 1 + len(before.knots)
	}
	for _, b := range c.Bonds {
		p.layout.Assets = append(p.layout.Assets, tree.Asset{Name: b.Name, Issuer: b.Issuer, Sector: b.Sector, Maturity: slices.Max(b.Times)})
	}
	for _, maturity := range m.maturities {
		p.layout.Factors = append(p.layout.Factors, strings.TrimSpace(c.Name+" yield "+units.FormatTime(maturity)))
	}
	logAccount := 0.0
	if foreign {
		logAccount = math.Log(c.ExchangeRates[len(c.ExchangeRates)-1])
		p.layout.Assets = append(p.layout.Assets, tree.Asset{Name: cashName(c.Name)})
		p.layout.Factors = append(p.layout.Factors, c.Name+" exchange rate")
	}
	p.place(&m, logAccount)
	p.markets = append(p.markets, m)
}

// place puts a market's payments on its grid, and its part of today's state after the others'.
func (p *Process) place(m *market, logAccount float64) {
	m.state, m.paidOn = len(p.start), nil
	for _, b := range m.bonds {
		places := make([]int, len(b.Times))
		for i, t := range b.Times {
			places[i] = max(m.grid.index(t), 1) // nothing is paid today
		}
		m.paidOn = append(m.paidOn, places)
	}
	p.start = append(append(p.start, logAccount), make([]float64, len(m.grid))...)
	_, curve := m.split(p.start)
	p.dynamics.encode(m.logGrowths(), curve)
	p.layout.StateSize = len(p.start)
}

func cashName(currency string) string { return currency + " cash" }

// Layout implements [tree.Process].
func (p *Process) Layout() tree.Layout { return p.layout }

// RiskNeutral implements [tree.Pricer]: it is the same model with no price of risk.
func (p *Process) RiskNeutral() tree.Process {
	neutral := *p
	neutral.premium = make([]float64, p.rank)
	return &neutral
}

// Notes returns what a user should know before trusting the scenarios.
func (p *Process) Notes() []string { return p.notes }
