package run

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/lmm"
)

const (
	mixName = "Optimised mix"
	// freshStream sets the paths that judge a mix apart from those that chose it.
	freshStream = 0x2545f4914f6cdd1d
	// thinGuaranteeTail is the number of scenarios below which a tail says little.
	thinGuaranteeTail = 30
	// imprecisePrice is the relative standard error at which a simulated price could sway the choice.
	imprecisePrice = 0.02
)

// Guarantee is the answer to a guarantee block.
type Guarantee struct {
	*cases.Guarantee
	// Market can judge any other strategy on the same scenarios.
	Market *guarantee.Market
	// Listed ranks the case's strategies.
	Listed *guarantee.Comparison
	// Prices are those of a LIBOR market model, and otherwise nil.
	Prices []lmm.Price
	// Mix is the optimised mix on the case's scenarios. It is nil if none was asked for, or none was found.
	Mix *guarantee.Outcome
	// LimitPrice is the expected final value gained for each 1 by which the CVaR limit is eased, or nil without a Mix or a price.
	LimitPrice *float64
	// LeastCVaR is the lowest limit that a mix could meet, or nil unless the case's limit is below it.
	LeastCVaR *float64
	// OutOfSample is nil without a Mix, and for a tree file.
	OutOfSample *OutOfSample

	program  *guarantee.Program
	solution *solvers.Solution
}

// OutOfSample is how the mix and the best listed strategy fare on paths that chose neither.
type OutOfSample struct {
	Paths int
	Mix   guarantee.Outcome
	// Best is nil if no listed strategy passes.
	Best *guarantee.Outcome
	// Lead is the mix's expected return less that of Best.
	Lead risk.Estimate
}

// buildGuarantee makes the market and, if the case asks for it, the linear program.
func buildGuarantee(j *job.Job, t *tree.Tree) (*Guarantee, error) {
	defer job.Clock(&j.Seconds.Build)()
	j.Progressf("Building the model")
	v := &Guarantee{Guarantee: j.Case.Model.(*cases.Guarantee)}
	if g := j.Case.Generator; g != nil {
		if model, ok := g.Process.(interface{ Prices() []lmm.Price }); ok {
			v.Prices = model.Prices()
		}
	}
	var err error
	if v.Market, err = guarantee.NewMarket(t, v.Settings); err == nil && v.Optimise != nil {
		v.program, err = v.Market.Program(*v.Optimise)
	}
	return v, err
}

func guaranteeProblem(_ context.Context, j *job.Job, t *tree.Tree) (*modeling.Problem, error) {
	v, err := buildGuarantee(j, t)
	if err != nil || v.program == nil {
		return nil, err
	}
	return v.program.Problem, nil
}

func runGuarantee(ctx context.Context, j *job.Job, t *tree.Tree) (*Result, error) {
	v, err := buildGuarantee(j, t)
	if err != nil {
		return nil, err
	}
	if err := compareStrategies(ctx, j, v); err != nil {
		return nil, err
	}
	if v.program != nil {
		if err := optimiseMix(ctx, j, v); err != nil {
			return nil, err
		}
	}
	doubtGuarantee(j, v)
	return &Result{Outcome: guaranteeOutcome(j, v), Guarantee: v}, nil
}

func compareStrategies(ctx context.Context, j *job.Job, v *Guarantee) (err error) {
	defer job.Clock(&j.Seconds.Solve)()
	j.Progressf("Comparing %d strategies", len(v.Strategies))
	v.Listed, err = v.Market.Compare(ctx, v.Strategies, j.Threads)
	return err
}

func optimiseMix(ctx context.Context, j *job.Job, v *Guarantee) (err error) {
	if v.solution, err = j.SolveMain(ctx, v.program.Problem); err != nil {
		return err
	}
	switch {
	case job.HasPoint(v.solution):
		v.Mix = new(v.Market.Judge(mixName, v.program.Units(v.solution.X)))
		price, _, err := j.ShadowPrices(ctx, v.program.Problem, v.solution, []modeling.Easing{v.program.LimitEasing()}, func(int) string { return "CVaR limit" })
		if err != nil {
			return err
		}
		if !math.IsNaN(price[0]) {
			v.LimitPrice = &price[0]
		}
		return judgeOutOfSample(ctx, j, v)
	case v.solution.Status == solvers.Infeasible:
		return findLeastCVaR(ctx, j, v)
	}
	return nil
}

func findLeastCVaR(ctx context.Context, j *job.Job, v *Guarantee) error {
	safest, err := v.Market.Safest(*v.Optimise)
	if err != nil {
		return err
	}
	solution, err := j.Solve(ctx, safest.Problem)
	if err == nil && solution.Status == solvers.Optimal {
		v.LeastCVaR = &solution.Objective
	}
	return err
}

