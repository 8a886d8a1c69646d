package tasks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

// partName is the name of a task's file, which counts from 1.
const partName = "task-%04d.json"

// folder holds the finished tasks of one study, a file each.
type folder struct {
	path  string
	study Fingerprint
	count int
}

func (f folder) file(task int) string { return filepath.Join(f.path, fmt.Sprintf(partName, task+1)) }

func (f folder) content(task int, result json.RawMessage) content {
	return content{Study: f.study, Task: task + 1, Of: f.count, Result: result}
}

func (f folder) write(ctx context.Context, task int, result json.RawMessage) error {
	p, err := f.content(task, result).withChecksum()
	if err != nil {
		return err
	}
	return atomicfile.Write(ctx, f.file(task), func(w io.Writer) error { return json.NewEncoder(w).Encode(p) })
}

func (f folder) read(task int) (json.RawMessage, flaw) {
	file, err := os.ReadFile(f.file(task))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, flaw{missing, "missing"}
	case err != nil:
		return nil, flaw{damaged, fmt.Sprintf("unreadable: %v", errors.Unwrap(err))}
	}
	return verifiedResult(file, f.content(task, nil))
}

// surplusTasks lists the tasks in the folder whose numbers are beyond this study's.
func (f folder) surplusTasks() ([]int, error) {
	entries, err := os.ReadDir(f.path)
	if err != nil {
		return nil, f.faultf("cannot be read: %v; name the folder that holds the finished tasks", errors.Unwrap(err))
	}
	var tasks []int
	for _, entry := range entries {
		var number int
		if _, err := fmt.Sscanf(entry.Name(), "task-%d.json", &number); err == nil && number > f.count && entry.Name() == fmt.Sprintf(partName, number) {
			tasks = append(tasks, number-1)
		}
	}
	return tasks, nil
}

// resume makes the folder, and returns the result of each task, or nil where it is still to do.
func (f folder) resume(ctx context.Context, tasks []int, warn func(string)) ([]json.RawMessage, error) {
	if err := os.MkdirAll(f.path, 0o777); err != nil {
		return nil, f.faultf("cannot be made a folder: %v; name one that you may write to", errors.Unwrap(err))
	}
	var faults fault.List
	results, err := f.readAll(ctx, tasks, func(file string, found flaw) {
		switch {
		case found.kind == foreign:
			faults.Add(fault.Place{File: file}.Errorf("%s", found.reason))
		case found.kind == damaged && warn != nil:
			warn(fmt.Sprintf("%s was %s. The task is done again.", file, found.reason))
		}
	})
	if faults.Err() != nil {
		faults.Add(f.faultf("holds the work of a different study, which is left as it is; name another folder, or empty this one"))
	}
	if slices.ContainsFunc(results, func(r json.RawMessage) bool { return r == nil }) && atomicfile.Check(filepath.Join(f.path, "any")) != nil {
		faults.Add(f.faultf("cannot be written to, so no task could be kept; name a folder that you may write to"))
	}
	return results, errors.Join(err, faults.Err())
}

// complete returns the result of every task, or else names each part that is at fault.
func (f folder) complete(ctx context.Context) ([]json.RawMessage, error) {
	var faults fault.List
	remedy := "repeat the command without --merge to do the tasks named"
	results, err := f.readAll(ctx, Shard{}.tasks(f.count), func(file string, found flaw) {
		faults.Add(fault.Place{File: file}.Errorf("%s", found.reason))
		if found.kind == foreign {
			remedy = "give the same case and flags as the tasks had, or remove the parts of the other study"
		}
	})
	if faults.Err() != nil {
		faults.Add(f.faultf("nothing was merged; %s", remedy))
	}
	return results, errors.Join(err, faults.Err())
}

// readAll reads some tasks, and reports each flaw in them, and each task beyond the last.
func (f folder) readAll(ctx context.Context, tasks []int, tell func(file string, found flaw)) ([]json.RawMessage, error) {
	surplusTasks, err := f.surplusTasks()
	if err != nil {
		return nil, err
	}
	results := make([]json.RawMessage, len(tasks))
	for i, task := range tasks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var found flaw
		if results[i], found = f.read(task); found.kind != sound {
			tell(f.file(task), found)
		}
	}
	for _, task := range surplusTasks {
		tell(f.file(task), flaw{foreign, fmt.Sprintf("from a different study: this one has only %d tasks", f.count)})
	}
	return results, nil
}

func (f folder) faultf(format string, args ...any) error {
	return fault.Place{File: f.path}.Errorf(format, args...)
}
