package guarantee

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
)

// Mix is the limits within which the best mix of all the assets is sought.
type Mix struct {
	// CVaRLimit is the highest CVaR of the guarantee less the final value, in
	// money. At 0 or below, the VaR is not above 0 either, so the probability
	// of a shortfall is at most 1 less the confidence.
	CVaRLimit    float64
	WeightLimits []WeightLimit
	// Paths, if above 0, keeps the program to that many of the first
	// scenarios, which must then be independent paths.
	Paths int
}

// WeightLimit is an [allocation.WeightLimit] on the part of the invested premium
// that an asset takes. One that names no asset applies to every asset but cash.
type WeightLimit allocation.WeightLimit

// Program is the linear program for the best mix:
//
//	maximise    the expected final value
//	subject to  the units, none negative, cost what is invested
//	            CVaR(guarantee - final value) <= limit
type Program struct {
	Problem *modeling.Problem
	// Scenarios is the number of scenarios in the program.
	Scenarios int

	units []modeling.Var
	limit modeling.Row
}

// Program builds the linear program.
func (m *Market) Program(mix Mix) (*Program, error) { return m.program(mix, false) }

// Safest builds the program that minimises the CVaR instead. Its optimum is the
// lowest limit that any mix can meet.
func (m *Market) Safest(mix Mix) (*Program, error) { return m.program(mix, true) }

func (m *Market) program(mix Mix, safest bool) (*Program, error) {
	least, most, err := m.unitBounds(mix)
	if err != nil {
		return nil, err
	}
	probability := m.probability
	if mix.Paths > 0 && mix.Paths < len(probability) {
		kept := probability[:mix.Paths]
		probability = floats.ScaleTo(make([]float64, len(kept)), 1/floats.Sum(kept), kept)
	}

	model := modeling.New("guarantee")
	model.SetTree(fan(probability))
	today := model.At(0)
	p := &Program{Scenarios: len(probability)}
	for asset, name := range m.names {
		p.units = append(p.units, today.For(name).Var("hold", modeling.Between(least[asset], most[asset])))
	}
	today.Constrain("budget", modeling.Dot(m.prices, p.units).Equals(m.settings.Invested()))
	if cvar := m.shortfallCVaR(model, p.units, probability); safest {
		model.Minimize(cvar)
	} else {
		p.limit = model.Constrain("cvar_limit", cvar.AtMost(mix.CVaRLimit))
		model.Maximize(m.expectedValue(p.units, probability))
	}
	if p.Problem, err = model.Compile(); err != nil {
		return nil, err
	}
	return p, nil
}

// unitBounds returns the least and the most units of each holding.
func (m *Market) unitBounds(mix Mix) (least, most []float64, err error) {
	var faults fault.List
	faults.Require(math.Abs(mix.CVaRLimit) <= math.MaxFloat64, "cvar_limit", "found %g; give an amount of money, such as 0", mix.CVaRLimit)
	faults.Require(mix.Paths >= 0, "paths", "found %d; give a number above 0", mix.Paths)
	least, most = m.weightBounds(&faults, mix.WeightLimits)
	for asset, price := range m.prices {
		faults.Require(least[asset] <= most[asset], "weight_limits", "they leave %s no weight that it may have; widen them", m.names[asset])
		if price > 0 {
			least[asset], most[asset] = least[asset]*m.settings.Invested()/price, most[asset]*m.settings.Invested()/price
		}
	}
	return least, most, faults.Err()
}

// weightBounds returns the least and the most weight of each holding. An asset with no price cannot be bought.
func (m *Market) weightBounds(faults *fault.List, limits []WeightLimit) (least, most []float64) {
	least, most = make([]float64, len(m.names)), make([]float64, len(m.names))
	for asset, price := range m.prices {
		if price > 0 {
			most[asset] = math.Inf(1)
		}
	}
	for i, w := range limits {
		key := item("weight_limits", i)
		if !faults.Require(0 <= w.Min && w.Min <= w.Max, key, "found %g to %g; give a min of 0 or more, and a max that is not below it", w.Min, w.Max) {
			continue
		}
		if w.Asset != "" {
			m.find(faults, key+".asset", w.Asset)
		}
		for asset, name := range m.names {
			if name == w.Asset || w.Asset == "" && name != Cash && m.prices[asset] > 0 {
				least[asset], most[asset] = max(least[asset], w.Min), min(most[asset], w.Max)
			}
		}
	}
	faults.Require(floats.Sum(least) <= 1+weightTolerance && floats.Sum(most) >= 1-weightTolerance, "weight_limits", "no weights within them sum to 100%%; widen them")
	return least, most
}

// fan returns the program's tree: today, and a child for each scenario.
func fan(probability []float64) ([]int32, []float64) {
	parent := make([]int32, 1+len(probability))
	parent[0] = -1
	return parent, append([]float64{1}, probability...)
}

func (m *Market) shortfallCVaR(model *modeling.Model, units []modeling.Var, probability []float64) *modeling.Expr {
	cvar, guarantee := model.CVaR("shortfall", m.settings.Confidence), m.settings.Guarantee()
	var loss modeling.Expr
	for scenario, p := range probability {
		loss.Reset().AddConstant(guarantee)
		for asset, held := range units {
			loss.Add(-m.final[asset][scenario], held)
		}
		cvar.Outcome(1+scenario, p, &loss)
	}
	return cvar.Expr()
}

func (m *Market) expectedValue(units []modeling.Var, probability []float64) *modeling.Expr {
	value := new(modeling.Expr)
	for asset, held := range units {
		value.Add(floats.Dot(probability, m.final[asset][:len(probability)]), held)
	}
	return value
}

// Units reads the units of each of [Market.Assets] from a solution.
func (p *Program) Units(x []float64) []float64 {
	units := make([]float64, len(p.units))
	for asset, held := range p.units {
		units[asset] = max(x[held], 0)
	}
	return units
}

// LimitPrice reads from the rows' duals how much expected final value is gained
// for each 1 by which the CVaR limit is eased. Where the duals are not unique it
// can overstate the gain, which package shadow finds from [Program.LimitEasing].
func (p *Program) LimitPrice(rowDual []float64) float64 { return rowDual[p.limit] }

// LimitEasing returns how the problem loosens as the CVaR limit is eased by 1.
func (p *Program) LimitEasing() modeling.Easing {
	return modeling.Easing{Rows: []modeling.Row{p.limit}, RowRates: []float64{1}}
}