// judgeOutOfSample judges the mix and the best listed strategy on as many new paths as the case has scenarios.
func judgeOutOfSample(ctx context.Context, j *job.Job, v *Guarantee) error {
	const fewestPaths = 10_000
	if j.Case.Generator == nil {
		return nil
	}
	defer job.Clock(&j.Seconds.Scenarios)()
	j.Progressf("Judging the mix on fresh paths")
	g := *j.Case.Generator
	g.Seed ^= freshStream
	g.Branching, g.Paths = nil, max(g.Paths, fewestPaths)
	if j.Case.Generator.Paths == 0 {
		g.Paths = max(v.Market.Scenarios(), fewestPaths)
	}
	t, err := g.Generate(ctx)
	if err != nil {
		return err
	}
	market, err := guarantee.NewMarket(t, v.Settings)
	if err != nil {
		return err
	}
	v.OutOfSample = &OutOfSample{Paths: g.Paths, Mix: market.Judge(mixName, v.Mix.Units)}
	if best, ok := v.Listed.Best(); ok {
		v.OutOfSample.Best, v.OutOfSample.Lead = new(market.Judge(best.Name, best.Units)), market.Lead(v.Mix.Units, best.Units)
	}
	return nil
}

// guaranteeOutcome is that of the linear program. Without one, the choice among
// the listed strategies takes its place, with their expected return as the objective.
func guaranteeOutcome(j *job.Job, v *Guarantee) analysis.Outcome {
	if v.program != nil {
		o := j.OutcomeOf(v.program.Problem, v.solution)
		o.Empty = false // without a mix, the listed strategies and the least CVaR are still an answer
		return o
	}
	o := j.Outcome()
	o.Status = solvers.Infeasible
	if best, ok := v.Listed.Best(); ok {
		o.Status, o.Objective = solvers.Optimal, best.Return.Value
	}
	return o
}

// doubtGuarantee warns where the choice rests on chance.
func doubtGuarantee(j *job.Job, v *Guarantee) {
	if g := j.Case.Generator; g == nil || g.Paths == 0 {
		j.Warn("The scenarios are not known to be independent paths, so standard errors are only a guide.")
	}
	scenarios := v.Market.Scenarios()
	if v.program != nil {
		scenarios = v.program.Scenarios
	}
	if tail := float64(scenarios) * (1 - v.Confidence); tail < thinGuaranteeTail-0.5 {
		j.Warnf("Only %.3g of %s lie in the tail that VaR and CVaR measure; use %s paths at the least.",
			tail, wording.Plural(scenarios, "scenario"), wording.Count(int(math.Round(thinGuaranteeTail/(1-v.Confidence)))))
	}
	for _, p := range v.Prices {
		if p.Paid == p.Model && p.StandardError > imprecisePrice*p.Model {
			j.Warnf("The price of %s, %.3g, has a standard error of %.2g; raise pricing_paths, or give its price.", p.Name, p.Model, p.StandardError)
		}
	}
	doubtBest(j, v)
	if v.Mix != nil {
		doubtMix(j, v)
	}
}

func doubtBest(j *job.Job, v *Guarantee) {
	best, found := v.Listed.Best()
	if found && best.Marginal {
		j.Warnf("The best strategy passes the shortfall limit by less than its sampling error: %s fall short, and %s may. More paths may fail it.",
			v.shortfallInSample(best), wording.Percent(v.ShortfallLimit))
	}
	if v.Listed.MarginalLead {
		j.Warnf("The best strategy's lead over the next, %s, is within sampling error.", v.Listed.Outcomes[v.Listed.Ranking[1]].Name)
	}
	for _, i := range v.Listed.Ranking {
		if o := v.Listed.Outcomes[i]; !o.Passes && o.Marginal && (!found || o.Return.Value > best.Return.Value) {
			j.Warnf("%s fails the shortfall limit by less than its sampling error: %s fall short. More paths may make it the best.", o.Name, v.shortfallInSample(o))
			break
		}
	}
}

func doubtMix(j *job.Job, v *Guarantee) {
	if v.solution.Status == solvers.Limit {
		j.Warnf("The solver stopped before it had proved the mix the best. %s", job.DescribeBound(v.solution))
	}
	judged := v.JudgedMix()
	if v.OutOfSample == nil {
		j.Warn("A tree file gives no fresh paths, so the mix is judged on the scenarios that chose it, which flatters it.")
	} else if judged.CVaR.Value > v.Optimise.CVaRLimit+v.cvarAllowance() {
		j.Warnf("On fresh paths the mix has a CVaR of %s, against the limit of %s, which is more than chance explains; optimise on more paths.",
			wording.Money(judged.CVaR.Value, v.Premium), wording.Money(v.Optimise.CVaRLimit, v.Premium))
	}
	if !judged.Passes {
		j.Warnf("The mix has a %s chance of a shortfall, above the limit of %s; lower optimise.cvar_limit.",
			wording.Percent(judged.ShortfallProbability.Value), wording.Percent(v.ShortfallLimit))
	}
}

// JudgedMix returns the outcome of the Mix, which must exist: out of sample if it can, and otherwise in sample.
func (v *Guarantee) JudgedMix() guarantee.Outcome {
	if v.OutOfSample != nil {
		return v.OutOfSample.Mix
	}
	return *v.Mix
}

// cvarAllowance returns two standard errors of the gap between the mix's CVaR
// on the paths that chose it and on fresh ones.
func (v *Guarantee) cvarAllowance() float64 {
	return 2 * v.OutOfSample.Mix.CVaR.StandardError * math.Sqrt(1+float64(v.OutOfSample.Paths)/float64(v.program.Scenarios))
}

func (v *Guarantee) shortfallInSample(o guarantee.Outcome) string {
	return wording.Percent(o.ShortfallProbability.Value) + " of " + wording.Plural(v.Market.Scenarios(), "scenario")
}
