package backtest

import (
	"cmp"
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/history"
)

// Table is the market of a table of prices or returns, forecast by bootstrap.
type Table struct {
	series  *series.Series
	returns bool
	// config lacks what comes from the rows.
	config history.Config
}

// NewTable takes a complete series of prices, or of returns, and the settings of its bootstrap.
func NewTable(s *series.Series, returns bool, config history.Config) (*Table, error) {
	config.Names, config.Period = s.Names(), cmp.Or(config.Period, s.Step())
	for _, c := range s.Columns {
		for row, price := range c.Values {
			if !returns && price <= 0 {
				return nil, fault.Place{File: c.File, Spot: "column " + c.Name}.Errorf(
					"the price at %s is %g; give prices above 0, or name the table as returns, or set zero_is_missing", label(s, row), price)
			}
		}
	}
	return &Table{s, returns, config}, nil
}

// Whole returns the bootstrap of all the rows.
func (t *Table) Whole() (tree.Process, error) {
	v, err := t.on(0, t.series.Len()-1)
	return v.process, err
}

func (t *Table) history() *series.Series { return t.series }
func (t *Table) step() float64           { return t.config.Period }

func (t *Table) assets() []tree.Asset {
	var assets []tree.Asset
	for _, name := range t.config.Names {
		if name != t.config.Index {
			assets = append(assets, tree.Asset{Name: name})
		}
	}
	return assets
}

func (t *Table) on(first, now int) (view, error) {
	config := t.config
	for row := first; row <= now; row++ {
		switch {
		case t.returns:
			config.Returns = append(config.Returns, t.series.Row(row))
		case row > first && t.series.Follows(row): // a change across a gap is not that of one period
			returns := make([]float64, len(config.Names))
			for k := range returns {
				returns[k] = t.growth(k, row-1, row) - 1
			}
			config.Returns = append(config.Returns, returns)
		}
	}
	if !t.returns {
		config.Prices = t.series.Row(now)
	}
	process, err := history.New(config)
	if err != nil {
		return view{}, err
	}
	return view{process: process, until: func(next int) (outcome, error) { return t.between(now, next) }}, nil
}

func (t *Table) between(now, next int) (outcome, error) {
	o := outcome{kept: map[string]float64{}, index: math.NaN(), cash: math.Pow(1+t.config.CashRate, float64(next-now)*t.step())}
	for row := now + 1; row <= next && t.returns; row++ {
		if !t.series.Follows(row) {
			return o, fault.Place{File: t.series.Columns[0].File}.Errorf("returns are missing just before %s, so the portfolio cannot be followed there; fill the gap, or give prices", label(t.series, row))
		}
	}
	for k, name := range t.config.Names {
		if o.kept[name] = t.growth(k, now, next); name == t.config.Index {
			o.index = o.kept[name]
		}
	}
	return o, nil
}

// growth returns what 1 in a column became from one row to a later one.
func (t *Table) growth(column, from, to int) float64 {
	values := t.series.Columns[column].Values
	if !t.returns {
		return values[to] / values[from]
	}
	growth := 1.0
	for _, r := range values[from+1 : to+1] {
		growth *= 1 + r
	}
	return growth
}
