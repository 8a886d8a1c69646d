package backtest

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/tracking"
	block "github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// replay is the backtest of one seed, under way.
type replay struct {
	*block.Setup
	Record
	job    *job.Job
	market market
	// One of alm and tracking is set.
	alm      *alm.Settings
	tracking *tracking.Settings
	// generator gives the shape and seed of each date's tree.
	generator tree.Generator
	// now is the date being worked on. Until its decision, Values and Cash are those on arrival.
	now Date
}

// newReplay takes the number that is added to the case's seed.
func newReplay(j *job.Job, m market, seedOffset uint64) *replay {
	r := &replay{Setup: j.Case.Backtest, job: j, market: m, generator: *j.Case.Generator}
	r.Assets, r.Years = r.generator.Process.Layout().Assets, r.elapsed(1)
	r.generator.Seed, r.generator.Threads = r.generator.Seed+seedOffset, cmp.Or(j.Threads, r.generator.Threads)
	switch model := j.Case.Model.(type) {
	case *cases.ALM:
		r.alm = &model.Settings
	case *cases.Tracking:
		r.tracking = &model.Settings
	}
	return r
}

// elapsed returns the years from the first decision to the k-th.
func (r *replay) elapsed(k int) float64 { return float64(r.Rows[k]-r.Rows[0]) * r.Step }

func (r *replay) run(ctx context.Context) (Record, error) {
	last := len(r.Rows) - 1
	for k := range last {
		r.now.Label = r.History.Label(r.Rows[k])
		r.job.Progressf("Deciding at %s, date %d of %d", r.now.Label, k+1, last)
		if err := r.period(ctx, k); err != nil {
			return Record{}, fmt.Errorf("at %s: %w", r.now.Label, err)
		}
	}
	r.now.Label = r.History.Label(r.Rows[last])
	r.settle(last)
	r.Dates = append(r.Dates, r.now)
	return r.Record, nil
}

// period decides on the k-th date, and holds the portfolio until the next.
func (r *replay) period(ctx context.Context, k int) error {
	first := 0
	if r.Window > 0 {
		first = max(r.Rows[k]-r.Window, 0)
	}
	market, err := r.market.on(first, r.Rows[k])
	if err != nil {
		return err
	}
	t, err := r.forecast(ctx, market.process)
	if err != nil {
		return err
	}
	if k == 0 {
		r.open(t)
		r.Warnings = market.warnings
	}
	if err := r.decide(ctx, k, t); err != nil {
		return err
	}
	r.settle(k)
	r.Dates = append(r.Dates, r.now)
	realised, err := market.until(r.Rows[k+1])
	if err == nil {
		r.advance(realised)
	}
	return err
}

func (r *replay) forecast(ctx context.Context, process tree.Process) (*tree.Tree, error) {
	if len(process.Layout().Assets) == 0 {
		return nil, fault.Errorf("every asset has matured; end the backtest earlier")
	}
	g := r.generator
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
	if r.alm != nil {
		return r.alm.Settings
	}
	return r.tracking.Settings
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
	x, _, err := r.job.SolveFunc(ctx)(model.Problem)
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
	if r.alm == nil {
		s := *r.tracking
		s.Settings = rules
		return tracking.New(t, s)
	}
	s := *r.alm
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
func (r *replay) advance(g growth) {
	next := Date{Cash: r.now.Cash * g.cash, Values: slices.Clone(r.now.Values), Index: r.now.Index * r.indexGrowth(g)}
	for i, a := range r.Assets {
		next.Cash += next.Values[i] * g.paid[a.Name]
		next.Values[i] *= g.value[a.Name]
		next.Portfolio += next.Values[i]
	}
	next.Portfolio += next.Cash
	r.now = next
}

// indexGrowth is that of the tracked index, with its weights restored on each
// date; for an ALM model, that of its benchmark, or else of cash.
func (r *replay) indexGrowth(g growth) float64 {
	switch {
	case r.alm != nil && r.alm.Benchmark != nil:
		return math.Pow(1+r.alm.Benchmark.Return, r.Years)
	case r.alm != nil:
		return g.cash
	case len(r.tracking.IndexWeights) == 0:
		return g.index
	}
	var sum, total float64
	for _, a := range r.Assets {
		weight := r.tracking.IndexWeights[a.Name]
		sum, total = sum+weight*(g.value[a.Name]+g.paid[a.Name]), total+weight
	}
	return sum / total
}
