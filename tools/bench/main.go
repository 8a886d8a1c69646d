// Bench times the recourse program on large scenario trees, beside whichever of
// HiGHS and Clp are on PATH, and prints a Markdown table. See docs/performance.md.
//
//	go run ./tools/bench -rows 'multistage-10k|two-stage' -cap 2m
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// bench holds the settings of a run.
type bench struct {
	program  string // the recourse binary
	dir      string
	sampling string
	peers    []peer
	limit    time.Duration // on each peer
	runs     int
	progress io.Writer
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	b := bench{progress: os.Stderr}
	rows := flag.String("rows", "", "run the models whose names match this `regexp`: "+strings.Join(modelNames(), ", "))
	flag.DurationVar(&b.limit, "cap", 10*time.Minute, "stop a peer after this long; 0 runs no peers")
	flag.IntVar(&b.runs, "runs", 3, "take the best of this many runs, of anything that needs under "+quick.String())
	flag.StringVar(&b.sampling, "sampling", "matched", "sample the trees `matched` or plain")
	flag.StringVar(&b.program, "recourse", "", "time this `binary` (default: build one from this checkout)")
	flag.StringVar(&b.dir, "keep", "", "keep the cases and models in this `folder`")
	flag.Parse()
	chosen, err := choose(*rows)
	if err != nil {
		return err
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "recourse-bench"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(b.dir) }()
	}
	if b.program == "" {
		if b.program, err = build(ctx, b.dir); err != nil {
			return err
		}
	}
	if b.limit > 0 {
		b.peers = installedPeers()
	}
	var results []result
	for _, m := range chosen {
		r, failure := b.measure(ctx, m)
		if failure != nil {
			err = fmt.Errorf("%s: %w", m.name, failure)
			break
		}
		results = append(results, r)
	}
	fmt.Printf("%s/%s, %d cores, %s sampling\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), b.sampling)
	writeTable(os.Stdout, b.peers, results)
	return err
}

func choose(pattern string) ([]model, error) {
	matcher, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-rows: %w", err)
	}
	var chosen []model
	for _, m := range models {
		if matcher.MatchString(m.name) {
			chosen = append(chosen, m)
		}
	}
	if chosen == nil {
		return nil, fmt.Errorf("-rows %q matches none of %s", pattern, strings.Join(modelNames(), ", "))
	}
	return chosen, nil
}

func build(ctx context.Context, dir string) (string, error) {
	program := filepath.Join(dir, "recourse.exe") // a name that every system will run
	command := exec.CommandContext(ctx, "go", "build", "-o", program, "github.com/recourse-alm/recourse/cmd/recourse")
	if output, err := command.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building recourse: %w\n%s", err, output)
	}
	return program, nil
}
