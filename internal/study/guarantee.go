package study

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/report"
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
	// roughPrice is the relative standard error at which a simulated price could sway the choice.
	roughPrice = 0.02
)

// guaranteeView is all that is known of a guarantee once it has been studied.
type guaranteeView struct {
	*cases.Guarantee
	market *guarantee.Market
	listed *guarantee.Comparison
	// prices are those of a market model, and otherwise nil.
	prices []lmm.Price

	// The rest is nil unless the case asks for the best mix.
	program  *guarantee.Program
	solution *solvers.Solution
	// mix is its outcome on the case's scenarios, if there is one, and
	// leastCVaR the lowest limit that could be met, if there is none.
	mix       *guarantee.Outcome
	leastCVaR *float64
	fresh     *freshTrial
}

// freshTrial is the mix, and the best listed strategy if any, on paths that chose neither.
type freshTrial struct {
	paths int
	mix   guarantee.Outcome
	best  *guarantee.Outcome
	// lead is the mix's expected return less the strategy's.
	lead risk.Estimate
}

// buildGuarantee makes the market and, if the case asks for it, the linear program.
func (s *Study) buildGuarantee(t *tree.Tree) (*guaranteeView, error) {
	defer clock(&s.seconds.Build)()
	s.progress("Building the model")
	v := &guaranteeView{Guarantee: s.Case.Model.(*cases.Guarantee)}
	if g := s.Case.Generator; g != nil {
		if model, ok := g.Process.(interface{ Prices() []lmm.Price }); ok {
			v.prices = model.Prices()
		}
	}
	var err error
	if v.market, err = guarantee.NewMarket(t, v.Settings); err == nil && v.Optimise != nil {
		v.program, err = v.market.Program(*v.Optimise)
	}
	return v, err
}

func (s *Study) guaranteeProblem(_ context.Context, t *tree.Tree) (*modeling.Problem, error) {
	v, err := s.buildGuarantee(t)
	if err != nil || v.program == nil {
		return nil, err
	}
	return v.program.Problem, nil
}

func (s *Study) runGuarantee(ctx context.Context, t *tree.Tree) (*Result, error) {
	v, err := s.buildGuarantee(t)
	if err != nil {
		return nil, err
	}
	if err := s.compareStrategies(ctx, v); err != nil {
		return nil, err
	}
	if v.program != nil {
		if err := s.optimiseMix(ctx, v); err != nil {
			return nil, err
		}
	}
	s.doubtGuarantee(v)
	o := s.guaranteeOutcome(v)
	r := s.guaranteeReport(v)
	s.addInputs(r, t, &o)
	return newResult(o.Status, r, v.json(o))
}

func (s *Study) compareStrategies(ctx context.Context, v *guaranteeView) (err error) {
	defer clock(&s.seconds.Solve)()
	s.progress("Comparing %d strategies", len(v.Strategies))
	v.listed, err = v.market.Compare(ctx, v.Strategies, s.Threads)
	return err
}

func (s *Study) optimiseMix(ctx context.Context, v *guaranteeView) (err error) {
	if v.solution, err = s.solveMain(ctx, v.program.Problem); err != nil {
		return err
	}
	switch {
	case hasPoint(v.solution):
		v.mix = new(v.market.Judge(mixName, v.program.Units(v.solution.X)))
		return s.tryOnFreshPaths(ctx, v)
	case v.solution.Status == solvers.Infeasible:
		return s.findLeastCVaR(ctx, v)
	}
	return nil
}

func (s *Study) findLeastCVaR(ctx context.Context, v *guaranteeView) error {
	safest, err := v.market.Safest(*v.Optimise)
	if err != nil {
		return err
	}
	solution, err := s.solve(ctx, safest.Problem)
	if err == nil && solution.Status == solvers.Optimal {
		v.leastCVaR = &solution.Objective
	}
	return err
}

// tryOnFreshPaths judges the mix and the best listed strategy on as many new paths as the case has scenarios.
func (s *Study) tryOnFreshPaths(ctx context.Context, v *guaranteeView) error {
	const fewestPaths = 10_000
	if s.Case.Generator == nil {
		return nil
	}
	defer clock(&s.seconds.Scenarios)()
	s.progress("Judging the mix on fresh paths")
	g := *s.Case.Generator
	g.Seed ^= freshStream
	g.Branching, g.Paths = nil, max(g.Paths, fewestPaths)
	if s.Case.Generator.Paths == 0 {
		g.Paths = max(v.market.Scenarios(), fewestPaths)
	}
	t, err := g.Generate(ctx)
	if err != nil {
		return err
	}
	market, err := guarantee.NewMarket(t, v.Settings)
	if err != nil {
		return err
	}
	v.fresh = &freshTrial{paths: g.Paths, mix: market.Judge(mixName, v.mix.Units)}
	if best, ok := v.listed.Best(); ok {
		v.fresh.best, v.fresh.lead = new(market.Judge(best.Name, best.Units)), market.Lead(v.mix.Units, best.Units)
	}
	return nil
}

