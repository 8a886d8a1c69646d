package study

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/tree"
)

// An answer rests on arbitrage if the riskless gain is at least this share of
// initial wealth, and this share of all that the plan earns above cash.
const materialOfWealth, materialOfGain = 0.0005, 0.1

// trustJSON is how sound a tree is for the plan made on it.
type trustJSON struct {
	Arbitrage *arbitrageJSON `json:"arbitrage"`
	// ThinnestTail is the fewest scenarios in the tail of a CVaR that is limited or minimised.
	ThinnestTail *int `json:"thinnest_tail"`
	// RisklessSteps are the times at which steps end in which no node branches.
	RisklessSteps []float64 `json:"riskless_steps"`
}

// judgeTrust measures the flaws of a tree, and warns of those on which the plan rests.
func (s *Study) judgeTrust(ctx context.Context, program *portfolio.Program, plan *portfolio.Plan) (trustJSON, error) {
	g := s.Case.Generator
	matched := g != nil && !g.Plain && g.Paths == 0
	arbitrage, err := findArbitrage(ctx, program, plan, matched, s.Threads)
	if ctx.Err() != nil {
		return trustJSON{}, ctx.Err()
	}
	trust := trustJSON{RisklessSteps: unbranchedSteps(program.Tree())}
	if err == nil {
		trust.Arbitrage = &arbitrage
	} else {
		s.warnf("The tree could not be checked for arbitrage: %v.", err)
	}
	if g != nil && g.Paths > 0 && len(resolveStages(program)) > 0 {
		s.warnf("The plan rebalances along paths that never branch again, so it trades as if it knew the future, and its promise cannot be kept. Give branching in place of paths, or set rebalance to none.")
	} else {
		s.doubtArbitrage(program, arbitrage, matched)
	}
	if matched {
		s.doubtRisklessSteps(program, trust.RisklessSteps)
	}
	if tails := tailsOf(program, plan, s.portfolioSettings().TraderView); len(tails) > 0 {
		thinnest := slices.MinFunc(tails, func(a, b tail) int { return a.scenarios - b.scenarios })
		trust.ThinnestTail = &thinnest.scenarios
		s.doubtTail(program.Tree(), thinnest)
	}
	return trust, nil
}

// portfolioSettings returns the settings that the alm and tracking blocks share.
func (s *Study) portfolioSettings() (settings portfolio.Settings) {
	if block, ok := s.Case.Model.(cases.Portfolio); ok {
		block.With(func(shared *portfolio.Settings) { settings = *shared })
	}
	return settings
}

// resolveStages lists the stages after today at which holdings are chosen.
func resolveStages(p *portfolio.Program) []int {
	var stages []int
	for stage := 1; stage < p.Tree().Horizon(); stage++ {
		if p.MayTrade(stage) {
			stages = append(stages, stage)
		}
	}
	return stages
}

// heldUntil returns the stage up to which the holdings chosen at a stage are kept.
func heldUntil(p *portfolio.Program, stage int) int {
	for stage++; stage < p.Tree().Horizon() && !p.MayTrade(stage); {
		stage++
	}
	return stage
}

func (s *Study) doubtArbitrage(p *portfolio.Program, a arbitrageJSON, matched bool) {
	if a.RisklessGain < max(materialOfWealth*p.InitialWealth(), materialOfGain*a.GainOverCash) {
		return
	}
	wide := count(max(2*(len(p.Tree().Assets())+1), 10)) + " branches"
	remedy := "If that is not so in reality, use more scenarios, with bad outcomes among them (" + wide + " or more at each trading date), or check the rate on cash."
	if s.Case.Generator != nil && !matched {
		remedy = "Use matched sampling, with " + wide + " or more after each trading date."
	}
	s.warnf("The answer rests on arbitrage: about %s of the expected wealth is earned, above cash, by holdings that cannot lose in any scenario. %s",
		report.Money.Fit(p.InitialWealth()).Show(a.RisklessGain), remedy)
}

func unbranchedSteps(t *tree.Tree) []float64 {
	times := []float64{}
	for stage := 1; stage <= t.Horizon(); stage++ {
		if len(t.Probabilities(stage)) == len(t.Probabilities(stage-1)) {
			times = append(times, t.Times()[stage])
		}
	}
	return times
}

// doubtRisklessSteps warns of the lone children of a matched tree, if the model minds risk when they occur.
func (s *Study) doubtRisklessSteps(p *portfolio.Program, steps []float64) {
	mindsUntil := 0
	if !maximisesWealth(p) {
		mindsUntil = p.Tree().Horizon()
	}
	for _, r := range p.Risks {
		if !math.IsInf(r.Limit, 1) {
			mindsUntil = max(mindsUntil, slices.Max(r.Stages))
		}
	}
	steps = slices.DeleteFunc(slices.Clone(steps), func(time float64) bool { return time > p.Tree().Times()[mindsUntil] })
	if len(steps) > 0 {
		s.warnf("Risk is understated: the tree has a single branch into %s, so nothing can go wrong there. Give those dates 10 branches or more; recourse validate measures the true risk.", listTimes(steps))
	}
}

// expectedWealthName is the name of the objective that a program starts with.
const expectedWealthName = "expected wealth"

func maximisesWealth(p *portfolio.Program) bool { return p.Objective.Name == expectedWealthName }
