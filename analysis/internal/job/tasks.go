package job

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/digest"
	"github.com/recourse-alm/recourse/internal/system/tasks"
)

// methodVersion is raised by any release that changes what a task computes, so that
// its results are never merged with older ones. Other releases open older folders.
const methodVersion = "1"

// Tasks is the work of one analysis, as independent tasks that each give an R.
// See [tasks.Set] for what an R may hold.
type Tasks[R any] struct {
	// Command is the command's name, and Settings its own options, written out in any fixed way.
	Command, Settings string
	// Files are those read beside the case's own.
	Files []string
	Count int
	// Do carries out one task. Its job is the task's own, which is silent and
	// has one thread; it shares the case, which must not be changed. What it is
	// warned of is lost unless the result carries it.
	Do func(ctx context.Context, j *Job, task int) (R, error)
}

// Run returns the result of every task or, if the job asks only for a share or
// to prepare the folder, an [*analysis.Unfinished].
func (t Tasks[R]) Run(ctx context.Context, j *Job) ([]R, error) {
	where := j.Tasks
	if err := checkTasks(where); err != nil {
		return nil, err
	}
	set := tasks.Set[R]{Count: t.Count, Do: func(ctx context.Context, task int) (R, error) { return t.Do(ctx, j.forTask(), task) }}
	if where.Folder != "" {
		set.Fingerprint = t.fingerprint(j)
	}
	switch {
	case where.Merge:
		return set.Merge(ctx, where.Folder)
	case where.Prepare:
		return nil, cmp.Or[error](set.Prepare(ctx, where.Folder), &analysis.Unfinished{Total: t.Count})
	}
	results, err := set.Run(ctx, tasks.Options{
		Folder: where.Folder, Shard: tasks.Shard{Index: where.Shard, Of: where.Shards}, Threads: j.Threads, Warn: where.Warn,
		Progress: func(done, of int) { j.Progressf("%d of %d tasks done", done, of) },
	})
	if err == nil && where.Shards > 0 {
		return nil, &analysis.Unfinished{Done: len(results), Total: t.Count}
	}
	return results, err
}

func checkTasks(t analysis.Tasks) error {
	switch shared := t.Shard != 0 || t.Shards != 0; {
	case shared && (t.Shard < 1 || t.Shard > t.Shards):
		return fault.Errorf("the share of the tasks is %d of %d; give one from 1 to the number of shares", t.Shard, t.Shards)
	case t.Merge && t.Prepare, shared && (t.Merge || t.Prepare):
		return fault.Errorf("more than one of Shard, Prepare and Merge is set for the tasks; keep one")
	case t.Folder == "" && (shared || t.Merge || t.Prepare):
		return fault.Errorf("the tasks have no Folder; give one to share, prepare or merge them")
	}
	return nil
}

// forTask returns the job that one task works in.
func (j *Job) forTask() *Job {
	task := &Job{Case: j.Case, Options: j.Options}
	task.Threads, task.Progress = 1, nil
	return task
}

// fingerprint goes by what files hold, not where they are, so that a case may be copied to another machine.
func (t Tasks[R]) fingerprint(j *Job) tasks.Fingerprint {
	var digests []string
	for _, path := range slices.Concat(j.Case.Files(), t.Files) {
		digests = append(digests, digest.File(path))
	}
	settings := sha256.New()
	for key, text := range j.Case.Settings {
		fmt.Fprintf(settings, "%q %q\n", key, text)
	}
	f := tasks.Fingerprint{
		"method":        methodVersion,
		"command":       t.Command,
		"flags":         t.Settings,
		"input files":   strings.Join(digests, " "),
		"case settings": fmt.Sprintf("%.8x", settings.Sum(nil)),
		"solver":        fmt.Sprint(j.Solver.Name(), " ", j.Tasks.SolverOptions, " ", j.TimeLimit),
	}
	if g := j.Case.Generator; g != nil {
		f["seed"] = fmt.Sprint(g.Seed)
	}
	return f
}
