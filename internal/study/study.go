// Package study carries out the commands: it takes a case through its tree,
// model and solution to a report, and knows nothing of flags or streams.
package study

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Options say how a study is carried out.
type Options struct {
	// Solver checks its own answers, as those of package auto do.
	Solver  solvers.Solver
	Threads int
	// TimeLimit, if not 0, is the time allowed for each solve.
	TimeLimit time.Duration
	// Log, if set, receives the solver's log.
	Log io.Writer
	// Progress, if set, is told what is being done.
	Progress func(line string)
	// Command is the command line, which a workbook records so that the run can be repeated.
	Command string
	// SolutionFile, if set, is another solver's solution, to be used in place of solving.
	SolutionFile string
	// Workbook says that the report's sheets are wanted, and Detail that they should list every node.
	Workbook, Detail bool
}

func (o Options) progress(format string, args ...any) {
	if o.Progress != nil {
		o.Progress(fmt.Sprintf(format, args...))
	}
}

// solve solves a problem within the time limit.
func (o Options) solve(ctx context.Context, p *modeling.Problem) (*solvers.Solution, error) {
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	return o.Solver.Solve(ctx, p, solvers.Options{Threads: o.Threads, Log: o.Log, Progress: o.Progress})
}

// Study is the work of one command on one case. It keeps the time spent and the warnings.
type Study struct {
	Case *cases.Case
	Options
	seconds  seconds
	warnings []string
	// notes tell what the generator made of its inputs, such as a repaired matrix.
	notes []string
}

// Open reads a case, with its overrides. A seed, if given, replaces the case's.
func Open(ctx context.Context, path string, overrides []string, seed *uint64, options Options) (*Study, error) {
	s := &Study{Options: options}
	defer clock(&s.seconds.Scenarios)() // nearly all of it goes on a tree file
	s.progress("Reading the case")
	var err error
	if s.Case, err = cases.Load(ctx, path, overrides...); err != nil {
		return nil, err
	}
	s.warn(s.Case.Warnings...)
	g := s.Case.Generator
	if g == nil {
		return s, nil
	}
	g.Threads = options.Threads
	if seed != nil {
		g.Seed = *seed
	}
	if process, ok := g.Process.(interface{ Notes() []string }); ok {
		s.notes = process.Notes()
	}
	return s, nil
}

// warn records reasons to doubt the answer, each once.
func (s *Study) warn(warnings ...string) {
	for _, w := range warnings {
		if !slices.Contains(s.warnings, w) {
			s.warnings = append(s.warnings, w)
		}
	}
}

func (s *Study) warnf(format string, args ...any) { s.warn(fmt.Sprintf(format, args...)) }

// tree returns the case's scenario tree.
func (s *Study) tree(ctx context.Context) (*tree.Tree, error) {
	defer clock(&s.seconds.Scenarios)()
	s.progress("Generating scenarios")
	return s.Case.Tree(ctx)
}

// solveMain solves the problem whose answer is reported, timing it and keeping the solver's notes.
func (s *Study) solveMain(ctx context.Context, p *modeling.Problem) (*solvers.Solution, error) {
	defer clock(&s.seconds.Solve)()
	s.progress("Solving %d rows by %d columns", p.Rows(), p.Cols())
	solution, err := s.solveOrImport(ctx, p)
	if err != nil {
		return nil, err
	}
	s.warn(solution.Notes...)
	return solution, nil
}

// errStopped says that a solve whose answer was needed ended at the time limit.
var errStopped = fmt.Errorf("the time limit passed: %w", context.DeadlineExceeded)

// clock starts timing, and returns the function that adds the time spent to total.
func clock(total *float64) (stop func()) {
	start := time.Now()
	return func() { *total += time.Since(start).Seconds() }
}
