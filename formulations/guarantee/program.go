package guarantee

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/fault"
	"github.com/recourse-alm/recourse/modeling"
)

// Mix is the limits within which the best mix of all the assets is sought.
type Mix struct {
	// CVaRLimit is the highest CVaR of the guarantee less the final value, in
	// money. At 0 or below, the VaR is not above 0 either, so the probability
	// of a shortfall is at most 1 less the confidence.
	CVaRLimit float64
	// MaxWeights caps the part of the invested premium that an asset may take.
	MaxWeights []Amount
	// Scenarios, if above 0, keeps the program to that many of the first
	// scenarios, which must then be independent paths.
	Scenarios int
}

// Program is the linear program for the best mix:
//
//	maximise    the expected final value
//	subject to  the units, none negative, cost what is invested
//	            CVaR(guarantee - final value) <= limit
type Program struct {
	Problem *modeling.Problem
	// Scenarios is the number that it rests on.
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
	most, err := m.mostUnits(mix)
	if err != nil {
		return nil, err
	}
	probability := m.probability
	if mix.Scenarios > 0 && mix.Scenarios < len(probability) {
		kept := probability[:mix.Scenarios]
		probability = floats.ScaleTo(make([]float64, len(kept)), 1/floats.Sum(kept), kept)
	}

	model := modeling.New("guarantee")
	model.SetTree(fan(probability))
	today := model.At(0)
	p := &Program{Scenarios: len(probability)}
	for asset, name := range m.names {
		p.units = append(p.units, today.For(name).Var("hold", modeling.Between(0, most[asset])))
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

// mostUnits returns the upper bound of each holding.
func (m *Market) mostUnits(mix Mix) ([]float64, error) {
	var faults fault.List
	faults.Require(math.Abs(mix.CVaRLimit) <= math.MaxFloat64, "cvar_limit", "found %g; give an amount of money, such as 0", mix.CVaRLimit)
	faults.Require(mix.Scenarios >= 0, "paths", "found %d; give a number above 0", mix.Scenarios)
	most := make([]float64, len(m.names))
	for asset, price := range m.prices {
		if price > 0 { // what has no price cannot be bought
			most[asset] = math.Inf(1)
		}
	}
	for _, w := range mix.MaxWeights {
		if asset, ok := m.findToBuy(&faults, "max_weights."+w.Asset, w); ok && m.prices[asset] > 0 {
			most[asset] = w.Value * m.settings.Invested() / m.prices[asset]
		}
	}
	return most, faults.Err()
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
// for each 1 by which the CVaR limit is eased.
func (p *Program) LimitPrice(rowDual []float64) float64 { return rowDual[p.limit] }
