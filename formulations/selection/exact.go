package selection

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/modeling"
)

// repairTime bounds the search for any assets that meet today's limits, where those chosen cannot.
const repairTime = 20 * time.Second

// exactly returns the plan that meets today's limits and is nearest to the search's decision.
func (s *Search) exactly(ctx context.Context) (*portfolio.Plan, error) {
	today := s.program.Held()
	today.Risks, today.Objective = nil, portfolio.Utility(0, 1, 1)
	model, err := today.Build(ctx)
	if err != nil {
		return nil, err
	}
	aim := decision{contribution: s.x[s.contribution()] * s.program.Size()}
	before := today.Mandate().Holdings
	for i, price := range s.program.Tree().Prices(0) {
		units := before[i]
		if s.x[i] != s.held[i] {
			units = s.x[i] * s.program.Size() / price
		}
		aim.units = append(aim.units, units)
	}
	r := restriction{today, model, aim}
	x, err := r.solve(s.settings.Solver(ctx), r.choice(), true)
	if x == nil && err == nil {
		x, err = r.repair(ctx, s.settings)
	}
	if err != nil {
		return nil, err
	}
	return model.Plan(x, nil, nil), nil
}

// decision is today's holdings and contribution.
type decision struct {
	units        []float64
	contribution float64
}

// restriction is a mixed-integer model with the assets of a decision, and so a linear one.
type restriction struct {
	program *portfolio.Program
	model   *portfolio.Model
	aim     decision
}

// choice returns a point of the model whose yes-or-no columns say what the decision holds and trades.
func (r restriction) choice() []float64 {
	x, columns, before := make([]float64, r.model.Problem.Cols()), r.model.Today(), r.program.Mandate().Holdings
	for i, units := range r.aim.units {
		if columns.Held[i] >= 0 && units > 0 {
			x[columns.Held[i]] = 1
		}
		if columns.Traded[i] >= 0 && units != before[i] {
			x[columns.Traded[i]] = 1
		}
	}
	return x
}

// solve takes the yes-or-no columns from a point, and returns the best point with those, or the one nearest
// to the aim. It is nil if there is none.
func (r restriction) solve(solve portfolio.SolveFunc, choice []float64, nearest bool) ([]float64, error) {
	whole, columns, before := r.model.Problem, r.model.Today(), r.program.Mandate().Holdings
	lower, upper := slices.Clone(whole.ColLower), slices.Clone(whole.ColUpper)
	for column, integer := range whole.Integer {
		if integer {
			lower[column], upper[column] = math.Round(choice[column]), math.Round(choice[column])
		}
	}
	for i, hold := range columns.Hold {
		if held := columns.Held[i]; held >= 0 && upper[held] == 0 {
			upper[hold] = 0
		} else if traded := columns.Traded[i]; traded >= 0 && upper[traded] == 0 {
			lower[hold], upper[hold] = before[i]/r.model.Scale, before[i]/r.model.Scale
		}
	}
	p, place := withoutFixed(whole, lower, upper)
	if p == nil {
		return nil, nil
	}
	if nearest {
		r.approach(p, place)
	}
	part, _, err := solve(p)
	if part == nil || err != nil {
		return nil, err
	}
	for column, at := range place {
		if at >= 0 {
			lower[column] = part[at]
		}
	}
	return lower, nil
}

