// Package tracking is the CVaR index-tracking model of Jobst, Mitra and Zenios.
// The index I starts at the portfolio's initial wealth, and the loss is (I - W) / I.
package tracking

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// Settings describe a tracking model.
type Settings struct {
	portfolio.Settings
	// IndexWeights are the shares, by asset name, of an index that is bought
	// today and held, with its cash flows kept at the cash rate. Without them,
	// the index follows the tree's factor "index".
	IndexWeights map[string]float64
	// Dates are those at which the loss is measured; with none, the horizon.
	Dates      []float64
	Confidence float64
	// CVaRLimit is a fraction of the index, or +Inf for no limit.
	CVaRLimit float64
	Objective Objective
}

// Objective is what the model optimises at the horizon.
type Objective string

// The objectives: the greatest expected wealth (also the zero value's meaning),
// the least CVaR of the loss, and the least mean absolute loss.
const (
	MaxWealth Objective = "max_wealth"
	MinCVaR   Objective = "min_cvar"
	MinMAD    Objective = "min_mad"
)

// New returns the model's program on a tree.
func New(t *tree.Tree, s Settings) (*portfolio.Program, error) {
	p, err := portfolio.New("tracking", t, s.Settings)
	var faults fault.List
	faults.Add(err)
	index, err := indexValues(p, s.IndexWeights)
	faults.Add(err)
	stages, err := p.Stages("dates", s.Dates)
	faults.Add(err)

	initial := p.InitialWealth()
	shortfall := portfolio.Risk{
		Name: "tracking", Key: "cvar_limit", Unit: portfolio.Fraction,
		Stages: stages, Confidence: s.Confidence, Limit: s.CVaRLimit, Relative: true,
		Loss: func(node int) portfolio.Loss { return portfolio.Shortfall(initial*index[node], 0) },
	}
	faults.Add(p.AddRisk(shortfall))
	p.Level = shortfall.Lead("wealth over the index")
	faults.Require(s.Contributions == nil, "contributions", "an index is not tracked with a sponsor's money; remove them")
	faults.Add(chooseObjective(p, s.Objective, shortfall))
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return p, nil
}

func chooseObjective(p *portfolio.Program, objective Objective, shortfall portfolio.Risk) error {
	switch objective {
	case MinCVaR:
		p.Objective = portfolio.LeastCVaR(shortfall)
	case MinMAD:
		p.Objective = portfolio.LeastDeviation(shortfall)
	case MaxWealth, "":
		if math.IsInf(shortfall.Limit, 1) {
			p.Warnings = append(p.Warnings, "There is no cvar_limit, so nothing ties the portfolio to the index.")
		}
	default:
		return fault.Setting("objective", "found %q; use %s, %s or %s", objective, MaxWealth, MinCVaR, MinMAD)
	}
	return nil
}
