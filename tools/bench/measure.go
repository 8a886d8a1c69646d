package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// quick is the time under which a run is repeated, since chance then matters.
const quick = 5 * time.Second

// process is a finished run of a program.
type process struct {
	output    []byte
	wall, cpu time.Duration
	peakBytes int64 // or 0 where the system does not say
	stopped   bool  // at the time limit
}

// execute runs a program to its end, or until a positive limit has passed.
func execute(ctx context.Context, limit time.Duration, program string, args ...string) (process, error) {
	limited := ctx
	if limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	var complaints bytes.Buffer
	command := exec.CommandContext(limited, program, args...)
	command.Stderr = &complaints
	start := time.Now()
	output, err := command.Output()
	switch {
	case ctx.Err() != nil:
		return process{}, ctx.Err()
	case err != nil && limited.Err() != nil:
		return process{wall: limit, stopped: true}, nil
	case err != nil:
		return process{}, fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, &complaints)
	}
	state := command.ProcessState
	return process{output: output, wall: time.Since(start), cpu: state.UserTime() + state.SystemTime(), peakBytes: peakMemory(state)}, nil
}

// fastest returns the best of several runs, or the only one if that is slow.
func (b bench) fastest(ctx context.Context, limit time.Duration, program string, args ...string) (process, error) {
	best, err := execute(ctx, limit, program, args...)
	for run := 1; run < b.runs && err == nil && !best.stopped && best.wall < quick; run++ {
		var again process
		if again, err = execute(ctx, limit, program, args...); err == nil && again.wall < best.wall {
			best = again
		}
	}
	return best, err
}

// answer is what the table needs of `recourse run --json`.
type answer struct {
	Objective float64
	Size      struct{ Rows, Columns int }
	Seconds   struct{ Solve float64 }
	Limits    []limit
}

type limit struct {
	Key     string
	Binding bool
}

// result is a line of the table.
type result struct {
	model
	process
	answer
	peers []peerResult
}

func (b bench) measure(ctx context.Context, m model) (result, error) {
	fmt.Fprintln(b.progress, m.name)
	dir := filepath.Join(b.dir, m.name)
	path, err := b.prepare(ctx, m, dir)
	if err != nil {
		return result{}, err
	}
	args := []string{"run", path, "--json"}
	if m.workbook {
		args = append(args, "-o", filepath.Join(dir, "plan.xlsx"))
	}
	r := result{model: m}
	if r.process, err = b.fastest(ctx, 0, b.program, args...); err != nil {
		return r, err
	}
	if err := json.Unmarshal(r.output, &r.answer); err != nil {
		return r, err
	}
	fmt.Fprintf(b.progress, "  recourse: %s\n", seconds(r.wall))
	for _, key := range []string{"liabilities.cvar_limit", "benchmark.cvar_limit"} {
		if !slices.Contains(r.Limits, limit{Key: key, Binding: true}) {
			return r, errors.New(key + " does not bind, so the model is easier than it should be")
		}
	}
	if m.alone || b.peers == nil {
		return r, nil
	}
	exported := filepath.Join(dir, "model.mps")
	if _, err := execute(ctx, 0, b.program, "export", path, "-o", exported); err != nil {
		return r, err
	}
	r.peers, err = b.race(ctx, exported, -r.Objective) // the export minimises the negative
	return r, err
}

// prepare writes a model's case, and its tree if it is to be read from a file.
func (b bench) prepare(ctx context.Context, m model, dir string) (path string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	path = filepath.Join(dir, "case.yaml")
	if err := m.write(path, b.sampling, ""); err != nil || !m.fromFile {
		return path, err
	}
	const tree = "tree.csv"
	if _, err := execute(ctx, 0, b.program, "scenarios", path, "-o", filepath.Join(dir, tree)); err != nil {
		return "", err
	}
	path = filepath.Join(dir, "from-file.yaml")
	return path, m.write(path, b.sampling, tree)
}
