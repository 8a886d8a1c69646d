package main

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/cases"
)

func TestEveryModelIsAValidCase(t *testing.T) {
	for _, m := range models {
		m.Branching, m.Paths = tenfold(min(len(m.Branching), 2)), min(m.Paths, 10) // whatever the machine's memory
		path := filepath.Join(t.TempDir(), "case.yaml")
		if err := m.write(path, "matched", ""); err != nil {
			t.Fatal(err)
		}
		if _, err := cases.Load(t.Context(), path); err != nil {
			t.Errorf("%s: %v", m.name, err)
		}
	}
}

func TestOnlyAPeerWithTheSameObjectiveCounts(t *testing.T) {
	highs, clp := allPeers[0], allPeers[1]
	finished := func(p peer, wall time.Duration, output string) peerResult {
		return peerResult{process{wall: wall, peakBytes: 5e6}, p.judge([]byte(output), -100)}
	}
	r := result{model: models[0], process: process{wall: time.Second}, peers: []peerResult{
		finished(highs, 8*time.Second, "Model status        : Optimal\nObjective value     : -1.0000001e+02\n"),
		finished(clp, 2*time.Second, "Optimal objective -99.99 - 5 iterations"),
		finished(highs, 3*time.Second, "Model status        : Unknown\nObjective value     : -1.0e+02\n"),
		{process: process{wall: 8 * time.Second, stopped: true}},
	}}
	var table strings.Builder
	writeTable(&table, allPeers, []result{r})
	want := "| 8.00 s, 5 MB | 2.00 s, objective differs by +1.0e-04 | 3.00 s, no optimum | over 8.00 s | 8.0 |\n"
	if !strings.HasSuffix(table.String(), want) {
		t.Errorf("the table is\n%swant it to end %s", &table, want)
	}
}
