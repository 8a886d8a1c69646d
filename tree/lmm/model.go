// Package lmm generates scenarios from a multi-factor LIBOR market model with
// a correlated equity index, after Sun's hybrid model.
//
// Forward rate k is the simple rate F for the period from k to k+1 tenors τ.
// With displacement d, loadings b that depend on the time to reset, and the
// bank account as numeraire (the spot measure),
//
//	d ln(F_k + d) = (b_k · Σ_{j≤k} w_j b_j - |b_k|²/2) dt + b_k · dW,   w_j = τ(F_j + d)/(1 + τF_j)
//
// where the sum is over the rates that are not yet fixed. Each period is one
// predictor-corrector step. The real world differs by a drift: see [Method].
//
// Bonds and equity have exact prices at every node. An option is priced today
// by simulation ([Process.Simulate]) or at a price given for it, and at later
// nodes by Black's formula with the weights w frozen, at the multiple of the
// model's volatility that gives today's price.
package lmm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
)

// Process is a [tree.Process] in the real world, a [tree.Pricer] and a [tree.Valuer].
type Process struct {
	config Config
	dynamics
	// rates is the number of forward rates, and start today's state.
	rates  int
	start  []float64
	claims []claim
	prices []Price
	marks  []mark
	// neutral is the same model in the risk-neutral world, at its own prices.
	neutral *Process
	// sensitive lists the instruments whose durations follow the short rate among the factors.
	sensitive []int
}

// New returns the model, with each option at the price of the formula or the one given for it.
func New(c Config) (*Process, error) { return reaching(c, 0) }

// reaching returns the model with at least so many forward rates.
func reaching(c Config, rates int) (*Process, error) {
	c.Tenor, c.RealWorld = cmp.Or(c.Tenor, 1), cmp.Or(c.RealWorld, ByForwards)
	if err := c.validate(); err != nil {
		return nil, err
	}
	c.Instruments = slices.Clone(c.Instruments)
	m := &Process{config: c, rates: max(rates, c.periods(c.Horizon)+1)}
	for _, in := range c.Instruments {
		m.rates = max(m.rates, in.reach(&c))
	}
	if m.rates > maxPeriods {
		return nil, fault.Setting("tenor", "the instruments need %d forward rates, and the limit is %d; choose a longer tenor", m.rates, maxPeriods)
	}
	m.dynamics = newDynamics(&c, m.rates)
	today, err := m.today()
	if err != nil {
		return nil, err
	}
	prices := make([]Price, len(c.Instruments))
	for i, in := range c.Instruments {
		m.claims = append(m.claims, in.claim(today))
		prices[i] = Price{Name: in.Name, Model: m.claims[i].value(today, 1), Strike: strikeOf(m.claims[i])}
	}
	m.start = today.state
	return m.pricedAt(prices), nil
}

// today returns the state of today's market, before any instrument has added to it.
func (m *Process) today() (*marketState, error) {
	c := &m.config
	state := make([]float64, m.rates+1)
	for k := range m.rates {
		state[k] = c.Curve.Forward(float64(k)*c.Tenor, float64(k+1)*c.Tenor, curve.Simple) + c.Displacement
	}
	if lowest := slices.Min(state[:m.rates]); lowest <= 0 {
		return nil, fault.Setting("displacement", "today's forward rates fall to %.3g%%, which a lognormal rate cannot; give a displacement well above %.3g%%",
			100*(lowest-c.Displacement), 100*(c.Displacement-lowest))
	}
	if c.Equity != nil {
		state[m.rates] = c.Equity.Start
	}
	s := m.newMarketState()
	s.enter(state, 0)
	return s, nil
}

// Layout implements [tree.Process]. The assets are the instruments, and the one
// factor is the simple rate for the next period.
func (m *Process) Layout() tree.Layout {
	assets := make([]tree.Asset, len(m.claims))
	for i, in := range m.config.Instruments {
		assets[i] = tree.Asset{Name: in.Name, Maturity: in.maturity()}
	}
	factors := []string{"short_rate"}
	for _, i := range m.sensitive {
		factors = append(factors, "duration:"+assets[i].Name)
	}
	return tree.Layout{Assets: assets, Factors: factors, StateSize: len(m.start)}
}

// Start implements [tree.Process].
func (m *Process) Start(root *tree.Node) {
	copy(root.State, m.start)
	s := m.newMarketState()
	s.enter(root.State, 0)
	s.describe(root)
}

// RiskNeutral implements [tree.Pricer]. Prices that were given are replaced by the model's.
func (m *Process) RiskNeutral() tree.Process { return m.neutral }

// Notes returns what a user should know before trusting the scenarios.
func (m *Process) Notes() []string {
	// With more volatility than this in a step, a 20-year bond is mispriced by over a basis point.
	const coarseStep = 0.35
	c := &m.config
	var notes []string
	quoted := slices.Max(c.Curve.Maturities())
	if needed := float64(m.rates-1) * c.Tenor; needed > quoted+gridTolerance {
		notes = append(notes, fmt.Sprintf("The curve ends at %.4g years and the model needs rates beyond %.4g, so the last forward rate is carried on.", quoted, needed))
	}
	if most := slices.Max(m.deviation); most > coarseStep {
		notes = append(notes, fmt.Sprintf("A rate moves by %.0f%% of itself in a typical period, which biases long bonds and lets rates explode; choose a shorter tenor, or a larger displacement with lower loadings.", 100*most))
	}
	for i, mark := range m.marks {
		if p := m.prices[i]; mark.jumps {
			notes = append(notes, fmt.Sprintf("%s costs %.6g, and the model values it at %.6g. The difference is gained or lost by the first date.", p.Name, p.Paid, p.Model))
		}
	}
	return notes
}
