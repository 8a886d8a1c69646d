package main

import (
	"context"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"strconv"
)

// agreement is the relative difference within which two objectives are the same.
const agreement = 1e-6

// peer is another solver, run with its own defaults on an MPS file.
type peer struct {
	name, program string
	flags         []string // after the file
	optimum       *regexp.Regexp
}

var (
	highsOptimum = regexp.MustCompile(`(?s)Model status\s*: Optimal.*Objective value\s*:\s*(\S+)`)
	clpOptimum   = regexp.MustCompile(`Optimal objective (\S+)`)
)

// allPeers has the likeliest winners first, which cuts the others short.
var allPeers = []peer{
	{"HiGHS IPX", "highs", []string{"--solver", "ipx"}, highsOptimum},
	{"Clp", "clp", []string{"-solve"}, clpOptimum},
	{"HiGHS HiPO", "highs", []string{"--solver", "hipo"}, highsOptimum},
	{"HiGHS simplex", "highs", []string{"--solver", "simplex"}, highsOptimum},
}

func installedPeers() []peer {
	var found []peer
	for _, p := range allPeers {
		if _, err := exec.LookPath(p.program); err == nil {
			found = append(found, p)
		}
	}
	return found
}

// peerResult is how a peer fared. Its time counts only if it has no remark and was not stopped.
type peerResult struct {
	process
	remark string
}

// race runs each peer on a model, for no longer than the fastest before it took.
func (b bench) race(ctx context.Context, file string, objective float64) ([]peerResult, error) {
	var results []peerResult
	limit := b.limit
	for _, p := range b.peers {
		run, err := b.fastest(ctx, limit, p.program, append([]string{file}, p.flags...)...)
		r := peerResult{process: run}
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			r.remark = "failed"
			fmt.Fprintln(b.progress, err)
		case !run.stopped:
			if r.remark = p.judge(run.output, objective); r.remark == "" {
				limit = run.wall
			}
		}
		fmt.Fprintf(b.progress, "  %s: %s\n", p.name, r)
		results = append(results, r)
	}
	return results, nil
}

// judge returns what is wrong with a peer's output, if anything.
func (p peer) judge(output []byte, want float64) string {
	match := p.optimum.FindSubmatch(output)
	if match == nil {
		return "no optimum"
	}
	got, err := strconv.ParseFloat(string(match[1]), 64)
	if err != nil {
		return "no optimum"
	}
	if difference := (got - want) / math.Abs(want); math.Abs(difference) > agreement {
		return fmt.Sprintf("objective differs by %+.1e", difference)
	}
	return ""
}

func (r peerResult) String() string {
	switch {
	case r.stopped:
		return "over " + seconds(r.wall)
	case r.wall == 0:
		return r.remark
	case r.remark != "":
		return seconds(r.wall) + ", " + r.remark
	}
	return seconds(r.wall) + ", " + megabytes(r.peakBytes)
}
