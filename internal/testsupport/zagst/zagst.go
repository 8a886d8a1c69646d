// Package zagst holds the published inputs of Zagst (2002), "Using Scenario
// Analysis for Risk Management", for the tests that reproduce his figures.
package zagst

import (
	"fmt"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/market"
)

// table1 has theta in percent, the reversion, and sigma in percent.
var table1 = [12][3]float64{
	{1.4251, 0.3956, 0.7470}, {1.6836, 0.4181, 0.8624}, {1.7611, 0.4064, 0.8511}, {1.8363, 0.4007, 0.8202},
	{1.8039, 0.3783, 0.7878}, {1.7250, 0.3510, 0.7502}, {1.6270, 0.3238, 0.7110}, {1.5239, 0.2989, 0.6697},
	{1.4358, 0.2787, 0.6375}, {1.3831, 0.2662, 0.6160}, {18.5223, 0, 17.1986}, {11.4838, 0, 16.6912},
}

// alpha is the factor of the correlation matrix, in percent.
var alpha = [][]float64{
	{100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0},
	{92, 38, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0},
	{86, 47, 19, 0, 0, 0, 0, 0, 0, 0, 0, 0},
	{81, 51, 25, 15, 0, 0, 0, 0, 0, 0, 0, 0},
	{77, 53, 27, 21, 12, 0, 0, 0, 0, 0, 0, 0},
	{73, 53, 32, 25, 11, 12, 0, 0, 0, 0, 0, 0},
	{68, 53, 37, 27, 13, 15, 11, 0, 0, 0, 0, 0},
	{65, 51, 38, 32, 13, 17, 13, 11, 0, 0, 0, 0},
	{61, 52, 40, 31, 15, 19, 15, 13, 11, 0, 0, 0},
	{59, 52, 39, 31, 16, 20, 15, 15, 11, 8, 0, 0},
	{-18, -7, -19, -14, -13, 1, -10, 15, -12, -5, 92, 0},
	{-18, -5, -18, -8, -19, 2, -2, 8, -14, -7, 67, 64},
}

// Market returns the paper's market, with its forecast. The paper gives no
// starting yields; 5% fits its tables.
func Market() market.Config {
	c := market.Config{
		Correlation: correlation.FromLoadings(alpha),
		Forecasts:   []market.Forecast{{Factor: "euro_stoxx_50", Kind: market.LogReturn, From: 1, To: 2, Value: -0.2}},
	}
	for i, row := range table1[:10] {
		c.Yields = append(c.Yields, market.Yield{
			Name: fmt.Sprintf("pex_%dy", i+1), Maturity: float64(i + 1), Start: 0.05, Theta: row[0] / 100, MeanReversion: row[1], Volatility: row[2] / 100,
		})
	}
	for i, name := range []string{"euro_stoxx_50", "msci_world_ex_emu"} {
		c.Indices = append(c.Indices, market.Index{Name: name, Start: 100, Theta: table1[10+i][0] / 100, Volatility: table1[10+i][2] / 100})
	}
	return c
}
