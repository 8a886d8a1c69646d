package cli

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/modeling/lp"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/report"
)

func newExportCommand(a *app) *cobra.Command {
	var options mps.Options
	command := &cobra.Command{
		Use:   "export CASE -o FILE",
		Short: "Write the model as MPS or LP, for another solver",
		Long: `Write the model as MPS or LP, for another solver.

A maximisation is written as the minimisation of its negative, which every solver
reads alike, so the optimum that they report is minus the objective.`,
		Example: `  recourse export case.yaml -o model.mps
  recourse export case.yaml -o model.lp.gz --keep-sense`,
		RunE: func(command *cobra.Command, args []string) error {
			return a.export(command.Context(), args[0], options)
		},
	}
	a.addCase(command)
	a.addOutput(command, "write the model", ".mps", ".lp", ".mps.gz", ".lp.gz")
	_ = command.MarkFlagRequired("output") // the flag exists
	command.Flags().BoolVar(&options.KeepSense, "keep-sense", false, "write a maximisation as one, with OBJSENSE")
	command.Flags().BoolVar(&options.Fixed, "fixed", false, "write fixed MPS, and the full names to FILE.names.csv")
	return command
}

func (a *app) export(ctx context.Context, path string, options mps.Options) error {
	asLP := hasEnding(a.output, ".lp", ".lp.gz")
	if asLP && options.Fixed {
		return fault.Errorf("--fixed is a form of MPS; end the file's name with .mps, or drop the flag")
	}
	c, shared, err := a.load(ctx, path)
	if err != nil {
		return err
	}
	names := a.output + ".names.csv"
	if options.Fixed {
		if err := cmp.Or(protect(names, c.Files()...), atomicfile.Check(names)); err != nil {
			return err
		}
	}
	if c.Policy != "" {
		return fault.Place{File: path}.Errorf("the case has a policy, which is fitted on paths and is no one model for another solver; remove policy, and give the scenarios a branching or paths, to export the model on a tree")
	}
	model, err := run.Build(ctx, c, shared)
	if err != nil {
		return err
	}
	problem := model.Problem
	if problem == nil {
		return fault.Place{File: path}.Errorf("the case optimises nothing, so there is no model to export; add an alm or tracking block, or ask the model block to optimise")
	}
	if options.Fixed {
		if err := atomicfile.Write(ctx, names, func(w io.Writer) error { return mps.WriteNameMap(w, problem) }); err != nil {
			return err
		}
	}
	return a.presentWith(ctx, answer{&model.Outcome, report.Export(model)}, func(w io.Writer) error {
		if asLP {
			return lp.Write(w, problem, lp.Options{KeepSense: options.KeepSense})
		}
		return mps.Write(w, problem, options)
	})
}
