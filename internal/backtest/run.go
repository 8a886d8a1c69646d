package backtest

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/tracking"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// Job is what is replayed.
type Job struct {
	// One of ALM and Tracking is set.
	ALM      *alm.Settings
	Tracking *tracking.Settings
	// Generator gives the shape and seed of each date's tree.
	Generator tree.Generator
	Solve     portfolio.SolveFunc
	// Progress is told of each date before it is solved.
	Progress func(date string, done, of int)
}

// Record is the course of a backtest.
type Record struct {
	Assets []tree.Asset
	// Years is the length of a period.
	Years float64
	// Dates has each decision, and then the end.
	Dates []Date
	// Doubts are those of the first date's calibration.
	Doubts []string
}

// Date is the portfolio on one date, and what was decided.
type Date struct {
	Label string
	// Portfolio and Index are the values on arrival, after Paid has left both.
	Portfolio, Index, Paid float64
	// Infeasible says that no plan met the limits, so that nothing was traded.
	Infeasible bool
	// Values has the money in each asset after trading, and Cash the rest.
	Values []float64
	Cash   float64
	// Traded is the value bought plus that sold, and Cost what that cost.
	Traded, Cost float64
	// Lacking is how far cash fell short of a liability due on this date, if Due.
	Due     bool
	Lacking float64
	// Forecasts are the plan's, for each date of a limit on trailing the index.
	Forecasts []Forecast
}

// Forecast is the chance that a plan gave of trailing the index by more than the limit, some years on.
type Forecast struct {
	Name                 string
	Years, Limit, Chance float64
}

// replay is a backtest under way.
type replay struct {
	*Setup
	Job
	Record
	// now is the date being worked on. Until its decision, Values and Cash are those on arrival.
	now Date
}

// Run replays a job.
func Run(ctx context.Context, s *Setup, job Job) (Record, error) {
	r := &replay{Setup: s, Job: job, Record: Record{Assets: s.market.assets(), Years: s.elapsed(1)}}
	last := len(s.rows) - 1
	for k := range last {
		r.now.Label = label(s.market.history(), s.rows[k])
		job.Progress(r.now.Label, k, last)
		if err := r.period(ctx, k); err != nil {
			return Record{}, fmt.Errorf("at %s: %w", r.now.Label, err)
		}
	}
	r.now.Label = label(s.market.history(), s.rows[last])
	r.settle(last)
	r.Dates = append(r.Dates, r.now)
	return r.Record, nil
}

// period decides on the k-th date, and lives with the decision until the next.
func (r *replay) period(ctx context.Context, k int) error {
	market, err := r.view(k)
	if err != nil {
		return err
	}
	t, err := r.forecast(ctx, market.process)
	if err != nil {
		return err
	}
	if k == 0 {
		r.open(t)
		r.Doubts = market.doubts
	}
	if err := r.decide(ctx, k, t); err != nil {
		return err
	}
	r.settle(k)
	r.Dates = append(r.Dates, r.now)
	happened, err := market.until(r.rows[k+1])
	if err == nil {
		r.advance(happened)
	}
	return err
}

func (r *replay) forecast(ctx context.Context, process tree.Process) (*tree.Tree, error) {
	if len(process.Layout().Assets) == 0 {
		return nil, fault.Errorf("every asset has matured; end the backtest earlier")
	}
	g := r.Generator
	g.Process = process
	t, err := g.Generate(ctx)
	if err != nil || len(t.Assets()) == len(r.Assets) {
		return t, err
	}
	return withMatured(t, r.Assets)
}

// withMatured returns a tree with all the assets, in which those that t lacks are worth nothing.
func withMatured(t *tree.Tree, all []tree.Asset) (*tree.Tree, error) {
	d := tree.Data{Assets: all, Times: t.Times(), Price: make([]float64, t.Len()*len(all)), Flow: make([]float64, t.Len()*len(all))}
	d.Parent, _ = t.Skeleton()
	for node := range t.Len() {
		d.Probability, d.CashGrowth = append(d.Probability, t.Conditional(node)), append(d.CashGrowth, t.CashGrowth(node))
	}
	for k, a := range all {
		for node, i := 0, t.AssetIndex(a.Name); i >= 0 && node < t.Len(); node++ {
			d.Price[node*len(all)+k], d.Flow[node*len(all)+k] = t.Prices(node)[i], t.Flows(node)[i]
		}
	}
	return tree.New(d)
}