// guaranteeOutcome is that of the linear program. Without one, the choice among
// the listed strategies takes its place, with their expected return as the objective.
func (s *Study) guaranteeOutcome(v *guaranteeView) outcome {
	if v.program != nil {
		return s.outcome(v.program.Problem, v.solution)
	}
	o := outcome{Status: solvers.Infeasible, Objective: report.Number(math.NaN()), Seconds: s.seconds, Warnings: s.warningList()}
	if best, ok := v.listed.Best(); ok {
		o.Status, o.Objective = solvers.Optimal, report.Number(best.Return.Value)
	}
	return o
}

// doubtGuarantee warns where the choice rests on chance.
func (s *Study) doubtGuarantee(v *guaranteeView) {
	if g := s.Case.Generator; g == nil || g.Paths == 0 {
		s.warn("The scenarios are not known to be independent paths, so standard errors are only a guide.")
	}
	scenarios := v.market.Scenarios()
	if v.program != nil {
		scenarios = v.program.Scenarios
	}
	if tail := float64(scenarios) * (1 - v.Confidence); tail < thinGuaranteeTail-0.5 {
		s.warnf("Only %.3g of %s lie in the tail that VaR and CVaR measure; use %s paths at the least.",
			tail, plural(scenarios, "scenario"), count(int(math.Round(thinGuaranteeTail/(1-v.Confidence)))))
	}
	for _, p := range v.prices {
		if p.Paid == p.Model && p.StandardError > roughPrice*p.Model {
			s.warnf("The price of %s, %.3g, has a standard error of %.2g; raise pricing_paths, or give its price.", p.Name, p.Model, p.StandardError)
		}
	}
	s.doubtBest(v)
	if v.mix != nil {
		s.doubtMix(v)
	}
}

func (s *Study) doubtBest(v *guaranteeView) {
	best, found := v.listed.Best()
	if found && best.Marginal {
		s.warnf("The best strategy passes the shortfall limit by less than its sampling error: %s fall short, and %s may. More paths may fail it.",
			v.shortfallInSample(best), report.Percent.Show(v.ShortfallLimit))
	}
	if v.listed.MarginalLead {
		s.warnf("The best strategy's lead over the next, %s, is within sampling error.", v.listed.Outcomes[v.listed.Ranking[1]].Name)
	}
	for _, i := range v.listed.Ranking {
		if o := v.listed.Outcomes[i]; !o.Passes && o.Marginal && (!found || o.Return.Value > best.Return.Value) {
			s.warnf("%s fails the shortfall limit by less than its sampling error: %s fall short. More paths may make it the best.", o.Name, v.shortfallInSample(o))
			break
		}
	}
}

func (s *Study) doubtMix(v *guaranteeView) {
	if v.solution.Status == solvers.Limit {
		s.warnf("The solver stopped before it had proved the mix the best. %s", describeBound(v.solution))
	}
	judged := v.judgedMix()
	if v.fresh == nil {
		s.warn("A tree file gives no fresh paths, so the mix is judged on the scenarios that chose it, which flatters it.")
	} else if judged.CVaR.Value > v.Optimise.CVaRLimit+v.cvarAllowance() {
		s.warnf("On fresh paths the mix has a CVaR of %s, against the limit of %s, which is more than chance explains; optimise on more paths.",
			v.money(judged.CVaR.Value), v.money(v.Optimise.CVaRLimit))
	}
	if !judged.Passes {
		s.warnf("The mix has a %s chance of a shortfall, above the limit of %s; lower optimise.cvar_limit.",
			report.Percent.Show(judged.ShortfallProbability.Value), report.Percent.Show(v.ShortfallLimit))
	}
}

// judgedMix returns the mix's outcome on fresh paths, if there are any.
func (v *guaranteeView) judgedMix() guarantee.Outcome {
	if v.fresh != nil {
		return v.fresh.mix
	}
	return *v.mix
}

// cvarAllowance returns two standard errors of the gap between the mix's CVaR
// on the paths that chose it and on fresh ones.
func (v *guaranteeView) cvarAllowance() float64 {
	return 2 * v.fresh.mix.CVaR.StandardError * math.Sqrt(1+float64(v.fresh.paths)/float64(v.program.Scenarios))
}

// money writes an amount with decimals that fit the premium.
func (v *guaranteeView) money(amount float64) string { return report.Money.Fit(v.Premium).Show(amount) }

func (v *guaranteeView) shortfallInSample(o guarantee.Outcome) string {
	return report.Percent.Show(o.ShortfallProbability.Value) + " of " + plural(v.market.Scenarios(), "scenario")
}
