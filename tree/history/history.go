// Package history makes scenarios from a table of past returns, with no model.
//
// It is the circular block bootstrap of Politis and Romano: a step of the tree
// strings together runs of consecutive rows, each from a random start. All the
// assets take the same rows, so their dependence and their tails are kept, and
// within a run so is their dependence over time.
package history

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// startPrice is today's price of an asset for which only returns are known.
const startPrice = 100

// Config describes a history.
type Config struct {
	// Names has one for each column of Returns.
	Names []string
	// Returns has a row of simple total returns for each period, oldest first.
	Returns [][]float64
	// Period is the years from one row to the next.
	Period float64
	// Prices are today's. Nil makes them all 100.
	Prices []float64
	// Index, if set, names the column that is no asset but the tree's factor "index".
	Index string
	// Block is the rows in a run. 0 means the cube root of their number.
	Block int
	// CashRate is what cash earns in a year.
	CashRate float64
}

// Process is a history ready to be sampled by a [tree.Generator].
type Process struct {
	layout tree.Layout
	// growth and prices have the assets first, and then any index.
	growth   [][]float64
	prices   []float64
	period   float64
	block    int
	cashRate float64
}

// New checks a history and prepares it.
func New(c Config) (*Process, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	p := &Process{period: c.Period, cashRate: c.CashRate, block: cmp.Or(c.Block, int(math.Round(math.Cbrt(float64(len(c.Returns))))))}
	var order []int
	for k, name := range c.Names {
		if name != c.Index {
			order, p.layout.Assets = append(order, k), append(p.layout.Assets, tree.Asset{Name: name})
		}
	}
	if c.Index != "" {
		order, p.layout.Factors, p.layout.StateSize = append(order, slices.Index(c.Names, c.Index)), []string{"index"}, 1
	}
	if c.Prices == nil {
		c.Prices = slices.Repeat([]float64{startPrice}, len(c.Names))
	}
	p.prices = pick(c.Prices, order, 0)
	for _, row := range c.Returns {
		p.growth = append(p.growth, pick(row, order, 1))
	}
	return p, nil
}

// pick returns some of the values, each plus a constant.
func pick(values []float64, order []int, plus float64) []float64 {
	picked := make([]float64, len(order))
	for i, k := range order {
		picked[i] = values[k] + plus
	}
	return picked
}

func (c Config) validate() error {
	var faults fault.List
	rows := len(c.Returns)
	faults.Require(rows >= 2, "", "the history has %d returns; give at least 2, and many more to trust the result", rows)
	faults.Require(c.Period > 0, "period", "the time from one row to the next is not known; give it, such as 1w")
	faults.Require(c.Block >= 0 && c.Block <= max(rows, 2), "block", "found %d; give 1 to %d rows", c.Block, rows)
	faults.Require(c.CashRate > -1, "cash_rate", "found %g; give a yearly rate, such as 2%%", c.CashRate)
	faults.Require(c.Index == "" || slices.Contains(c.Names, c.Index), "index", "the history has no column %q; name one of its columns", c.Index)
	faults.Require(slices.ContainsFunc(c.Names, func(name string) bool { return name != c.Index }), "", "the history has no asset; give it a column beside the index")
	faults.Require(c.Prices == nil || len(c.Prices) == len(c.Names) && !slices.ContainsFunc(c.Prices, func(p float64) bool { return !(p > 0) }),
		"", "today's prices are not all above 0; give one for each column")
	for i, row := range c.Returns {
		if !faults.Require(len(row) == len(c.Names), "", "row %d has %d returns for %d columns; give one for each", i+1, len(row), len(c.Names)) {
			break
		}
		if k := slices.IndexFunc(row, func(r float64) bool { return !(r > -1) || math.IsInf(r, 1) }); k >= 0 {
			faults.Add(fault.Errorf("return %d of %s is %g; give simple returns above -100%%, as fractions or with a percent sign", i+1, c.Names[k], row[k]))
			break
		}
	}
	return faults.Err()
}

// Layout implements [tree.Process].
func (p *Process) Layout() tree.Layout { return p.layout }

// Start implements [tree.Process].
func (p *Process) Start(root *tree.Node) {
	assets := copy(root.Price, p.prices)
	copy(root.State, p.prices[assets:])
	copy(root.Factor, root.State)
}
