// Package policy fits a rule for trading on sampled paths, and measures it on others.
//
// A tree with branches enough to show a thin tail cannot have many dates, and its plan
// says what to do only on its own nodes. A rule applies on any path, so it can be judged
// on paths that played no part in choosing it, and its cost grows only in proportion to the dates.
//
// A rule is a table of shares. It is fitted by stochastic gradient ascent on the
// Lagrangian of the CVaR limits, always on new paths, each kind starting from the
// simpler one before it. Limits on weights, exposures and turnover are met exactly at
// each node. The rule is then tuned on a second sample until each CVaR is a little
// within its limit, and measured on a third.
package policy

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// Kind is a family of rules. Each can do all that the one before it can, apart from Hold.
type Kind string

// The kinds of rule.
const (
	// Hold trades today only.
	Hold Kind = "hold"
	// FixedMix has the same weights at each trading date.
	FixedMix Kind = "fixed_mix"
	// GlidePath has weights by date.
	GlidePath Kind = "glide_path"
	// Adaptive has weights by date, by the program's [portfolio.Level], and by the prices of bonds.
	Adaptive Kind = "adaptive"
)

var kinds = []Kind{Hold, FixedMix, GlidePath, Adaptive}

// words returns the kind as it is written in a sentence.
func (k Kind) words() string { return strings.ReplaceAll(string(k), "_", " ") }

// Settings say what a rule is fitted to, and how.
type Settings struct {
	Kind Kind
	// Program states the problem on any tree with the scenarios' assets and dates.
	Program func(*tree.Tree) (*portfolio.Program, error)
	// Generator draws as many paths as are needed. In its place, Paths is a fixed set of
	// them, of which some are fitted on and the others kept for checking.
	Generator *tree.Generator
	Paths     *tree.Tree
	// Solver returns the solver of a [Hold] rule's linear programs, which must stop when its context ends.
	Solver func(context.Context) portfolio.SolveFunc
	// FreshPaths is how many paths the rule is measured on, or 0 for a number that suits its limits.
	FreshPaths int
	// Quick takes about a third of the work, and leaves out the comparison with simpler rules.
	Quick bool
	// Threads is the most cores to use, or 0 for all. The result does not depend on it.
	Threads int
	// TimeLimit, if not 0, ends the work early, with the best rule so far, which may be of a simpler kind.
	TimeLimit time.Duration
	// Progress, if set, is told what is being done.
	Progress func(line string)
}

// Result is a fitted rule and its record.
type Result struct {
	Rule *Rule
	// Fresh is measured on paths that played no part in the fit. Tuned is measured on
	// those on which the rule was tuned to its limits, and so is what the fit promised.
	Fresh, Tuned *Record
	// Simpler has the best rule found of each simpler kind, on the same fresh paths.
	Simpler []Comparison
	// FittedPaths is how many different paths the rule was fitted on.
	FittedPaths int
	// Stopped says that the time limit cut the work short.
	Stopped bool
}

// ErrNoPortfolio says that no portfolio meets today's limits on weights, exposures, turnover and cash.
var ErrNoPortfolio = errors.New("no portfolio meets today's limits")

// Validate reports the settings of a program that a kind of rule cannot honour, and what keeps
// it from being fitted on a fixed set of paths, which is nil where they are generated.
func (k Kind) Validate(program *portfolio.Program, paths *tree.Tree) error {
	var faults fault.List
	if paths != nil {
		faults.Add(requirePaths(paths))
	}
	faults.Require(slices.Contains(kinds, k), "policy", "found %q; use %s, %s, %s or %s", k, Hold, FixedMix, GlidePath, Adaptive)
	m := program.Mandate()
	faults.Require(!m.TraderView, "risk_view", "a policy is fitted on paths, which have no nodes from which to see a trader's risk; use regulator, or remove policy")
	for _, key := range m.IntegerKeys {
		faults.Require(k == Hold, key, "a policy of the kind %s moves smoothly, and cannot honour this; use policy: hold, or remove it", k)
	}
	return faults.Err()
}

// Fit finds a rule, and measures it on fresh paths. A rule that breaks a CVaR limit there is
// the nearest that was found, and is a result, not an error. The same settings give the same rule.
func Fit(ctx context.Context, s Settings) (*Result, error) {
	f, err := newFitter(ctx, s)
	if err != nil {
		return nil, err
	}
	if err := s.Kind.Validate(f.outline, s.Paths); err != nil {
		return nil, err
	}
	return f.fit(ctx)
}

// Measure follows a rule along fresh paths of the settings' generator, or along all of their Paths.
// The settings' Kind and Solver are not used.
func Measure(ctx context.Context, s Settings, rule *Rule) (*Record, error) {
	s.Kind = rule.Kind
	f, err := newFitter(ctx, s)
	if err != nil {
		return nil, err
	}
	numbers, err := rule.on(f.problem, f.outline)
	if err != nil {
		return nil, err
	}
	return f.measure(ctx, numbers)
}

// MeasureHeld is [Measure] for today's decision in a plan of the settings' program, which is then
// held. Like the plan, and unlike a [Hold] rule, it sells at the horizon if the program may trade there.
func MeasureHeld(ctx context.Context, s Settings, plan *portfolio.Plan) (*Record, error) {
	s.Kind = Hold
	f, err := newFitter(ctx, s)
	if err != nil {
		return nil, err
	}
	numbers := f.purchase(plan, f.outline.Tree().Sizes(0))
	numbers.sellsLast = true
	return f.measure(ctx, numbers)
}

func (f *fitter) measure(ctx context.Context, numbers *table) (*Record, error) {
	all, err := f.simulate(ctx, everything, true, numbers)
	if err != nil {
		return nil, err
	}
	return f.record(all[0]), nil
}
