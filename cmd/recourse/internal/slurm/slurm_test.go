//go:build unix

package slurm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReservedOptionsAreRefusedInEverySpelling(t *testing.T) {
	for _, option := range strings.Fields("--dependency=x --dep=x --arr=1-2 --out=x --err=x --wr=x --test --qui -dx -Hdx -vQ -Wo/x") {
		if CheckOption(option) == nil {
			t.Errorf("%s passed", option)
		}
	}
	for _, option := range strings.Fields("--time=30 --account=a --deadline=x --qos=q --wait --exclusive -W -Hv -pdebug -Ma,b -Jdoe") {
		if err := CheckOption(option); err != nil {
			t.Error(err)
		}
	}
}

func TestTheMergeGoesToTheArraysCluster(t *testing.T) {
	dir := t.TempDir()
	mock := "#!/bin/sh\necho \"$@\" >> \"$CALLS\"\necho '101;clusterB'\n"
	if err := os.WriteFile(filepath.Join(dir, "sbatch"), []byte(mock), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	t.Setenv("CALLS", filepath.Join(dir, "calls"))
	jobs, err := Study{Command: []string{"recourse"}, Jobs: 2, Options: []string{"--clusters=clusterA,clusterB"}}.Submit(t.Context(), dir)
	if err != nil || jobs != (Jobs{"101", "101", "clusterB"}) {
		t.Fatal(jobs, err)
	}
	calls, err := os.ReadFile(filepath.Join(dir, "calls"))
	_, merge, _ := strings.Cut(string(calls), "\n")
	if err != nil || !strings.Contains(merge, "--dependency=afterany:101 ") || !strings.Contains(merge, " --clusters=clusterB "+dir) {
		t.Errorf("the merge was submitted with %s (%v)", merge, err)
	}
}
