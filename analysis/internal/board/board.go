// Package board works out what a board asks of a funded plan, whether that is a plan on a tree or a policy.
package board

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/tree"
)

// OfPlan sets the present portfolio beside a plan, on the plan's own tree. It returns nil for a case with neither valued liabilities nor stresses.
func OfPlan(c *cases.Case, plan *analysis.Plan) *analysis.Funding {
	model, ok := c.Model.(*cases.ALM)
	if !ok {
		return nil
	}
	program := plan.Program
	t, value := program.Tree(), liabilityValue(program)
	if value == nil && len(model.Stresses) == 0 {
		return nil
	}
	f := &analysis.Funding{Assets: plan.Wealth[0], Floor: 1, Scenarios: t.Scenarios(), Rebalanced: len(program.RebalanceStages()) > 0}
	if model.Funding != nil {
		f.Floor = model.Funding.Floor
	}
	m := program.Mandate()
	f.Proposed = newPosition(t, plan.Cash[0], plan.Holdings(0))
	held := []holder{{f.Proposed, plan.Holdings(0)}}
	if program.InitialWealth() > 0 {
		f.Present = newPosition(t, f.Assets-floats.Dot(t.Prices(0), m.Holdings), m.Holdings)
		held = append(held, holder{f.Present, m.Holdings})
	}
	if value != nil {
		f.Liabilities = value(0)
		follow(f.Proposed, t, plan.Wealth, value, f.Floor)
		if f.Present != nil {
			follow(f.Present, t, carryOn(program, plan.Plan).Wealth, value, f.Floor)
		}
		addContributions(f, plan)
	}
	addSensitivities(f, c, held)
	addStresses(f, c, t, model.Stresses, held)
	return f
}

// OfPolicy is [OfPlan] for a rule, which is followed along fresh paths of the case's generator, or else along all of its file's.
func OfPolicy(ctx context.Context, j *job.Job, p *analysis.Policy) (*analysis.Funding, error) {
	const (
		fewestPaths, mostPaths, mostPrices = 2000, 20_000, 4_000_000
		stream                             = math.MaxUint64 - 1 // one that no fit reaches
	)
	program, g := p.Today.Program, j.Case.Generator
	model, ok := j.Case.Model.(*cases.ALM)
	if !ok {
		return nil, nil
	}
	fresh := g != nil && liabilityValue(program) != nil
	if t := program.Tree(); fresh {
		paths, err := g.Sample(ctx, max(min(mostPrices/(len(t.Assets())*t.Horizon()), mostPaths), fewestPaths), stream)
		if err != nil {
			return nil, err
		}
		if program, err = model.Program(paths); err != nil {
			return nil, err
		}
	}
	if p.Rule.Kind == policy.Hold {
		program = program.Held()
	}
	plan, _, err := p.Rule.Follow(program)
	if err != nil {
		return nil, err
	}
	f := OfPlan(j.Case, &analysis.Plan{Plan: plan, Program: program})
	if f != nil {
		f.Fresh = fresh
	}
	return f, nil
}

// liabilityValue returns V at any node, or nil unless the fund pays liabilities that are worth something today.
func liabilityValue(p *portfolio.Program) func(node int) float64 {
	t := p.Tree()
	column := slices.Index(t.Factors(), "liability_value")
	if column < 0 || p.Payment == nil || t.FactorValues(0)[column] <= 0 {
		return nil
	}
	return func(node int) float64 { return t.FactorValues(node)[column] }
}

// holder is a position with its units of each asset today.
type holder struct {
	*analysis.Position
	units []float64
}

func newPosition(t *tree.Tree, cash float64, units []float64) *analysis.Position {
	p := &analysis.Position{Wealth: cash + floats.Dot(t.Prices(0), units)}
	p.Weights = append(floats.MulTo(make([]float64, len(units)), t.Sizes(0), units), cash)
	if p.Wealth > 0 {
		floats.Scale(1/p.Wealth, p.Weights)
	} else {
		clear(p.Weights)
	}
	return p
}

// follow fills in a position's funding ratios, given its wealth at each node.
func follow(p *analysis.Position, t *tree.Tree, wealth []float64, value func(node int) float64, floor float64) {
	const rounding = 1e-6
	fallen := make([]bool, t.Len())
	for stage, time := range t.Times() {
		date := analysis.FundingDate{Dated: analysis.Dated{Time: time}}
		for node, end := t.Stage(stage); node < end; node++ {
			fallen[node] = node > 0 && fallen[t.Parent(node)]
			probability := t.Probability(node)
			if value(node) <= 0 || probability == 0 {
				continue
			}
			ratio := wealth[node] / value(node)
			date.Values, date.Weights = append(date.Values, ratio), append(date.Weights, probability)
			if ratio >= floor-rounding {
				continue
			}
			if date.BelowFloor = min(date.BelowFloor+probability, 1); node > 0 && !fallen[node] {
				fallen[node], p.EverBelowFloor = true, min(p.EverBelowFloor+probability, 1)
			}
		}
		if len(date.Values) > 0 {
			p.Dates = append(p.Dates, date)
		}
	}
}

func addContributions(f *analysis.Funding, plan *analysis.Plan) {
	t := plan.Program.Tree()
	for stage, most := range plan.Program.Mandate().MostContribution {
		if most > 0 {
			f.Contributions = append(f.Contributions, analysis.Dated{Time: t.Times()[stage], Sample: risk.AtStage(t, stage, plan.Contribution)})
		}
	}
	if f.Contributions == nil {
		return
	}
	f.Contributed = risk.AtStage(t, t.Horizon(), func(node int) (sum float64) {
		for ; node >= 0; node = t.Parent(node) {
			sum += plan.Contribution(node)
		}
		return sum
	})
}
