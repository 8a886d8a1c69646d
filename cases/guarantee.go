package cases

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree"
)

// Guarantee is the guarantee block.
type Guarantee struct {
	guarantee.Settings
	// Strategies are those listed, with each grid written out.
	Strategies []guarantee.Strategy
	// Optimise is nil unless the case asks for the best mix of all the assets.
	Optimise *guarantee.Mix

	// entry holds the place in the case's list that each strategy comes from.
	entry []int
}

// Block implements [Model].
func (*Guarantee) Block() string { return "guarantee" }

func (m *Guarantee) check(t *tree.Tree) error {
	market, err := guarantee.NewMarket(t, m.Settings)
	if err != nil {
		return err
	}
	var faults fault.List
	failed := -1 // the strategies of a grid share their faults, so the first is enough
	for i, strategy := range m.Strategies {
		if _, err := market.Buy(strategy); err != nil && m.entry[i] != failed {
			failed = m.entry[i]
			faults.Add(below(fmt.Sprint("strategies.", failed), err))
		}
	}
	if m.Optimise != nil {
		_, err := market.Program(*m.Optimise)
		faults.Add(below("optimise", err))
	}
	return faults.Err()
}

// below puts the keys of some faults below another key.
func below(key string, err error) error {
	for _, e := range fault.Split(err) {
		if f, ok := e.(*fault.Error); ok {
			f.Key = strings.TrimSuffix(key+"."+f.Key, ".")
		}
	}
	return err
}

func readGuarantee(v settings.Value, c *Case) Model {
	const usualLimit = 0.03
	m := &Guarantee{Settings: guarantee.Settings{
		Contract: guarantee.Contract{
			Premium:        v.Key("premium").Required().Number(1),
			Costs:          v.Key("costs").Rate(0),
			Term:           v.Key("term").Required().Time(0),
			GuaranteedRate: v.Key("guaranteed_rate").Required().Rate(0),
			Participation:  v.Key("participation").Share(1),
		},
		ShortfallLimit: v.Key("shortfall_limit").Required().Rate(usualLimit),
		IdleProceeds:   readNames(v.Key("idle_proceeds")),
		Antithetic:     c.Generator != nil && c.Generator.Antithetic,
	}}
	m.Confidence = readConfidence(v.Key("confidence"), 1-m.ShortfallLimit)
	if m.ShortfallLimit == 0 && !v.Key("confidence").Exists() {
		m.Confidence = 1 - usualLimit
	}
	m.readStrategies(v.Key("strategies"))
	m.Optimise = readMix(v.Key("optimise"), c)
	if m.Optimise == nil && len(v.Key("strategies").Items()) == 0 {
		v.Errorf("there is nothing to choose from; list strategies, add optimise, or both")
	}
	return m
}

func (m *Guarantee) readStrategies(v settings.Value) {
	named := map[string]bool{}
	for entry, item := range v.Items() {
		grid := guarantee.Grid{
			Name:    item.Key("name").Text(""),
			Weights: readAxes(item.Key("weights").Required(), settings.Value.Share),
			Units:   readAxes(item.Key("units"), settings.Value.Number),
			Hedges:  readHedges(item.Key("hedges")),
		}
		strategies, err := grid.Strategies()
		item.Locate(err)
		for _, s := range strategies {
			// Unnamed grids may overlap: what has the same description is the same strategy.
			if !named[s.Name] {
				m.Strategies, m.entry, named[s.Name] = append(m.Strategies, s), append(m.entry, entry), true
			} else if grid.Name != "" {
				item.Key("name").Errorf("%q is used twice; give each strategy a name of its own", s.Name)
				break
			}
		}
	}
}

func readAxes(v settings.Value, read func(settings.Value, float64) float64) []guarantee.Axis {
	var axes []guarantee.Axis
	for _, e := range v.Entries() {
		axis := guarantee.Axis{Asset: e.Key.Text("")}
		if axis.Rest = e.Value.IsScalar() && strings.EqualFold(e.Value.Text(""), "rest"); !axis.Rest {
			axis.Values = readChoices(e.Value.Required(), read)
		}
		axes = append(axes, axis)
	}
	return axes
}

// readHedges reads "put: equity", or "put: {of: equity, ratio: [0, 1]}".
func readHedges(v settings.Value) []guarantee.Axis {
	var axes []guarantee.Axis
	for _, e := range v.Entries() {
		axis, of := guarantee.Axis{Asset: e.Key.Text(""), Values: []float64{1}}, e.Value
		if e.Value.IsMap() {
			of = e.Value.Key("of")
			if ratio := e.Value.Key("ratio"); ratio.Exists() {
				axis.Values = readChoices(ratio, settings.Value.Ratio)
			}
		}
		axis.Of = of.Required().Text("")
		axes = append(axes, axis)
	}
	return axes
}

// readChoices reads a number, a list of them, or {from:, to:, step:}.
func readChoices(v settings.Value, read func(settings.Value, float64) float64) []float64 {
	const mostSteps, rounding = 1000, 1e-9
	if !v.IsMap() {
		return readEach(v, read)
	}
	from, to, step := read(v.Key("from"), 0), read(v.Key("to").Required(), 1), read(v.Key("step").Required(), 1)
	steps := math.Round((to - from) / step)
	if !(steps >= 0 && steps <= mostSteps && math.Abs(from+steps*step-to) <= rounding*math.Abs(step)) {
		v.Errorf("steps of %g do not lead from %g to %g; give a step that divides the range into at most %d", step, from, to, mostSteps)
		return []float64{from}
	}
	values := slices.Repeat([]float64{from}, int(steps)+1)
	for i := range values {
		values[i] += float64(i) * step
	}
	return values
}

func readMix(v settings.Value, c *Case) *guarantee.Mix {
	if !v.Exists() {
		return nil
	}
	mix := &guarantee.Mix{CVaRLimit: v.Key("cvar_limit").Required().Number(0), Paths: v.Key("paths").Int(0)}
	if v.Key("paths").Exists() && (c.Generator == nil || c.Generator.Paths == 0) {
		v.Key("paths").Errorf("the scenarios are not independent paths, so a part of them is no fair sample; remove this")
	}
	for _, row := range v.Key("weight_limits").Rows() {
		mix.WeightLimits = append(mix.WeightLimits, guarantee.WeightLimit(readAssetLimit(row)))
	}
	return mix
}
