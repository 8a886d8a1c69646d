package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/tree"
)

// chartBars is the most bars that a chart of holdings has room for.
const chartBars = 12

func sortByDescending[T any](items []T, key func(T) float64) {
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(key(b), key(a)) })
}

// share is the value held in one group of assets.
type share struct {
	name  string
	value float64
}

// shares returns the value held in each group, in the order in which the assets have them.
func (v *planView) shares(groupOf func(tree.Asset) string) []share {
	var shares []share
	for i, a := range v.tree.Assets() {
		name := cmp.Or(groupOf(a), "None")
		k := slices.IndexFunc(shares, func(s share) bool { return s.name == name })
		if k < 0 {
			k, shares = len(shares), append(shares, share{name: name})
		}
		shares[k].value += v.Trades[i].After * v.Trades[i].Price
	}
	return shares
}

func (v *planView) allocationTable(by string, shares []share) *report.Table {
	table := report.NewTable("Allocation by "+by, report.Col(capitalised(by), report.General), report.Total("Value", report.Money), report.Total("Weight", report.Percent))
	for _, s := range append(shares, share{"Cash", v.Cash[0]}) {
		table.Add(report.Str(s.name), report.Num(s.value), report.Num(s.value/v.wealthToday()))
	}
	return table
}

// largest keeps the groups that are held, the largest first, and joins those for which a chart has no room.
func largest(shares []share) []share {
	shares = slices.DeleteFunc(shares, func(s share) bool { return s.value == 0 })
	sortByDescending(shares, func(s share) float64 { return s.value })
	if len(shares) <= chartBars {
		return shares
	}
	rest := share{name: plural(len(shares)-chartBars+1, "other")}
	for _, s := range shares[chartBars-1:] {
		rest.value += s.value
	}
	return append(shares[:chartBars-1], rest)
}

func (v *planView) allocationByAsset() *report.Table {
	if v.byAsset == nil {
		v.byAsset = v.allocationTable("asset", largest(v.shares(func(a tree.Asset) string { return a.Name })))
	}
	return v.byAsset
}

func allocationChart(table *report.Table) report.Chart {
	return report.Chart{Kind: report.Bars, Title: table.Title, XLabel: table.Columns[0].Header, YLabel: "Share of wealth", Table: table, Series: report.Main.Of(2)}
}

// allocationBlocks shows the allocation by each attribute that the assets have.
func (v *planView) allocationBlocks() []report.Block {
	tables := []*report.Table{v.allocationByAsset()}
	has := func(attribute func(tree.Asset) bool) bool { return slices.ContainsFunc(v.tree.Assets(), attribute) }
	if has(func(a tree.Asset) bool { return a.Rating != "" }) {
		tables = append(tables, v.allocationTable("rating", v.shares(func(a tree.Asset) string { return a.Rating })))
	}
	if has(func(a tree.Asset) bool { return a.Maturity > 0 }) {
		shares := v.shares(maturityBand)
		sortByDescending(shares, func(s share) float64 {
			return -float64(slices.IndexFunc(maturityBands, func(b band) bool { return b.name == s.name }))
		})
		tables = append(tables, v.allocationTable("maturity", shares))
	}
	if has(func(a tree.Asset) bool { return a.Sector != "" }) {
		tables = append(tables, v.allocationTable("sector", largest(v.shares(func(a tree.Asset) string { return a.Sector }))))
	}
	var charts, blocks []report.Block
	for _, table := range tables {
		charts, blocks = append(charts, allocationChart(table)), append(blocks, table)
	}
	return append(charts, blocks...)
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