func (r *replay) rules() portfolio.Settings {
	if r.ALM != nil {
		return r.ALM.Settings
	}
	return r.Tracking.Settings
}

// open values the case's cash and holdings on the first date.
func (r *replay) open(t *tree.Tree) {
	rules := r.rules()
	r.now.Cash, r.now.Portfolio = rules.Cash, rules.Cash
	for i, a := range r.Assets {
		r.now.Values = append(r.now.Values, rules.Holdings[a.Name]*t.Prices(0)[i])
		r.now.Portfolio += r.now.Values[i]
	}
	r.now.Index = r.now.Portfolio
}

// decide solves the model from the portfolio as it stands, and makes today's trades.
func (r *replay) decide(ctx context.Context, k int, t *tree.Tree) error {
	if r.now.Portfolio <= 0 {
		r.now.Infeasible = true
		return nil
	}
	program, err := r.program(k, t)
	if err != nil {
		return err
	}
	model, err := program.Build(ctx)
	if err != nil {
		return err
	}
	x, _, err := r.Solve(model.Problem)
	if x == nil {
		r.now.Infeasible = true
		return err
	}
	plan := model.Plan(x, nil, nil)
	for i, trade := range plan.Trades {
		change := (trade.After - trade.Before) * trade.Price
		r.now.Values[i] = trade.After * trade.Price
		r.now.Cash, r.now.Cost, r.now.Traded = r.now.Cash-change-trade.Cost, r.now.Cost+trade.Cost, r.now.Traded+math.Abs(change)
	}
	r.now.Forecasts = forecasts(program, plan)
	return nil
}

func (r *replay) program(k int, t *tree.Tree) (*portfolio.Program, error) {
	rules := r.rules()
	rules.Cash, rules.Holdings = r.now.Cash, map[string]float64{}
	for i, a := range r.Assets {
		if r.now.Values[i] > 0 {
			rules.Holdings[a.Name] = r.now.Values[i] / t.Prices(0)[i]
		}
	}
	if r.ALM == nil {
		s := *r.Tracking
		s.Settings = rules
		return tracking.New(t, s)
	}
	s := *r.ALM
	s.Settings, s.Liabilities = rules, r.liabilitiesAhead(k, t.Times())
	return alm.New(t, s)
}

func forecasts(program *portfolio.Program, plan *portfolio.Plan) []Forecast {
	var all []Forecast
	for _, risk := range program.Risks {
		for _, stage := range risk.Stages {
			if risk.Unit == portfolio.Fraction && !math.IsInf(risk.Limit, 1) {
				within := plan.Losses(risk, stage).LowerPartialMoment(0, risk.Limit+rounding).Value
				all = append(all, Forecast{risk.Name, program.Tree().Times()[stage], risk.Limit, max(1-within, 0)})
			}
		}
	}
	return all
}

// advance moves the portfolio and the index to the next date.
func (r *replay) advance(o outcome) {
	next := Date{Cash: r.now.Cash * o.cash, Values: slices.Clone(r.now.Values), Index: r.now.Index * r.indexGrowth(o)}
	for i, a := range r.Assets {
		next.Cash += next.Values[i] * o.paid[a.Name]
		next.Values[i] *= o.kept[a.Name]
		next.Portfolio += next.Values[i]
	}
	next.Portfolio += next.Cash
	r.now = next
}

// indexGrowth is that of the tracked index, with its weights restored on each
// date; for an ALM model, that of its benchmark, or else of cash.
func (r *replay) indexGrowth(o outcome) float64 {
	switch {
	case r.ALM != nil && r.ALM.Benchmark != nil:
		return math.Pow(1+r.ALM.Benchmark.Return, r.Years)
	case r.ALM != nil:
		return o.cash
	case len(r.Tracking.IndexWeights) == 0:
		return o.index
	}
	var growth, total float64
	for _, a := range r.Assets {
		weight := r.Tracking.IndexWeights[a.Name]
		growth, total = growth+weight*(o.kept[a.Name]+o.paid[a.Name]), total+weight
	}
	return growth / total
}
