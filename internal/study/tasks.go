package study

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/internal/tasks"
	"github.com/recourse-alm/recourse/internal/tasks/slurm"
	"github.com/recourse-alm/recourse/solvers"
)

// methodVersion is raised by any release that changes what a task computes, so that
// its results are never merged with older ones. Other releases open older folders.
const methodVersion = "1"

// Spread says where the tasks of a study are carried out. The zero value does
// them all here and now, and keeps none.
type Spread struct {
	// Folder keeps the finished tasks. The fields below all need it.
	Folder string
	// Shard, if set, is the only share to do.
	Shard tasks.Shard
	// Merge says to do nothing but report on what the folder holds.
	Merge bool
	// Slurm, if set, is submitted in place of doing anything here.
	Slurm *slurm.Study
	// SolverOptions are those of the solver, on which results may depend.
	SolverOptions []string
	// Warn, if set, is told of trouble with the folder that does not touch the result.
	Warn func(message string)
}

// taskSet is the work of one command, as independent tasks that each give an R.
// See [tasks.Set] for what an R may hold.
type taskSet[R any] struct {
	// command is the command's name, and settings its own flags, written out in any fixed way.
	command, settings string
	// files are those read beside the case's own.
	files []string
	count int
	// do carries out one task. Its study is the task's own, which is silent and
	// has one thread; it shares the case, which must not be changed. What it is
	// warned of is lost unless the result carries it.
	do func(ctx context.Context, s *Study, task int) (R, error)
}

// run returns the result of every task. If the spread asks only for a share or
// a submission, it returns instead the interim result for the command to give.
func (t taskSet[R]) run(ctx context.Context, s *Study, spread Spread) (results []R, interim *Result, err error) {
	set := tasks.Set[R]{Count: t.count, Do: func(ctx context.Context, task int) (R, error) { return t.do(ctx, s.forTask(), task) }}
	if spread.Folder != "" {
		set.Fingerprint = t.fingerprint(s, spread)
	}
	switch {
	case spread.Merge:
		results, err = set.Merge(ctx, spread.Folder)
		return results, nil, err
	case spread.Slurm != nil:
		if err := set.Prepare(ctx, spread.Folder); err != nil {
			return nil, nil, err
		}
		interim, err = s.submit(ctx, *spread.Slurm, spread.Folder, t.count)
		return nil, interim, err
	}
	results, err = set.Run(ctx, tasks.Options{
		Folder: spread.Folder, Shard: spread.Shard, Threads: s.Threads, Warn: spread.Warn,
		Progress: func(done, of int) { s.progress("%d of %d tasks done", done, of) },
	})
	if err != nil || spread.Shard.Of == 0 {
		return results, nil, err
	}
	interim, err = reportShard(spread, len(results), t.count)
	return nil, interim, err
}

// forTask returns the study that one task works in.
func (s *Study) forTask() *Study {
	task := &Study{Case: s.Case, Options: s.Options}
	task.Threads, task.Progress = 1, nil
	return task
}

// fingerprint goes by what files hold, not where they are, so that a case may be copied to another machine.
func (t taskSet[R]) fingerprint(s *Study, spread Spread) tasks.Fingerprint {
	var digests []string
	for _, path := range slices.Concat(s.Case.Files(), t.files) {
		digests = append(digests, digest(path))
	}
	settings := sha256.New()
	for key, text := range s.Case.Settings {
		fmt.Fprintf(settings, "%q %q\n", key, text)
	}
	f := tasks.Fingerprint{
		"method":        methodVersion,
		"command":       t.command,
		"flags":         t.settings,
		"input files":   strings.Join(digests, " "),
		"case settings": fmt.Sprintf("%.8x", settings.Sum(nil)),
		"solver":        fmt.Sprint(s.Solver.Name(), " ", spread.SolverOptions, " ", s.TimeLimit),
	}
	if g := s.Case.Generator; g != nil {
		f["seed"] = fmt.Sprint(g.Seed)
	}
	return f
}

// interimJSON is what a command prints that has only done a share of a study, or submitted it.
type interimJSON struct {
	Status string `json:"status"`
	Folder string `json:"folder"`
	Tasks  int    `json:"tasks"`
	Shard  string `json:"shard,omitempty"`
	*slurm.Jobs
}

func reportShard(spread Spread, done, of int) (*Result, error) {
	verdict := fmt.Sprintf("Share %s is done: %s holds its %d of the %s. Once every share is done, give --merge in place of --shard.",
		&spread.Shard, spread.Folder, done, plural(of, "task"))
	return interimResult("Share of a study", verdict, interimJSON{Status: "partial", Folder: spread.Folder, Tasks: of, Shard: spread.Shard.String()})
}

func (s *Study) submit(ctx context.Context, job slurm.Study, folder string, count int) (*Result, error) {
	s.progress("Submitting to Slurm")
	job.Jobs = max(1, min(job.Jobs, count))
	jobs, err := job.Submit(ctx, folder)
	if err != nil {
		return nil, err
	}
	verdict := fmt.Sprintf("Job array %s does the %s in %s. Job %s then merges them, and leaves the report in %s and any faults in %s.",
		jobs.Array, plural(count, "task"), plural(job.Jobs, "share"), jobs.Merge, filepath.Join(folder, slurm.ResultFile), filepath.Join(folder, slurm.MergeLog))
	return interimResult("Submitted to Slurm", verdict, interimJSON{Status: "submitted", Folder: folder, Tasks: count, Jobs: &jobs})
}

func interimResult(title, verdict string, value interimJSON) (*Result, error) {
	return newResult(solvers.Optimal, &report.Report{Title: title, Verdict: verdict}, value)
}
