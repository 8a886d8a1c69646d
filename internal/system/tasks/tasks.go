// Package tasks carries out a study that is a numbered set of independent
// tasks: on all cores, in shards on several machines, or resumed after a stop.
//
// A task's result always passes through JSON, whether or not it is kept in a
// file, so the merged results of many runs equal those of one.
package tasks

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/recourse-alm/recourse/internal/system/parallel"
)

// Set is a study whose tasks each give an R. Only what JSON keeps of an R
// survives: its exported fields, with a [Float] wherever a number may be NaN or infinite.
type Set[R any] struct {
	// Fingerprint holds everything that the results depend on.
	Fingerprint Fingerprint
	Count       int
	// Do carries out one task, counted from 0. It is called from several
	// goroutines at once, and its result must depend on nothing but the number.
	Do func(ctx context.Context, task int) (R, error)
}

// Options say where and how much of a set is carried out.
type Options struct {
	// Folder, if set, keeps each finished task, and supplies those finished earlier.
	Folder string
	// Shard is the share to carry out. The zero value is all.
	Shard   Shard
	Threads int
	// Progress, if set, is told how many tasks are done.
	Progress func(done, of int)
	// Warn, if set, is told of each damaged part that is being done again.
	Warn func(message string)
}

// Run carries out the tasks of the shard that the folder does not hold, and
// returns the results of all its tasks in order. It refuses a folder that holds
// parts of another study.
func (s Set[R]) Run(ctx context.Context, o Options) ([]R, error) {
	numbers := o.Shard.tasks(s.Count)
	parts, kept := make([]json.RawMessage, len(numbers)), s.folder(o.Folder)
	if o.Folder != "" {
		var err error
		if parts, err = kept.resume(ctx, numbers, o.Warn); err != nil {
			return nil, err
		}
	}
	var pending []int
	for i, part := range parts {
		if part == nil {
			pending = append(pending, i)
		}
	}
	finished := counter(len(parts)-len(pending), len(parts), o.Progress)
	err := parallel.Chunks(ctx, o.Threads, len(pending), 1, func(_, next, _ int) (err error) {
		i := pending[next]
		if parts[i], err = s.encode(ctx, numbers[i]); err != nil {
			return err
		}
		defer finished()
		if o.Folder == "" {
			return nil
		}
		return kept.write(ctx, numbers[i], parts[i])
	})
	if err != nil {
		return nil, err
	}
	return decode[R](parts)
}

// Merge returns the results that a folder holds, and carries out nothing. If
// any part is missing, damaged or of another study, the error names them all.
func (s Set[R]) Merge(ctx context.Context, folder string) ([]R, error) {
	parts, err := s.folder(folder).complete(ctx)
	if err != nil {
		return nil, err
	}
	return decode[R](parts)
}

// Prepare makes the folder, and refuses one that holds parts of another study.
func (s Set[R]) Prepare(ctx context.Context, folder string) error {
	_, err := s.folder(folder).resume(ctx, Shard{}.tasks(s.Count), nil)
	return err
}

func (s Set[R]) folder(path string) folder { return folder{path, s.Fingerprint, s.Count} }

func (s Set[R]) encode(ctx context.Context, task int) (json.RawMessage, error) {
	result, err := s.Do(ctx, task)
	if err != nil {
		return nil, err
	}
	return json.Marshal(result)
}

func decode[R any](parts []json.RawMessage) ([]R, error) {
	results := make([]R, len(parts))
	for i, part := range parts {
		if err := json.Unmarshal(part, &results[i]); err != nil {
			return nil, fmt.Errorf("reading the result of a task: %w", err)
		}
	}
	return results, nil
}

// counter reports the tasks done so far, and returns the function that adds one.
func counter(done, of int, progress func(done, of int)) func() {
	if progress == nil {
		return func() {}
	}
	progress(done, of)
	var mutex sync.Mutex
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		done++
		progress(done, of)
	}
}
