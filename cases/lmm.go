package cases

import (
	"context"
	"fmt"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree/lmm"
)

const defaultPricingPaths = 100_000

// unpriced is a market model whose options still have the formula's prices.
// Simulating them takes time, and so waits until a tree is wanted.
type unpriced struct {
	*lmm.Process
	paths int
}

// priceOptions replaces a market model that is still unpriced with one whose prices are simulated.
func (c *Case) priceOptions(ctx context.Context) error {
	g := c.Generator
	u, ok := g.Process.(unpriced)
	if !ok {
		return nil
	}
	model, err := u.Simulate(ctx, lmm.Simulation{Paths: u.paths, Seed: g.Seed, Threads: g.Threads})
	if err == nil {
		g.Process = model
	}
	return err
}

func readLMM(v settings.Value, c *Case) {
	config := lmm.Config{
		Curve:        readCurve(v.Key("curve").Required()),
		Tenor:        v.Key("tenor").Time(1),
		Loadings:     readLoadings(v.Key("loadings").Required()),
		Displacement: v.Key("displacement").Rate(0),
		PriceOfRisk:  v.Key("price_of_risk").Ratio(0),
		RealWorld:    lmm.Method(v.Key("real_world").Choice("forwards", "forwards", "bonds", "level")),
		Equity:       readEquityIndex(v.Key("equity")),
	}
	if config.Tenor == 0 {
		v.Key("tenor").Errorf("found 0; give the length of a period, such as 6m")
	}
	for _, row := range v.Key("instruments").Required().Rows() {
		config.Instruments = append(config.Instruments, readInstrument(row))
	}
	paths := v.Key("pricing_paths").Int(defaultPricingPaths)
	if paths != 0 {
		v.Locate(lmm.Simulation{Paths: paths}.Validate())
	}
	dates := c.Generator.Dates
	if len(dates) == 0 || config.Curve == nil {
		return // that fault is reported, and the rest cannot be judged without them
	}
	config.Horizon = dates[len(dates)-1]
	model, err := lmm.New(config)
	v.Locate(err)
	switch {
	case err != nil:
	case paths == 0:
		c.Generator.Process = model
	default:
		c.Generator.Process = unpriced{model, paths}
	}
}

// readLoadings reads one volatility for all rates, a list of loadings for each
// time to reset, or a table with the columns reset, factor_1, factor_2 and so on.
func readLoadings(v settings.Value) []lmm.Loading {
	if v.IsNumber() {
		return []lmm.Loading{{Reset: 1, Factors: []float64{v.Rate(0)}}}
	}
	var loadings []lmm.Loading
	if v.IsMap() && !v.IsFile() {
		for _, e := range v.Entries() {
			loadings = append(loadings, lmm.Loading{Reset: e.Key.Time(1), Factors: readEach(e.Value.Required(), settings.Value.Rate)})
		}
		return loadings
	}
	for _, row := range v.Rows() {
		l := lmm.Loading{Reset: row.Key("reset").Required().Time(1)}
		for cell := row.Key("factor_1").Required(); cell.Exists(); cell = row.Key(fmt.Sprint("factor_", len(l.Factors)+1)) {
			l.Factors = append(l.Factors, cell.Rate(0))
		}
		loadings = append(loadings, l)
	}
	return loadings
}

func readEquityIndex(v settings.Value) *lmm.EquityIndex {
	if !v.Exists() {
		return nil
	}
	return &lmm.EquityIndex{
		Start:        v.Key("start").Number(100),
		Volatility:   v.Key("volatility").Required().Rate(0),
		PriceOfRisk:  v.Key("price_of_risk").Ratio(0),
		Correlations: readEach(v.Key("correlations"), settings.Value.Share),
	}
}

func readInstrument(row settings.Value) lmm.Instrument {
	in := lmm.Instrument{
		Name: row.Key("name").Required().Text(""),
		Kind: lmm.Kind(row.Key("kind").Required().Choice("",
			"bond", "rolled_bond", "equity", "call", "put", "hybrid_put", "payer_swaption", "receiver_swaption")),
		Expiry:    row.Key("expiry").Time(0),
		Term:      row.Key("term").Time(0),
		Frequency: readCouponFrequency(row.Key("frequency"), 0),
		Coupon:    readOptional(row.Key("coupon"), settings.Value.Rate),
		FullBelow: row.Key("full_below").Rate(0),
		NoneAbove: row.Key("none_above").Rate(0),
		Price:     readOptional(row.Key("price"), settings.Value.Number),
	}
	if in.Kind == lmm.HybridPut {
		row.Key("full_below").Required()
		row.Key("none_above").Required()
	}
	if in.Kind == lmm.Call || in.Kind == lmm.Put || in.Kind == lmm.HybridPut {
		in.Strike = readOptional(row.Key("strike"), settings.Value.Number)
	} else {
		in.Strike = readOptional(row.Key("strike"), settings.Value.Rate)
	}
	return in
}
