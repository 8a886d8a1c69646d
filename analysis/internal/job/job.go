// Package job is the plumbing that the analyses share: warnings, timing, solving and sets of tasks.
package job

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/plausible"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/auto"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/market"
)

// Job is one analysis of one case, under way.
type Job struct {
	// Case is a copy whose generator has the options' threads. It is nil for a model file.
	Case *cases.Case
	analysis.Options
	// SolutionFile, if set, is another solver's solution, which [Job.SolveMain] uses in place of solving.
	SolutionFile string
	Seconds      analysis.Seconds
	Notes        []string

	warnings  []string
	tree      *tree.Tree
	scenarios plausible.Verdict
}

// New starts a job. The case may be nil.
func New(c *cases.Case, options analysis.Options) *Job {
	j := &Job{Options: options}
	if j.Solver == nil {
		j.Solver, _ = auto.Named("auto") // only other names can fail
	}
	if c == nil {
		return j
	}
	j.Case = new(*c)
	j.Warn(c.Warnings...)
	if c.Generator == nil {
		return j
	}
	j.Case.Generator = new(*c.Generator)
	j.Case.Generator.Threads = cmp.Or(options.Threads, c.Generator.Threads)
	if process, ok := c.Generator.Process.(interface{ Notes() []string }); ok {
		j.Notes = slices.Clone(process.Notes())
	}
	return j
}

// Progressf says what is being done.
func (j *Job) Progressf(format string, args ...any) {
	if j.Progress != nil {
		j.Progress(fmt.Sprintf(format, args...))
	}
}

// Warn records reasons to doubt the answer, each once.
func (j *Job) Warn(warnings ...string) {
	for _, w := range warnings {
		if !slices.Contains(j.warnings, w) {
			j.warnings = append(j.warnings, w)
		}
	}
}

// Warnf records one reason to doubt the answer.
func (j *Job) Warnf(format string, args ...any) { j.Warn(fmt.Sprintf(format, args...)) }

// Faultf returns a fault in the case as a whole.
func (j *Job) Faultf(format string, args ...any) error {
	return fault.Place{File: j.Case.Files()[0]}.Errorf(format, args...)
}

// Tree generates or reads the case's scenario tree, which the outcome then carries, and warns if it is implausible.
func (j *Job) Tree(ctx context.Context) (t *tree.Tree, err error) {
	defer Clock(&j.Seconds.Scenarios)()
	j.Progressf("Generating scenarios")
	if j.tree, err = j.Case.Tree(ctx); err != nil {
		return nil, err
	}
	j.doubtScenarios()
	return j.tree, nil
}

// doubtScenarios warns of what is implausible in the job's tree.
func (j *Job) doubtScenarios() {
	var yields []string
	if g := j.Case.Generator; g != nil {
		if process, ok := g.Process.(*market.Process); ok { // its factors are all yields, under the user's names
			yields = process.Layout().Factors
		}
	}
	j.scenarios = plausible.Check(j.tree, yields)
	j.Warn(j.scenarios.Warnings...)
}

// Outcome describes a job that has solved nothing. Call it after the last warning.
func (j *Job) Outcome() analysis.Outcome {
	return analysis.Outcome{
		Status: solvers.Optimal, Objective: math.NaN(), Seconds: j.Seconds,
		Warnings: j.warnings, Notes: j.Notes, Case: j.Case, Tree: j.tree,
	}
}

// Clock starts timing, and returns the function that adds the time spent to total.
func Clock(total *float64) (stop func()) {
	start := time.Now()
	return func() { *total += time.Since(start).Seconds() }
}
