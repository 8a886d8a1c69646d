package backtest

import (
	"math"

	block "github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree/history"
)

// tableMarket is the market of a table of prices or returns, forecast by bootstrap.
type tableMarket struct{ *block.Setup }

func (t tableMarket) on(first, now int) (marketState, error) {
	config := history.Config{Names: t.History.Names(), Period: t.Step, Index: t.Index, Block: t.Block, CashRate: t.CashRate}
	config.Returns, config.Prices = t.History.Slice(first, now+1).StepReturns()
	process, err := history.New(config)
	return marketState{process: process, until: func(next int) (growth, error) { return t.between(now, next) }}, err
}

func (t tableMarket) between(now, next int) (growth, error) {
	g := growth{value: map[string]float64{}, index: math.NaN(), cash: math.Pow(1+t.CashRate, float64(next-now)*t.Step)}
	for row := now + 1; row <= next && t.History.HoldsReturns(); row++ {
		if !t.History.Follows(row) {
			return g, fault.Place{File: t.History.Columns[0].File}.Errorf("returns are missing just before %s, so the portfolio cannot be followed there; fill the gap, or give prices", t.History.Label(row))
		}
	}
	for _, c := range t.History.Columns {
		if g.value[c.Name] = c.Growth(now, next); c.Name == t.Index {
			g.index = g.value[c.Name]
		}
	}
	return g, nil
}
