package study

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/internal/system/tasks"
)

// Spread says where the tasks of a study are carried out.
type Spread = analysis.Tasks

// methodVersion is raised by any release that changes what a task computes, so that
// its results are never merged with older ones. Other releases open older folders.
const methodVersion = "1"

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
	case spread.Prepare:
		if err := set.Prepare(ctx, spread.Folder); err != nil {
			return nil, nil, err
		}
		return nil, nil, &analysis.Unfinished{Total: t.count}
	}
	results, err = set.Run(ctx, tasks.Options{
		Folder: spread.Folder, Shard: tasks.Shard{Index: spread.Shard, Of: spread.Shards}, Threads: s.Threads, Warn: spread.Warn,
		Progress: func(done, of int) { s.progress("%d of %d tasks done", done, of) },
	})
	if err != nil || spread.Shards == 0 {
		return results, nil, err
	}
	return nil, nil, &analysis.Unfinished{Done: len(results), Total: t.count}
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
