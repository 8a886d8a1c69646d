package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling/lp"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/modeling/smps"
	"github.com/recourse-alm/recourse/report"
)

func newExportCommand(a *app) *cobra.Command {
	var options mps.Options
	command := &cobra.Command{
		Use:   "export CASE -o FILE",
		Short: "Write the model as MPS, LP or SMPS, for another solver",
		Long: `Write the model as MPS, LP or SMPS, for another solver.

A maximisation is written as the minimisation of its negative, which every solver
reads alike, so the optimum that they report is minus the objective.

With -o FILE.cor, an alm or tracking model is written as a stochastic program in
SMPS, to FILE.cor, FILE.tim and FILE.sto.`,
		Example: `  recourse export case.yaml -o model.mps
  recourse export case.yaml -o model.lp.gz --keep-sense
  recourse export case.yaml -o model.cor`,
		RunE: func(command *cobra.Command, args []string) error {
			return a.export(command.Context(), args[0], options)
		},
	}
	a.addCase(command)
	a.addOutput(command, "write the model", ".mps", ".lp", ".cor", ".mps.gz", ".lp.gz", ".cor.gz")
	_ = command.MarkFlagRequired("output") // the flag exists
	command.Flags().BoolVar(&options.KeepSense, "keep-sense", false, "write a maximisation as one, with OBJSENSE")
	command.Flags().BoolVar(&options.Fixed, "fixed", false, "write fixed MPS or SMPS, and the full names to FILE.names.csv")
	return command
}

func (a *app) export(ctx context.Context, path string, options mps.Options) error {
	asLP, asSMPS := hasEnding(a.output, ".lp", ".lp.gz"), smps.HasEnding(a.output)
	if asLP && options.Fixed {
		return fault.Errorf("--fixed is a form of MPS; end the file's name with .mps or .cor, or drop the flag")
	}
	c, shared, err := a.load(ctx, path)
	if err != nil {
		return err
	}
	var companions []string
	nameMap, writeNameMap := a.output+".names.csv", mps.WriteNameMap
	if asSMPS {
		companions, writeNameMap = timeAndStoch(a.output), smps.WriteNameMap
	}
	if options.Fixed {
		companions = append(companions, nameMap)
	}
	for _, companion := range companions {
		if err := cmp.Or(protect(companion, c.Files()...), atomicfile.Check(companion)); err != nil {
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
	if asSMPS && problem.Structure == nil {
		return fault.Place{File: path}.Errorf("SMPS states a model on the nodes of a tree, which the %s block's is not; write it as .mps or .lp", c.Model.Block())
	}
	writeModel := func(w io.Writer) error {
		if asSMPS { // a refusal leaves all three earlier files as they were
			return atomicfile.Write(ctx, companions[0], func(time io.Writer) error {
				return atomicfile.Write(ctx, companions[1], func(stoch io.Writer) error {
					return smps.Write(w, time, stoch, problem, smps.Options{KeepSense: options.KeepSense, Fixed: options.Fixed})
				})
			})
		}
		if asLP {
			return lp.Write(w, problem, lp.Options{KeepSense: options.KeepSense})
		}
		return mps.Write(w, problem, options)
	}
	err = a.presentWith(ctx, answer{&model.Outcome, report.Export(model)}, func(w io.Writer) error {
		if err := writeModel(w); err != nil || !options.Fixed { // an earlier model that stays keeps its own names
			return err
		}
		return atomicfile.Write(ctx, nameMap, func(w io.Writer) error { return writeNameMap(w, problem) })
	})
	if err == nil && asSMPS && !a.json {
		_, err = fmt.Fprintf(a.stdout, "Wrote %s\n", wording.List(companions))
	}
	return err
}

// timeAndStoch returns the names of the files that go with a core.
func timeAndStoch(core string) []string {
	zipped := ""
	if hasEnding(core, ".gz") {
		zipped = filepath.Ext(core)
	}
	stem := strings.TrimSuffix(core, zipped)
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return []string{stem + ".tim" + zipped, stem + ".sto" + zipped}
}
