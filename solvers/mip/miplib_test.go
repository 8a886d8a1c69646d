package mip_test

import (
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/solvers/internal/testset"
)

// The published optima are rounded or cut short, so they may be out by one in the last decimal.
func TestMIPLIB(t *testing.T) {
	for _, model := range testset.Models(t, "miplib") {
		t.Run(model.Name, func(t *testing.T) {
			_, decimals, _ := strings.Cut(model.Optimum, ".")
			if got := optimum(t, model.Read(t)); !(math.Abs(got-model.Value(t)) < math.Pow10(-max(len(decimals), 1))) {
				t.Errorf("got %v, want %s", got, model.Optimum)
			}
		})
	}
}

func BenchmarkMIPLIB(b *testing.B) {
	for _, model := range testset.Models(b, "miplib") {
		p := model.Read(b)
		b.Run(model.Name, func(b *testing.B) {
			for b.Loop() {
				optimum(b, p)
			}
		})
	}
}

func TestAgreesWithGLPK(t *testing.T) {
	glpsol, dir := testenv.Program(t, "glpsol"), t.TempDir()
	model, report := filepath.Join(dir, "model.mps"), filepath.Join(dir, "report.txt")
	for _, name := range []string{"lot sizing", "network", "shortfall"} {
		p := compile(t, families[name](rand.New(rand.NewPCG(7, 0)), 8, 1))
		var text strings.Builder
		if err := mps.Write(&text, p, mps.Options{}); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(model, []byte(text.String()), 0o600); err != nil {
			t.Fatal(err)
		}
		if output, err := exec.CommandContext(t.Context(), glpsol, "--freemps", model, "-o", report).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		output, _ := os.ReadFile(report)
		found := regexp.MustCompile(`INTEGER OPTIMAL\s+Objective:.* = (\S+)`).FindSubmatch(output)
		if found == nil {
			t.Fatalf("%s: glpsol found no optimum:\n%s", name, output)
		}
		want, _ := strconv.ParseFloat(string(found[1]), 64)
		if got := optimum(t, p); !near(got, want) {
			t.Errorf("%s: got %v, glpsol %v", name, got, want)
		}
	}
}
