package cases

import (
	"context"
	"fmt"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/market"
)

// Allocation is the allocation block.
type Allocation struct {
	allocation.Settings
	generator *tree.Generator
}

// Block implements [Model].
func (*Allocation) Block() string { return "allocation" }

// WithGenerator returns a copy of the block whose scenarios come from g, in place of the case's generator.
func (m *Allocation) WithGenerator(g *tree.Generator) *Allocation {
	return &Allocation{Settings: m.Settings, generator: g}
}

// Scenarios returns the sets of scenarios, given the case's tree. If that is
// conditional on forecasts, the normal set is generated from the same seed.
func (m *Allocation) Scenarios(ctx context.Context, t *tree.Tree) (sets allocation.Scenarios, err error) {
	sets = m.sets(t)
	if sets.Forecast != nil {
		normal := *m.generator
		normal.Process = m.withoutForecasts()
		sets.Normal, err = normal.Generate(ctx)
	}
	return sets, err
}

// sets lets one tree stand for every set that the case has.
func (m *Allocation) sets(t *tree.Tree) allocation.Scenarios {
	sets := allocation.Scenarios{Normal: t}
	if g := m.generator; g != nil {
		sets.Paths, sets.Antithetic = g.Paths, g.Antithetic
	}
	if m.withoutForecasts() != nil {
		sets.Forecast = t
	}
	return sets
}

// withoutForecasts returns nil if the scenarios have none.
func (m *Allocation) withoutForecasts() tree.Process {
	if m.generator == nil {
		return nil
	}
	var free tree.Process
	switch model := m.generator.Process.(type) {
	case *market.Process:
		free = model.Unconditional()
	case *credit.Process:
		free = model.Unconditional()
	}
	if free == nil || free == m.generator.Process {
		return nil
	}
	return free
}

func (m *Allocation) check(t *tree.Tree) error {
	_, err := allocation.New(m.sets(t), m.Settings)
	return err
}

func readAllocation(v settings.Value, c *Case) Model {
	m := &Allocation{generator: c.Generator, Settings: allocation.Settings{
		Return:   readReturn(v.Key("return").Required(), allocation.Simple),
		Budget:   v.Key("budget").Number(100),
		Optimise: readOptimise(v.Key("optimise")),
	}}
	for i, item := range v.Key("portfolios").Items() {
		m.Portfolios = append(m.Portfolios, allocation.Portfolio{
			Name:     item.Key("name").Text(fmt.Sprint("Portfolio ", i+1)),
			Weights:  readByName(item.Key("weights").Required(), settings.Value.Share),
			FixedMix: item.Key("strategy").Choice("buy_and_hold", "buy_and_hold", "fixed_mix") == "fixed_mix",
		})
	}
	for _, row := range v.Key("limits").Rows() {
		m.Limits = append(m.Limits, readReturnLimit(row, m.Return))
	}
	return m
}

func readReturn(v settings.Value, fallback allocation.Return) allocation.Return {
	return allocation.Return(v.Choice(string(fallback), "log", "compound", "simple", "total"))
}

func readReturnLimit(v settings.Value, definition allocation.Return) allocation.Limit {
	measure := v.Key("measure").Required().Choice("",
		"expected_return", "standard_deviation", "shortfall_probability", "mean_shortfall", "semivariance", "var", "cvar")
	l := allocation.Limit{
		Figure:    allocation.Figure{Measure: allocation.Measure(measure), Return: readReturn(v.Key("return"), definition)},
		Scenarios: allocation.Set(v.Key("scenarios").Choice("normal", "normal", "forecast")),
		Dates:     readTimes(v.Key("dates")),
	}
	// A figure that belongs to another measure is refused, since it would have no effect.
	figure := func(key string, applies bool, read func(settings.Value, float64) float64) float64 {
		if applies {
			return read(v.Key(key).Required(), 0)
		}
		if v.Key(key).Exists() && measure != "" {
			v.Key(key).Errorf("it does not apply to %s; remove it, or change the measure", measure)
		}
		return 0
	}
	floor := l.Measure == allocation.ExpectedReturn
	l.Bound = figure("at_least", floor, settings.Value.Rate) + figure("at_most", !floor && measure != "", settings.Value.Rate)
	l.Below = figure("below", l.Measure == allocation.ShortfallProbability || l.Measure == allocation.MeanShortfall || l.Measure == allocation.Semivariance, settings.Value.Rate)
	l.Confidence = figure("confidence", l.Measure == allocation.VaR || l.Measure == allocation.CVaR, readConfidence)
	return l
}

// readOptimise reads true, false, or a block of settings.
func readOptimise(v settings.Value) *allocation.Optimise {
	if !v.IsMap() {
		if v.Bool(false) {
			return new(allocation.Optimise)
		}
		return nil
	}
	o := &allocation.Optimise{Assets: readNames(v.Key("assets")), Safety: v.Key("safety").Number(0)}
	if method := v.Key("method").Choice("auto", "auto", "exact", "cuts"); method != "auto" {
		o.Method = allocation.Method(method)
	}
	for _, row := range v.Key("weight_limits").Rows() {
		o.WeightLimits = append(o.WeightLimits, readAssetLimit(row))
	}
	return o
}

// readAssetLimit reads a limit on the weight of one asset, or of each.
func readAssetLimit(v settings.Value) allocation.WeightLimit {
	w := allocation.WeightLimit{Asset: readNameOrEach(v.Key("asset").Required())}
	w.Min, w.Max = readWeightRange(v, 1)
	return w
}