// approach makes a problem minimise the money by which today's decision differs from the aim. Its own objective only breaks ties.
func (r restriction) approach(p *modeling.Problem, place []int32) {
	weight := 0.01
	if r.program.Objective.Unit != portfolio.Money {
		weight *= r.program.Size()
	}
	if p.Maximize {
		weight = -weight
	}
	p.Maximize, p.Offset = false, 0
	for column := range p.Cost {
		p.Cost[column] *= weight / r.model.Scale
	}
	add := func(column modeling.Var, aim, price float64) {
		if column < 0 || place[column] < 0 {
			return
		}
		// The column is the aim, plus an excess, less a lack.
		a, excess := &p.Matrix, int32(p.Cols())
		a.Index, a.Value = append(a.Index, place[column], excess, excess+1), append(a.Value, 1, -1, 1)
		a.Start = append(a.Start, len(a.Index))
		p.RowLower, p.RowUpper = append(p.RowLower, aim/r.model.Scale), append(p.RowUpper, aim/r.model.Scale)
		p.Cost, p.ColLower, p.ColUpper = append(p.Cost, price, price), append(p.ColLower, 0, 0), append(p.ColUpper, math.Inf(1), math.Inf(1))
		p.Structure.RowNode, p.Structure.ColNode = append(p.Structure.RowNode, 0), append(p.Structure.ColNode, 0, 0)
	}
	columns := r.model.Today()
	for i, price := range r.program.Tree().Prices(0) {
		add(columns.Hold[i], r.aim.units[i], price)
	}
	add(columns.Contribution, r.aim.contribution, 1)
}

// repair leaves it to branch and bound to meet the limits, with as few other assets as it can.
func (r restriction) repair(ctx context.Context, settings Settings) ([]float64, error) {
	p := *r.model.Problem
	p.Maximize, p.Offset, p.Cost = false, 0, make([]float64, p.Cols())
	for column, chosen := range r.choice() {
		if p.Integer[column] {
			p.Cost[column] = 1 - chosen
		}
	}
	timed, cancel := context.WithTimeout(ctx, repairTime)
	defer cancel()
	choice, _, err := settings.Solver(timed)(&p)
	if err != nil {
		return nil, err
	}
	if choice == nil {
		return nil, cmp.Or(timed.Err(), ErrNoPortfolio) // a solver that was stopped has proven nothing
	}
	x, err := r.solve(settings.Solver(ctx), choice, true)
	if x == nil && err == nil { // the limits are met only within a tolerance
		return choice, nil
	}
	return x, err
}

// withoutFixed returns a linear problem with new bounds, less the columns that these fix and the rows that
// are then empty, and the place in it of each column, or -1. It is nil if an empty row is broken.
func withoutFixed(whole *modeling.Problem, lower, upper []float64) (*modeling.Problem, []int32) {
	const tolerance = 1e-7
	tags := &modeling.Structure{Parent: whole.Structure.Parent, Probability: whole.Structure.Probability}
	p := &modeling.Problem{Name: whole.Name, Maximize: whole.Maximize, Offset: whole.Offset, Matrix: modeling.Sparse{Start: []int{0}}, Structure: tags}
	place := make([]int32, whole.Cols())
	for column, cost := range whole.Cost {
		if place[column] = int32(p.Cols()); lower[column] == upper[column] {
			place[column], p.Offset = -1, p.Offset+cost*lower[column]
			continue
		}
		p.Cost, p.ColLower, p.ColUpper = append(p.Cost, cost), append(p.ColLower, lower[column]), append(p.ColUpper, upper[column])
		tags.ColNode = append(tags.ColNode, whole.Structure.ColNode[column])
	}
	a := &p.Matrix
	for i := range whole.Rows() {
		index, value := whole.Matrix.Line(i)
		fixed := 0.0
		for k, column := range index {
			if place[column] < 0 {
				fixed += value[k] * lower[column]
			} else {
				a.Index, a.Value = append(a.Index, place[column]), append(a.Value, value[k])
			}
		}
		switch {
		case len(a.Index) > a.Start[p.Rows()]:
			a.Start, tags.RowNode = append(a.Start, len(a.Index)), append(tags.RowNode, whole.Structure.RowNode[i])
			p.RowLower, p.RowUpper = append(p.RowLower, whole.RowLower[i]-fixed), append(p.RowUpper, whole.RowUpper[i]-fixed)
		case fixed < whole.RowLower[i]-tolerance || fixed > whole.RowUpper[i]+tolerance:
			return nil, nil
		}
	}
	return p, place
}
