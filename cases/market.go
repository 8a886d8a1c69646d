package cases

import (
	"math"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree/market"
)

func readMarket(v settings.Value, c *Case) {
	config := market.Config{
		RepairCorrelation: v.Key("repair_correlation").Bool(false),
		CashRate:          v.Key("cash_rate").Rate(0),
		Forecasts:         readForecasts(v.Key("forecasts")),
		Crashes:           readCrashes(v.Key("crashes")),
	}
	for _, row := range v.Key("yields").Rows() {
		config.Yields = append(config.Yields, readYield(row))
	}
	for _, row := range v.Key("indices").Rows() {
		config.Indices = append(config.Indices, readStockIndex(row))
	}
	for _, item := range v.Key("bond_indices").Items() {
		config.BondIndices = append(config.BondIndices, market.BondIndex{
			Name: item.Key("name").Required().Text(""), Maturities: readTimes(item.Key("maturities")),
		})
	}
	config.Correlation = readCorrelation(v.Key("correlation"), config.Factors())
	model, err := market.New(config)
	if v.Locate(err); err == nil {
		c.Generator.Process, c.Generator.Stresses = model, model.Crashes()
	}
}

func readYield(v settings.Value) market.Yield {
	y := market.Yield{
		Name:          v.Key("name").Required().Text(""),
		Maturity:      v.Key("maturity").Required().Time(0),
		Start:         v.Key("start").Required().Rate(0),
		MeanReversion: v.Key("mean_reversion").Required().Number(1),
		Volatility:    v.Key("volatility").Required().Rate(0),
	}
	if drift := requireOneOf(v, "theta", "long_run"); drift == "long_run" {
		y.Theta = y.MeanReversion * v.Key(drift).Rate(0)
	} else {
		y.Theta = v.Key("theta").Rate(0)
	}
	return y
}

func readStockIndex(v settings.Value) market.Index {
	x := market.Index{
		Name:       v.Key("name").Required().Text(""),
		Start:      v.Key("start").Number(100),
		Volatility: v.Key("volatility").Required().Rate(0),
	}
	if drift := requireOneOf(v, "theta", "expected_return"); drift == "expected_return" {
		x.Theta = math.Log1p(v.Key(drift).Rate(0)) - x.Volatility*x.Volatility/2
	} else {
		x.Theta = v.Key("theta").Rate(0)
	}
	return x
}

func readCrashes(v settings.Value) (crashes []market.Crash) {
	for _, item := range v.Items() {
		crashes = append(crashes, market.Crash{
			Name: item.Key("name").Text(""), Probability: item.Key("probability").Required().Share(0), Moves: readForecasts(item.Key("moves")),
		})
	}
	return crashes
}

func readForecasts(v settings.Value) []market.Forecast {
	var forecasts []market.Forecast
	for _, row := range v.Rows() {
		f := market.Forecast{
			Factor: row.Key("factor").Required().Text(""),
			From:   row.Key("from").Time(0),
			To:     row.Key("to").Required().Time(0),
			Kind:   market.Kind(requireOneOf(row, "level", "change", "return", "log_return")),
		}
		if figure := row.Key(string(f.Kind)); f.Kind == market.Level {
			const standIn = 0.01            // for a level at fault: it suits a yield and an index
			f.Value = figure.Ratio(standIn) // an index's level is far above 1
		} else {
			f.Value = figure.Rate(0)
		}
		forecasts = append(forecasts, f)
	}
	return forecasts
}
