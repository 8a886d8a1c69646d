package frontier

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/analysis/internal/rules"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/system/tasks"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// policies traces the frontier with a quick fit at each limit. Its ends are the
// rule with no limit, and the one that comes nearest to a limit that is out of reach.
func (w *sweep) policies(ctx context.Context, j *job.Job) (*Result, error) {
	set := job.Tasks[part]{Command: "frontier", Settings: fmt.Sprintf("%s, %d points of a policy", w.risk.Key, w.points), Count: w.points + 1, Do: w.fitPoint}
	if j.Tasks.Prepare {
		_, err := set.Run(ctx, j)
		return nil, err
	}
	stop := job.Clock(&j.Seconds.Solve)
	outcome, err := w.findEnds(ctx, j)
	var parts []part
	if err == nil {
		parts, err = set.Run(ctx, j)
	}
	if stop(); err != nil {
		return unsolved(rules.Unfitted(ctx, j, w.tree, err))
	}
	r := &Result{Reward: w.reward, Risk: w.risk, InitialWealth: w.boldest.Today.Program.InitialWealth(), Points: w.pointsOf(j, parts)}
	r.Outcome = j.Outcome()
	r.Status, r.Solver, r.Size = analysis.Feasible, outcome.Solver, outcome.Size
	if len(r.Points) == 0 {
		r.Status, r.Empty = solvers.Infeasible, true
		r.Warnings = append(r.Warnings, "No rule meets the other limits, whatever this one is. recourse run names the least that could be met.")
		return r, nil
	}
	r.Least, r.Most = r.Points[0].Limit, w.most
	if own := slices.IndexFunc(r.Points, func(p Point) bool { return p.Stated }); own >= 0 {
		r.Objective = r.Points[own].ExpectedWealth
	}
	return r, nil
}

// findEnds settles the range of the limit, and describes the fit that has none.
func (w *sweep) findEnds(ctx context.Context, j *job.Job) (analysis.Outcome, error) {
	boldest, f, err := w.fit(ctx, j, w.block, math.Inf(1))
	if boldest == nil {
		return analysis.Outcome{}, cmp.Or(err, policy.ErrNoPortfolio)
	}
	rules.Warn(j, boldest)
	outOfReach := -1.0
	if w.risk.Unit == portfolio.Money {
		outOfReach = -boldest.Today.Program.Size()
	}
	// Only a rule that moves smoothly can be brought near to a limit that it cannot meet.
	smooth := w.block.With(func(s *portfolio.Settings) { s.FixedCost, s.MinPosition, s.MaxHoldings = 0, 0, 0 })
	safest, _, err := w.fit(ctx, j, smooth, outOfReach)
	if safest == nil {
		return analysis.Outcome{}, cmp.Or(err, policy.ErrNoPortfolio)
	}
	w.most = rules.LeastLimit(boldest.Fresh, w.risk.Key)
	w.least = min(rules.LeastLimit(safest.Fresh, w.risk.Key), w.most)
	w.boldest = boldest
	return f.Outcome(boldest), nil
}

func (w *sweep) fit(ctx context.Context, j *job.Job, block cases.Portfolio, limit float64) (*analysis.Policy, *rules.Fitter, error) {
	f, err := rules.NewFitter(ctx, j)
	if err != nil {
		return nil, nil, err
	}
	f.Program = func(t *tree.Tree) (*portfolio.Program, error) { return w.program(block, t, limit) }
	p, err := f.FitQuickly(ctx, w.tree)
	return p, f, err
}

// fitPoint is one task. A rule that could not be tuned to its limits gives no point.
func (w *sweep) fitPoint(ctx context.Context, j *job.Job, task int) (found part, err error) {
	limit, p := w.limitAt(task), w.boldest
	if found.Limit = tasks.Float(limit); math.IsNaN(limit) {
		return found, nil
	}
	if limit < w.most {
		if p, _, err = w.fit(ctx, j, w.block, limit); p == nil {
			return found, err
		}
	}
	if p.Tuned.Broken() && p.Fresh.Broken() {
		return found, nil
	}
	found.decide(p.Today)
	found.Wealth, found.WealthError = p.Fresh.Objective.Value, p.Fresh.Objective.StandardError
	found.CVaR, found.ShadowPrice = math.Inf(-1), tasks.Float(math.NaN())
	for _, figure := range p.Fresh.Risks {
		if figure.Key == w.risk.Key && figure.CVaR.Value > found.CVaR {
			found.CVaR, found.CVaRError = figure.CVaR.Value, figure.CVaR.StandardError
		}
	}
	return found, nil
}
