package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/tree"
)

// chartBars is the most bars that a chart of holdings has room for.
const chartBars = 12

// share is the value held in one group of assets.
type share struct {
	name  string
	value float64
}

// shares returns the value held in each group, in the order in which the assets have them.
func (v *View) shares(groupOf func(tree.Asset) string) []share {
	var shares []share
	places := map[string]int{}
	for i, a := range v.tree.Assets() {
		name := cmp.Or(groupOf(a), "None")
		k, seen := places[name]
		if !seen {
			k, shares = len(shares), append(shares, share{name: name})
			places[name] = k
		}
		shares[k].value += v.Trades[i].After * v.Trades[i].Price
	}
	return shares
}

func (v *View) allocationTable(by string, shares []share) *document.Table {
	table := document.NewTable("Allocation by "+by, document.Col(wording.Capitalised(by), document.General), document.Total("Value", document.Money), document.Total("Weight", document.Percent))
	for _, s := range append(shares, share{"Cash", v.Cash[0]}) {
		table.Add(document.Str(s.name), document.Num(s.value), document.Num(s.value/v.wealthToday()))
	}
	return table
}

// largest keeps the groups that are held, the largest first, and joins those for which a chart has no room.
func largest(shares []share) []share {
	shares = slices.DeleteFunc(shares, func(s share) bool { return s.value == 0 })
	order.Descending(shares, func(s share) float64 { return s.value })
	if len(shares) <= chartBars {
		return shares
	}
	rest := share{name: wording.Plural(len(shares)-chartBars+1, "other")}
	for _, s := range shares[chartBars-1:] {
		rest.value += s.value
	}
	return append(shares[:chartBars-1], rest)
}

func (v *View) allocationByAsset() *document.Table {
	if v.byAsset == nil {
		v.byAsset = v.allocationTable("asset", largest(v.shares(func(a tree.Asset) string { return a.Name })))
	}
	return v.byAsset
}

func allocationChart(table *document.Table) document.Chart {
	return document.Chart{Kind: document.Bars, Title: table.Title, XLabel: table.Columns[0].Header, YLabel: "Share of wealth", Table: table, Series: document.Main.Of(2)}
}

// allocationBlocks shows the allocation by each attribute that the assets have.
func (v *View) allocationBlocks() []document.Block {
	tables := []*document.Table{v.allocationByAsset()}
	has := func(attribute func(tree.Asset) bool) bool { return slices.ContainsFunc(v.tree.Assets(), attribute) }
	if has(func(a tree.Asset) bool { return a.Rating != "" }) {
		tables = append(tables, v.allocationTable("rating", v.shares(func(a tree.Asset) string { return a.Rating })))
	}
	if has(func(a tree.Asset) bool { return a.Maturity > 0 }) {
		shares := v.shares(maturityBand)
		order.Descending(shares, func(s share) float64 {
			return -float64(slices.IndexFunc(maturityBands, func(b band) bool { return b.name == s.name }))
		})
		tables = append(tables, v.allocationTable("maturity", shares))
	}
	if has(func(a tree.Asset) bool { return a.Sector != "" }) {
		tables = append(tables, v.allocationTable("sector", largest(v.shares(func(a tree.Asset) string { return a.Sector }))))
	}
	if swaps := v.swapsTable(); len(swaps.Rows) > 0 {
		tables = append(tables, swaps)
	}
	var charts, blocks []document.Block
	for _, table := range tables {
		charts, blocks = append(charts, allocationChart(table)), append(blocks, table)
	}
	return append(charts, blocks...)
}

// swapsTable has the notionals of the swaps that are held, since their values say nothing of their size.
func (v *View) swapsTable() *document.Table {
	table := document.NewTable("Swaps by notional", document.Col("Swap", document.General), document.Total("Notional", document.Money), document.Total("Share of wealth", document.Percent))
	var notionals []share
	for i, size := range v.tree.Sizes(0) {
		if v.tree.IsSwap(i) {
			notionals = append(notionals, share{v.tree.Assets()[i].Name, v.Trades[i].After * size})
		}
	}
	for _, s := range largest(notionals) {
		table.Add(document.Str(s.name), document.Num(s.value), document.Num(s.value/v.wealthToday()))
	}
	return table
}

// band is a range of maturities, up to and including some years.
type band struct {
	name string
	upTo float64
}

var maturityBands = []band{
	{"No maturity", 0}, {"Up to 1 year", 1}, {"1 to 3 years", 3}, {"3 to 5 years", 5},
	{"5 to 7 years", 7}, {"7 to 10 years", 10}, {"Over 10 years", math.Inf(1)},
}

func maturityBand(a tree.Asset) string {
	return maturityBands[slices.IndexFunc(maturityBands, func(b band) bool { return !(a.Maturity > b.upTo) })].name
}
