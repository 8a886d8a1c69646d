package smps

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling/mps"
)

// BenchmarkPeers times the installed recourse on the largest published programs, by rows and by
// nonzeros, and Clp and HiGHS on their deterministic equivalents. Each runs as its own process.
func BenchmarkPeers(b *testing.B) {
	recourse, clp, flat := testenv.Program(b, "recourse"), testenv.Program(b, "clp"), filepath.Join(b.TempDir(), "flat.mps")
	optimum := regexp.MustCompile(`(?:minimum is|Optimal objective) \S+`)
	for b.Loop() {
		for _, name := range []string{"sgpf5y-4", "fxm-3-6"} {
			stem := filepath.Join(testenv.Shared(b, "data", "smps"), name)
			p, _, err := ReadFiles(b.Context(), Files{stem + ".cor", stem + ".tim", stem + ".sto"}, Sample{})
			var text bytes.Buffer
			if err != nil || mps.Write(&text, p, mps.Options{}) != nil || os.WriteFile(flat, text.Bytes(), 0o600) != nil {
				b.Fatalf("%s was not expanded: %v", name, err)
			}
			for _, run := range [][]string{
				{"recourse", recourse, "solve", stem + ".cor"},
				{"clp", clp, flat, "-solve"},
				{"highs", recourse, "solve", flat, "--solver", "highs"},
			} {
				ctx, cancel := context.WithTimeout(b.Context(), 30*time.Second)
				command := exec.CommandContext(ctx, run[1], run[2:]...)
				output, err := command.Output()
				if cancel(); command.ProcessState == nil {
					b.Fatal(err)
				}
				fmt.Printf("%-9s %-9s %6.2f s   %s, %s\n", name, run[0], command.ProcessState.UserTime().Seconds(), optimum.Find(output), command.ProcessState)
			}
		}
	}
}
