package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/cmd/recourse/internal/slurm"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/tasks"
)

// defaultJobs is enough to make a cluster worth while, and within any site's limit on an array.
const defaultJobs = 16

// taskFlags are those of a command whose work is a set of independent tasks.
type taskFlags struct {
	app          *app
	command      *cobra.Command
	folder       string
	shard        tasks.Shard
	merge, slurm bool
	jobs         int
	sbatch       []string
}

// addTasks adds the flags that keep, share out and merge a command's tasks.
func (a *app) addTasks(command *cobra.Command) *taskFlags {
	f := &taskFlags{app: a, command: command}
	flags := command.Flags()
	flags.StringVar(&f.folder, "tasks", "", "keep finished tasks in `FOLDER`, and resume from it")
	flags.Var(&f.shard, "shard", "do only share I of N of the tasks, such as 3/8")
	flags.BoolVar(&f.merge, "merge", false, "do no tasks, and report on those in the folder")
	flags.BoolVar(&f.slurm, "slurm", false, "submit the tasks as a Slurm job array, with a job that merges them")
	flags.IntVar(&f.jobs, "jobs", defaultJobs, "put at most `N` jobs in the Slurm array")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil, "pass `OPTION` to sbatch, as in --sbatch=--time=30 (repeatable)")
	_ = command.MarkFlagDirname("tasks") // the flag exists
	return f
}

// run loads a case, carries out an analysis where the flags say, and presents its answer.
func (f *taskFlags) run(ctx context.Context, path string, analyse func(*cases.Case, analysis.Options) (answer, error)) error {
	if err := f.check(); err != nil {
		return err
	}
	c, options, err := f.app.load(ctx, path)
	if err != nil {
		return err
	}
	options.Tasks = f.tasks()
	result, err := analyse(c, options)
	switch {
	case err != nil:
		return f.unfinished(ctx, err)
	case f.shard.Of > 0: // the merge writes the output
		return f.app.print(result)
	}
	return f.app.present(ctx, result)
}

func (f *taskFlags) tasks() analysis.Tasks {
	return analysis.Tasks{
		Folder: f.folder, Shard: f.shard.Index, Shards: f.shard.Of, Merge: f.merge, Prepare: f.slurm, SolverOptions: f.app.highsOptions,
		Warn: func(message string) {
			f.app.progress.clear()
			fmt.Fprintln(f.app.stderr, "warning:", message)
		},
	}
}

func (f *taskFlags) check() error {
	var modes []string
	for flag, given := range map[string]bool{"--shard": f.shard.Of > 0, "--merge": f.merge, "--slurm": f.slurm} {
		if given {
			modes = append(modes, flag)
		}
	}
	slices.Sort(modes)
	changed := f.command.Flags().Changed
	switch {
	case len(modes) > 1:
		return fault.Errorf("%s and %s are both given; keep one", modes[0], modes[1])
	case len(modes) == 1 && f.folder == "":
		return fault.Errorf("%s needs a folder for the finished tasks; add --tasks FOLDER", modes[0])
	case !changed("slurm") && (changed("jobs") || changed("sbatch")):
		return fault.Errorf("--jobs and --sbatch are for Slurm; add --slurm, or leave them out")
	case f.jobs < 1:
		return fault.Errorf("--jobs is %d; give 1 or more", f.jobs)
	}
	var faults fault.List
	for _, option := range f.sbatch {
		faults.Add(slurm.CheckOption(option))
	}
	return faults.Err()
}
