package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/report/terminal"
	"github.com/recourse-alm/recourse/internal/report/workbook"
	"github.com/recourse-alm/recourse/internal/study"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

// oldPresent prints a result, and writes its workbook if one was asked for.
func (a *app) oldPresent(ctx context.Context, result *study.Result) error {
	if a.output == "" {
		return a.oldPrint(result)
	}
	return a.oldPresentSaved(ctx, result, func() error {
		return atomicfile.Write(ctx, a.output, func(w io.Writer) error { return workbook.Write(ctx, w, result.Report) })
	})
}

// oldPresentSaved saves the output file and prints the result, even if the file could not be saved.
func (a *app) oldPresentSaved(ctx context.Context, result *study.Result, save func() error) error {
	if result.Empty {
		defer fmt.Fprintf(a.stderr, "There is no answer to write, so %s is left as it was.\n", a.output)
		return a.oldPrint(result)
	}
	a.progress.show("Writing " + a.output)
	if err := save(); err != nil {
		if ctx.Err() == nil {
			_ = a.oldPrint(result) // the failed write is the error to report
		}
		return err
	}
	if err := a.oldPrint(result); err != nil || a.json {
		return err
	}
	_, err := fmt.Fprintf(a.stdout, "\nWrote %s\n", a.output)
	return err
}

// oldPrint shows a result on standard output, and then its warnings on standard error.
func (a *app) oldPrint(result *study.Result) error {
	a.progress.clear()
	a.status = result.Status
	var err error
	if a.json {
		_, err = fmt.Fprintf(a.stdout, "%s\n", result.JSON)
	} else {
		err = terminal.Write(a.stdout, result.Report)
	}
	for _, warning := range result.Report.Warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
	return err
}

// open reads a case for a command that package study carries out.
func (a *app) open(ctx context.Context, path string) (*study.Study, error) {
	o, err := a.options()
	if err != nil {
		return nil, err
	}
	var seed *uint64
	if a.seedGiven {
		seed = &a.seed
	}
	s, err := study.Open(ctx, path, a.overrides, seed, study.Options{
		Solver: o.Solver, Threads: o.Threads, TimeLimit: o.TimeLimit, Log: o.Log, Progress: o.Progress,
		Command: commandLine(a.args), Workbook: hasEnding(a.output, ".xlsx"), Detail: a.detail,
	})
	if err != nil {
		return nil, err
	}
	return s, protect(a.output, s.Case.Files()...)
}

// inStudy reports whether package study runs the case's model.
func inStudy(c *cases.Case) bool {
	return c.Model != nil && (c.Model.Block() == "allocation" || c.Model.Block() == "guarantee")
}

func (a *app) oldRun(ctx context.Context, path, solutionFile string) error {
	s, err := a.open(ctx, path)
	if err != nil {
		return err
	}
	s.SolutionFile = solutionFile
	result, err := s.Run(ctx)
	if err != nil {
		return err
	}
	return a.oldPresent(ctx, result)
}

func (a *app) build(ctx context.Context, c *cases.Case, options analysis.Options) (*run.Model, error) {
	if !inStudy(c) {
		return run.Build(ctx, c, options)
	}
	s, err := a.open(ctx, c.Files()[0])
	if err != nil {
		return nil, err
	}
	outcome, problem, err := s.Build(ctx)
	return &run.Model{Outcome: outcome, Problem: problem}, err
}

func (f *taskFlags) oldRun(ctx context.Context, work func(study.Spread) (*study.Result, error)) error {
	if err := f.check(); err != nil {
		return err
	}
	result, err := work(f.tasks())
	if err != nil {
		return f.unfinished(ctx, err)
	}
	return f.app.oldPresent(ctx, result)
}
