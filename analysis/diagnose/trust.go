// Package diagnose measures how far a scenario tree can be trusted: its arbitrage, its tails and its martingales.
package diagnose

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// Trust is how sound a tree is for the plan made on it.
type Trust struct {
	// Arbitrage is nil if the check failed.
	Arbitrage *Arbitrage
	// ThinnestTail is the fewest scenarios in the tail of a CVaR that is limited or minimised, or nil if there is none.
	ThinnestTail *int
	// RisklessSteps are the times at which steps end in which no node branches.
	RisklessSteps []float64
	// Warnings tell of the flaws on which the plan rests.
	Warnings []string
}

// Plan measures the flaws of the tree on which a plan for the case was made.
func Plan(ctx context.Context, c *cases.Case, plan *analysis.Plan, options analysis.Options) (Trust, error) {
	g, program := c.Generator, plan.Program
	matched := g != nil && !g.Plain && g.Paths == 0
	paths, certain := g != nil && g.Paths > 0 || g == nil && isPaths(program.Tree()), possibleAt(program.Tree(), program.Tree().Horizon()) == 1
	arbitrage, err := findArbitrage(ctx, program, plan.Plan, matched || certain && !paths, options.Threads)
	if ctx.Err() != nil {
		return Trust{}, ctx.Err()
	}
	trust := Trust{RisklessSteps: unbranchedSteps(program.Tree())}
	if err == nil {
		trust.Arbitrage = &arbitrage
	} else {
		trust.warnf("The tree could not be checked for arbitrage: %v.", err)
	}
	if paths && len(program.RebalanceStages()) > 0 {
		trust.warnf("The plan rebalances along paths that never branch again, so it trades as if it knew the future, and its promise cannot be kept. Give branching in place of paths, or set rebalance to none.")
	} else {
		trust.doubtArbitrage(program, arbitrage, g != nil && !matched)
	}
	if matched || g == nil && !paths {
		trust.doubtRisklessSteps(program)
	}
	trust.doubtPayments(plan)
	if tails := tailsOf(program, plan.Plan, job.TraderView(c)); len(tails) > 0 {
		thinnest := slices.MinFunc(tails, func(a, b tail) int { return a.scenarios - b.scenarios })
		trust.ThinnestTail = &thinnest.scenarios
		if !certain || g != nil && !matched { // else its single branches have been told of
			trust.doubtTail(program.Tree(), thinnest)
		}
	}
	return trust, nil
}

func (trust *Trust) warnf(format string, args ...any) {
	trust.Warnings = append(trust.Warnings, fmt.Sprintf(format, args...))
}

// An answer rests on arbitrage if the riskless gain is at least this share of
// the fund, and this share of all that the plan earns above cash.
const materialOfWealth, materialOfGain = 0.0005, 0.1

func (trust *Trust) doubtArbitrage(p *portfolio.Program, a Arbitrage, plainSample bool) {
	if a.RisklessGain < max(materialOfWealth*p.Size(), materialOfGain*a.GainOverCash) {
		return
	}
	wide := wording.Count(max(2*(len(p.Tree().Assets())+1), 10)) + " branches"
	remedy := "If that is not so in reality, use more scenarios, with bad outcomes among them (" + wide + " or more at each trading date), or check the rate on cash."
	if plainSample {
		remedy = "Use matched sampling, with " + wide + " or more after each trading date."
	}
	trust.warnf("The answer rests on arbitrage: about %s of the expected wealth is earned, above cash, by holdings that cannot lose in any scenario. %s",
		wording.Money(a.RisklessGain, p.Size()), remedy)
}

// doubtPayments warns of payments that have no limit, if the plan does not meet them unasked.
func (trust *Trust) doubtPayments(plan *analysis.Plan) {
	unlimited := slices.ContainsFunc(plan.Program.Risks, func(r portfolio.Risk) bool { return r.Name == "liability" && math.IsInf(r.Limit, 1) })
	if unlimited && plan.Program.Payment != nil && plan.CashLacking().Probability > 0 {
		trust.warnf("The liabilities have no cvar_limit, so the cash lacking for them is measured but not limited. With a limit of 0, the plan must have it on hand.")
	}
}

// possibleAt counts the nodes of a stage that can be reached.
func possibleAt(t *tree.Tree, stage int) int {
	return floats.Count(func(probability float64) bool { return probability > 0 }, t.Probabilities(stage))
}

func unbranchedSteps(t *tree.Tree) []float64 {
	times := []float64{}
	for stage := 1; stage <= t.Horizon(); stage++ {
		if possibleAt(t, stage) == possibleAt(t, stage-1) {
			times = append(times, t.Times()[stage])
		}
	}
	return times
}

// doubtRisklessSteps warns of the lone children of a matched tree or a tree file, if the model minds risk when they occur.
func (trust *Trust) doubtRisklessSteps(p *portfolio.Program) {
	mindsUntil := 0
	if !p.Objective.IsWealth() {
		mindsUntil = p.Tree().Horizon()
	}
	for _, r := range p.Risks {
		if !math.IsInf(r.Limit, 1) {
			mindsUntil = max(mindsUntil, slices.Max(r.Stages))
		}
	}
	steps := slices.DeleteFunc(slices.Clone(trust.RisklessSteps), func(time float64) bool { return time > p.Tree().Times()[mindsUntil] })
	if len(steps) > 0 {
		trust.warnf("Risk is understated: the tree has a single branch into %s, so nothing can go wrong there. Give those dates 10 branches or more; recourse validate measures the true risk.", wording.Times(steps))
	}
}
