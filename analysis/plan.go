package analysis

import (
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
)

// Plan is the solution of an alm or tracking model, with its figures on the tree for which it was made.
type Plan struct {
	*portfolio.Plan
	Program *portfolio.Program
}

// Risk is one of a program's risks at one date, over the whole tree.
type Risk struct {
	Name             string
	Time, Confidence float64
	Unit             portfolio.Unit
	VaR, CVaR        float64
	// LossProbability is the chance of any loss at all.
	LossProbability float64
}

// Risks measures each of the program's risks at each of its dates.
func (p *Plan) Risks() []Risk {
	var figures []Risk
	for _, r := range p.Program.Risks {
		for _, stage := range r.Stages {
			losses := p.Losses(r, stage)
			valueAtRisk, cvar := losses.Tail(r.Confidence)
			figures = append(figures, Risk{
				Name: r.Name, Time: p.Program.Tree().Times()[stage], Confidence: r.Confidence, Unit: r.Unit,
				VaR: valueAtRisk.Value, CVaR: cvar.Value,
				LossProbability: max(1-losses.LowerPartialMoment(0, p.Program.Rounding(r.Unit)).Value, 0),
			})
		}
	}
	return figures
}

// FinalWealth returns the wealth in each scenario at the horizon.
func (p *Plan) FinalWealth() risk.Sample {
	t := p.Program.Tree()
	first, end := t.Stage(t.Horizon())
	return risk.Sample{Values: p.Wealth[first:end], Weights: t.Probabilities(t.Horizon())}
}

// Weights returns the shares of wealth after today's trades: in each asset, or for a swap its notional, and last in cash.
func (p *Plan) Weights() []float64 {
	var weights []float64
	wealth, sizes := p.Cash[0], p.Program.Tree().Sizes(0)
	for i, t := range p.Trades {
		weights, wealth = append(weights, t.After*sizes[i]), wealth+t.After*t.Price
	}
	weights = append(weights, p.Cash[0])
	for i := range weights {
		if wealth > 0 {
			weights[i] /= wealth
		}
	}
	return weights
}
