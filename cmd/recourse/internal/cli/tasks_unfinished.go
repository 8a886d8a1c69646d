package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/cmd/recourse/internal/slurm"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report"
)

// interimJSON is what a command prints that has only done a share of a study, or submitted it.
type interimJSON struct {
	Status string `json:"status"`
	Folder string `json:"folder"`
	Tasks  int    `json:"tasks"`
	Shard  string `json:"shard,omitempty"`
	*slurm.Jobs
}

// unfinished reports the share of the tasks that was done, or submits them all to Slurm. It passes on any other error.
func (f *taskFlags) unfinished(ctx context.Context, err error) error {
	left, ok := errors.AsType[*analysis.Unfinished](err)
	switch {
	case !ok:
		return err
	case f.slurm:
		return f.submit(ctx, left.Total)
	}
	text := fmt.Sprintf("Share %s is done: %s holds its %d of the %s. Once every share is done, give --merge in place of --shard.",
		&f.shard, f.folder, left.Done, wording.Plural(left.Total, "task"))
	return f.app.printInterim("Share of a study", text, interimJSON{Status: "partial", Folder: f.folder, Tasks: left.Total, Shard: f.shard.String()})
}

// submit submits this very command, with --slurm turned off for the jobs.
func (f *taskFlags) submit(ctx context.Context, count int) error {
	f.app.progress.show("Submitting to Slurm")
	program, err := os.Executable()
	if err != nil {
		return err
	}
	args, flags := f.app.args, f.command.Flags()
	end := len(args)
	if before := flags.ArgsLenAtDash(); before >= 0 { // no flag may follow "--"
		end -= flags.NArg() - before + 1
	}
	array := slurm.Study{
		Command: slices.Concat([]string{program}, args[:end], []string{"--slurm=false"}), Tail: args[end:],
		Jobs: max(1, min(f.jobs, count)), Options: f.sbatch,
	}
	jobs, err := array.Submit(ctx, f.folder)
	if err != nil {
		return err
	}
	text := fmt.Sprintf("Job array %s does the %s in %s. Job %s then merges them, and leaves the report in %s and any faults in %s.",
		jobs.Array, wording.Plural(count, "task"), wording.Plural(array.Jobs, "share"), jobs.Merge, filepath.Join(f.folder, slurm.ResultFile), filepath.Join(f.folder, slurm.MergeLog))
	return f.app.printInterim("Submitted to Slurm", text, interimJSON{Status: "submitted", Folder: f.folder, Tasks: count, Jobs: &jobs})
}

func (a *app) printInterim(title, text string, value interimJSON) error {
	a.progress.clear()
	if a.json {
		return printJSON(a.stdout, value)
	}
	return report.WriteNotice(a.stdout, title, text)
}
