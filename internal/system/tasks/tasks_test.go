package tasks_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/tasks"
)

type result struct {
	Root float64
	Log  tasks.Float // NaN for the first task, and infinite for the second
	Text string
}

func answer(task int) result {
	return result{math.Sqrt(float64(task)), tasks.Float(math.Log(float64(task - 1))), "<é&>\u2028"}
}

// newSet returns a study, and the count of the tasks that it has carried out.
func newSet(count int, seed string) (tasks.Set[result], *atomic.Int64) {
	var calls atomic.Int64
	return tasks.Set[result]{
		Fingerprint: tasks.Fingerprint{"seed": seed, "command": "test"}, Count: count,
		Do: func(_ context.Context, task int) (result, error) { calls.Add(1); return answer(task), nil },
	}, &calls
}

func requireAll(t *testing.T, results []result, err error, count int) {
	t.Helper()
	if err != nil || len(results) != count {
		t.Fatalf("%d results and error %v, want %d", len(results), err, count)
	}
	for task, got := range results {
		if want := answer(task); fmt.Sprintf("%#v", got) != fmt.Sprintf("%#v", want) {
			t.Errorf("task %d gave %v, want %v", task, got, want)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestSharesMergeToTheLocalResult(t *testing.T) {
	const count = 7
	for _, shares := range []int{1, 3, 9} {
		set, calls := newSet(count, "1")
		folder := t.TempDir()
		for index := range shares {
			_, err := set.Run(t.Context(), tasks.Options{Folder: folder, Shard: tasks.Shard{Index: index + 1, Of: shares}})
			check(t, err)
		}
		merged, err := set.Merge(t.Context(), folder)
		requireAll(t, merged, err, count)
		if calls.Load() != count {
			t.Errorf("%d shares did %d tasks, want each of %d once", shares, calls.Load(), count)
		}
		local, err := set.Run(t.Context(), tasks.Options{Threads: shares})
		requireAll(t, local, err, count)
	}
}

func TestResumeDoesOnlyWhatIsMissingOrDamaged(t *testing.T) {
	set, calls := newSet(6, "1")
	folder := filepath.Join(t.TempDir(), "new", "folder")
	ctx, kill := context.WithCancel(t.Context())
	defer kill()
	_, err := set.Run(ctx, tasks.Options{Folder: folder, Threads: 1, Progress: func(done, _ int) {
		if done == 4 {
			kill()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("the interrupted run returned %v", err)
	}
	check(t, os.Truncate(filepath.Join(folder, "task-0002.json"), 30))
	calls.Store(0)
	var warnings []string
	results, err := set.Run(t.Context(), tasks.Options{Folder: folder, Warn: func(w string) { warnings = append(warnings, w) }})
	requireAll(t, results, err, 6)
	if calls.Load() != 3 || len(warnings) != 1 || !strings.Contains(warnings[0], "task-0002.json") {
		t.Errorf("did %d tasks with warnings %q, want 3 and one about task 2", calls.Load(), warnings)
	}
}

func TestMergeNamesEveryBadPart(t *testing.T) {
	set, _ := newSet(7, "1")
	other, _ := newSet(8, "2")
	folder, otherFolder := t.TempDir(), t.TempDir()
	_, err := set.Run(t.Context(), tasks.Options{Folder: folder})
	check(t, err)
	_, err = other.Run(t.Context(), tasks.Options{Folder: otherFolder})
	check(t, err)
	name := func(folder string, n int) string { return filepath.Join(folder, fmt.Sprintf("task-%04d.json", n)) }
	rewrite := func(from string, to int, old, replacement string) {
		text, err := os.ReadFile(from)
		check(t, err)
		check(t, os.WriteFile(name(folder, to), bytes.Replace(text, []byte(old), []byte(replacement), 1), 0o666))
	}
	check(t, os.Remove(name(folder, 1)))
	check(t, os.Truncate(name(folder, 2), 100))
	rewrite(name(folder, 3), 3, "1.414", "1.415")
	rewrite(name(otherFolder, 4), 4, "", "")
	rewrite(name(folder, 7), 5, "", "")
	rewrite(name(folder, 6), 6, `"format":1`, `"format":2`)
	rewrite(name(otherFolder, 8), 8, "", "")

	results, err := set.Merge(t.Context(), folder)
	want := []string{
		"0001.json: missing", "0002.json: damaged", "0003.json: damaged: it does not match", "0004.json: from a different study: it differs in its seed",
		"0005.json: damaged: it holds task 7", "0006.json: from another version", "0008.json: from a different study", "nothing was merged",
	}
	faults := fault.Split(err)
	if results != nil || len(faults) != len(want) {
		t.Fatalf("got %d results and:\n%v", len(results), err)
	}
	for i, f := range faults {
		if !fault.Is(f) || !strings.Contains(f.Error(), want[i]) {
			t.Errorf("got %q, want a fault with %q", f, want[i])
		}
	}
}

func TestAnotherStudysFolderIsLeftAlone(t *testing.T) {
	set, _ := newSet(3, "1")
	other, calls := newSet(3, "2")
	folder := t.TempDir()
	_, err := set.Run(t.Context(), tasks.Options{Folder: folder})
	check(t, err)
	if _, err := other.Run(t.Context(), tasks.Options{Folder: folder}); !fault.Is(err) || calls.Load() != 0 {
		t.Errorf("did %d tasks and returned %v, want none and a fault", calls.Load(), err)
	}
	results, err := set.Merge(t.Context(), folder)
	requireAll(t, results, err, 3)
}

func TestShardFlag(t *testing.T) {
	for text, ok := range map[string]bool{"1/1": true, "3/8": true, "0/8": false, "9/8": false, "3": false, "1/0": false, "a/b": false, "1/2/3": false} {
		var s tasks.Shard
		if err := s.Set(text); (err == nil) != ok || ok && s.String() != text {
			t.Errorf("%s gave %v and %v", text, s, err)
		}
	}
}
