package allocation

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/internal/assets"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// sumTolerance allows for the rounding in a sum of weights or probabilities.
const sumTolerance = 1e-9

// Program holds settings that have been checked against their scenarios.
type Program struct {
	settings  Settings
	scenarios Scenarios
	// names are those of the tree's assets, and then cash.
	names []string
	// requirements has each limit at each of its dates.
	requirements []requirement
	// choices are the assets among which weights are optimised.
	choices []choice
}

// A requirement is a limit at one date.
type requirement struct {
	Limit
	number, stage int
	time          float64
}

// A choice is an asset that the optimiser may buy, with the bounds on its weight.
type choice struct {
	asset    int
	min, max float64
}

// New checks the settings against the scenarios.
func New(scenarios Scenarios, s Settings) (*Program, error) {
	p := &Program{settings: s, scenarios: scenarios}
	for _, a := range scenarios.Normal.Assets() {
		p.names = append(p.names, a.Name)
	}
	p.names = append(p.names, Cash)

	var faults fault.List
	requireReturn(&faults, "return", s.Return)
	faults.Require(s.Budget > 0 && !math.IsInf(s.Budget, 1), "budget", "found %g; give the money to invest, above 0", s.Budget)
	faults.Require(len(s.Portfolios) > 0 || s.Optimise != nil, "portfolios", "there is nothing to choose from; list portfolios, set optimise: true, or do both")
	if f, n := scenarios.Forecast, scenarios.Normal; f != nil {
		faults.Require(slices.Equal(f.Assets(), n.Assets()) && slices.Equal(f.Times(), n.Times()), "", "the two sets of scenarios differ in their assets or dates; make them from one market")
	}
	for i, portfolio := range s.Portfolios {
		key := fmt.Sprintf("portfolios.%d.", i)
		repeated := slices.ContainsFunc(s.Portfolios[:i], func(other Portfolio) bool { return other.Name == portfolio.Name })
		faults.Require(portfolio.Name != "" && !repeated, key+"name", "%q is empty or used twice; give each portfolio a name of its own", portfolio.Name)
		_, err := p.weights(key+"weights", portfolio)
		faults.Add(err)
	}
	for i, limit := range s.Limits {
		p.addLimit(&faults, i, limit)
	}
	if s.Optimise != nil {
		p.addChoices(&faults)
		p.checkMethod(&faults)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return p, nil
}

func requireReturn(faults *fault.List, key string, r Return) {
	faults.Require(r == Log || r == Compound || r.linear(), key, "found %q; use %s, %s, %s or %s", r, Log, Compound, Simple, Total)
}

// asset returns the index, among the names, of an asset that can be bought today.
func (p *Program) asset(key, name string) (int, error) {
	i := slices.Index(p.names, name)
	if i < 0 {
		return 0, assets.Unknown(key, name, p.names)
	}
	if i != p.cash() && p.scenarios.Normal.IsSwap(i) {
		return 0, assets.Swap(key, name)
	}
	if p.price(i) == 0 {
		return 0, fault.Setting(key, "%s has no price today, so it cannot be bought; leave it out", name)
	}
	return i, nil
}

func (p *Program) cash() int { return len(p.names) - 1 }

func (p *Program) price(asset int) float64 {
	if asset == p.cash() {
		return 1
	}
	return p.scenarios.Normal.Prices(0)[asset]
}

// weights returns a portfolio's weights in the order of the names, scaled to sum to 1.
func (p *Program) weights(key string, portfolio Portfolio) ([]float64, error) {
	var faults fault.List
	weights, total := make([]float64, len(p.names)), 0.0
	for _, name := range slices.Sorted(maps.Keys(portfolio.Weights)) {
		weight := portfolio.Weights[name]
		total += weight
		faults.Require(weight >= 0, key+"."+name, "found %g; give 0 or more, since nothing can be sold short", weight)
		i, err := p.asset(key+"."+name, name)
		faults.Add(err)
		weights[i] = weight
	}
	faults.Require(math.Abs(total-1) <= assets.WeightRounding, key, "they sum to %.4g%%; give shares that sum to 100%%, with any rest under %s", 100*total, Cash)
	floats.Scale(1/total, weights)
	return weights, faults.Err()
}

func (p *Program) addLimit(faults *fault.List, number int, l Limit) {
	key := fmt.Sprintf("limits.%d.", number)
	requireReturn(faults, key+"return", l.Return)
	faults.Require(p.scenarios.of(l.Scenarios) != nil, key+"scenarios", "there are no %s scenarios; use %s, or give the market generator forecasts", l.Scenarios, Normal)
	finite := func(x float64) bool { return math.Abs(x) < math.Inf(1) }
	faults.Require(finite(l.Below), key+"below", "found %g; give a return such as 4%%", l.Below)
	switch l.Measure {
	case ExpectedReturn:
		faults.Require(finite(l.Bound), key+"at_least", "found %g; give a return such as 2.5%%", l.Bound)
	case ShortfallProbability:
		faults.Require(l.Bound >= 0 && l.Bound < 1, key+"at_most", "found %g; give a probability below 100%%, such as 25%%", l.Bound)
	case StandardDeviation, MeanShortfall, Semivariance:
		faults.Require(l.Bound >= 0 && finite(l.Bound), key+"at_most", "found %g; this figure is never negative, so give 0 or more", l.Bound)
	case VaR, CVaR:
		faults.Require(finite(l.Bound), key+"at_most", "found %g; give a loss such as 10%%", l.Bound)
		faults.Require(l.Confidence > 0 && l.Confidence < 1, key+"confidence", "found %g; give a level between 0 and 1, such as 95%%", l.Confidence)
	default:
		faults.Add(fault.Setting(key+"measure", "found %q, which is not a measure; use one such as %s or %s", l.Measure, ExpectedReturn, CVaR))
	}
	t := p.scenarios.Normal
	applies := slices.Repeat([]bool{len(l.Dates) == 0}, t.Horizon()+1)
	for i, date := range l.Dates {
		stage, ok := t.StageAt(date)
		faults.Require(ok && stage > 0, fmt.Sprint(key, "dates.", i), "%s is not a future date of the scenarios; use one such as %s", units.FormatTime(date), units.FormatTime(t.Times()[max(stage, 1)]))
		applies[stage] = true
	}
	for stage := 1; stage <= t.Horizon(); stage++ {
		if applies[stage] {
			p.requirements = append(p.requirements, requirement{l, number, stage, t.Times()[stage]})
		}
	}
}

// objective is the figure that is maximised, in the form of a requirement.
func (p *Program) objective() requirement {
	t := p.scenarios.Normal
	return requirement{
		Limit: Limit{Figure: Figure{Measure: ExpectedReturn, Return: p.settings.Return}, Scenarios: Normal},
		stage: t.Horizon(), time: t.Times()[t.Horizon()],
	}
}

func (p *Program) addChoices(faults *fault.List) {
	o := p.settings.Optimise
	for asset := range p.cash() {
		if len(o.Assets) == 0 && p.price(asset) > 0 && !p.scenarios.Normal.IsSwap(asset) {
			p.choices = append(p.choices, choice{asset, 0, 1})
		}
	}
	for i, name := range o.Assets {
		key := fmt.Sprint("optimise.assets.", i)
		asset, err := p.asset(key, name)
		if faults.Add(err); err == nil && faults.Require(!slices.Contains(o.Assets[:i], name), key, "%s is listed twice; keep one", name) {
			p.choices = append(p.choices, choice{asset, 0, 1})
		}
	}
	for i, w := range o.WeightLimits {
		key, found := fmt.Sprintf("optimise.weight_limits.%d.", i), false
		faults.Require(w.Min >= 0 && w.Min <= 1, key+"min", "found %g; give a share from 0 to 100%%", w.Min)
		faults.Require(w.Max >= w.Min, key+"max", "found %g; give a share that is at least the min", w.Max)
		for k, c := range p.choices {
			if w.Asset == "" || w.Asset == p.names[c.asset] {
				p.choices[k].min, p.choices[k].max, found = max(c.min, w.Min), min(c.max, w.Max), true
			}
		}
		faults.Require(found, key+"asset", "%q is not among the assets to optimise; name one that is, or write each", w.Asset)
	}
	var least, most float64
	for _, c := range p.choices {
		faults.Require(c.min <= c.max, "optimise.weight_limits", "they leave %s no weight that it may have; widen them", p.names[c.asset])
		least, most = least+c.min, most+c.max
	}
	if faults.Require(len(p.choices) > 0, "optimise.assets", "there is nothing to buy; list assets that have a price today") {
		faults.Require(least <= 1+sumTolerance && most >= 1-sumTolerance, "optimise.weight_limits",
			"they allow from %.4g%% to %.4g%% in all; widen them to allow 100%%, or add %s to the assets", 100*least, 100*most, Cash)
	}
}

func (p *Program) checkMethod(faults *fault.List) {
	o, objective := p.settings.Optimise, p.objective()
	faults.Require(o.Safety >= 0 && o.Safety <= 10, "optimise.safety", "found %g; give 0 to 10 standard errors, such as 2", o.Safety)
	faults.Require(o.Safety == 0 || p.scenarios.Paths > 0, "optimise.safety", "only paths have standard errors; remove it, or give scenarios.paths")
	faults.Require(objective.Return.concave(objective.time), "return", "a compound return over less than a year rewards risk, and cannot be optimised; use %s, %s or %s", Log, Simple, Total)
	faults.Require(o.Method == "" || o.Method == Exact || o.Method == Cuts, "optimise.method", "found %q; use %s or %s", o.Method, Exact, Cuts)
	if o.Method != Exact {
		return
	}
	const remedy = "is not linear in the weights, as method: exact needs; use return: simple or total, or method: cuts"
	faults.Require(objective.Return.linear(), "return", "the expected %s return %s", objective.Return, remedy)
	for i, l := range p.settings.Limits {
		key := fmt.Sprint("limits.", i)
		if faults.Require(l.Measure != StandardDeviation && l.Measure != Semivariance, key, "method: exact cannot limit a %s; use method: cuts", l.Measure) {
			faults.Require(l.exact(), key, "the %s of a %s return %s", l.Measure, l.Return, remedy)
		}
	}
}
