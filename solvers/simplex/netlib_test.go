package simplex_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/testset"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

// slow names the models that only the benchmark solves.
var slow = []string{"d2q06c", "dfl001", "fit2p", "maros-r7"}

// mostNonzerosToDisguise keeps the tests of disguised models quick.
const mostNonzerosToDisguise = 5000

func solve(t testing.TB, p *modeling.Problem, want solvers.Status) *solvers.Solution {
	t.Helper()
	s, err := solvers.Solve(t.Context(), simplex.Solver{}, p, solvers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if s.Status != want {
		t.Fatalf("the status is %s, want %s", s.Status, want)
	}
	return s
}

func wantOptimum(t testing.TB, p *modeling.Problem, optimum float64) {
	t.Helper()
	if s := solve(t, p, solvers.Optimal); !(math.Abs(s.Objective-optimum) <= 1e-6*math.Abs(optimum)) {
		t.Errorf("the objective is %v, want %v", s.Objective, optimum)
	}
}

// wantProof relies on solvers.Solve to check the certificate, once there is one.
func wantProof(t testing.TB, p *modeling.Problem) {
	t.Helper()
	if s := solve(t, p, solvers.Infeasible); len(s.Certificate) == 0 {
		t.Error("there is no certificate")
	}
}

func TestNetlib(t *testing.T) {
	for _, model := range testset.Models(t, "netlib") {
		if slices.Contains(slow, model.Name) {
			continue
		}
		t.Run(model.Name, func(t *testing.T) {
			p := model.Read(t)
			if wantOptimum(t, p, model.Value(t)); p.Nonzeros() > mostNonzerosToDisguise {
				return
			}
			for name, disguise := range disguises {
				q, factor := disguise(p, rand.New(rand.NewPCG(1, 1)))
				t.Run(name, func(t *testing.T) { wantOptimum(t, q, factor*model.Value(t)) })
			}
		})
	}
}

func TestInfeasibleNetlib(t *testing.T) {
	for _, model := range testset.Models(t, "netlib-infeasible") {
		t.Run(model.Name, func(t *testing.T) {
			p := model.Read(t)
			if wantProof(t, p); p.Nonzeros() <= mostNonzerosToDisguise {
				q, _ := rescaled(p, rand.New(rand.NewPCG(1, 1)))
				wantProof(t, q)
			}
		})
	}
}

// BenchmarkNetlib reads, solves and checks every Netlib model, and compares
// the processor time with that of `clp FILE -dualsimplex`. Each solver runs as a
// process of its own, and the best of three runs counts.
func BenchmarkNetlib(b *testing.B) {
	clp := testenv.Program(b, "clp")
	self, err := os.Executable()
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		for _, set := range []string{"netlib", "netlib-infeasible"} {
			models, logSum := testset.Models(b, set), 0.0
			for _, model := range models {
				b.Setenv(modelVariable, set+"/"+model.Name)
				ours, theirs := leastTime(b, self, "-test.run=^TestOneModel$"), leastTime(b, clp, model.Path, "-dualsimplex")
				fmt.Printf("%-18s %-9s %8.3f s   clp %8.3f s   ratio %5.2f\n", set, model.Name, ours, theirs, ours/theirs)
				logSum += math.Log(ours / theirs)
			}
			b.ReportMetric(math.Exp(logSum/float64(len(models))), set+"/clp")
		}
	}
}

func leastTime(b *testing.B, program string, args ...string) (seconds float64) {
	least := time.Hour
	for range 3 {
		command := exec.CommandContext(b.Context(), program, args...)
		if output, err := command.CombinedOutput(); err != nil {
			b.Fatalf("%s: %v\n%s", program, err, output)
		}
		least = min(least, command.ProcessState.UserTime()+command.ProcessState.SystemTime())
	}
	return least.Seconds()
}

const modelVariable = "RECOURSE_TEST_MODEL"

// TestOneModel is the process that the benchmark times.
func TestOneModel(t *testing.T) {
	wanted := cmp.Or(os.Getenv(modelVariable), "netlib/afiro")
	set, name, _ := strings.Cut(wanted, "/")
	models := testset.Models(t, set)
	at := slices.IndexFunc(models, func(m testset.Model) bool { return m.Name == name })
	switch {
	case at < 0:
		t.Fatalf("there is no model %s", wanted)
	case models[at].Optimum == "":
		wantProof(t, models[at].Read(t))
	default:
		wantOptimum(t, models[at].Read(t), models[at].Value(t))
	}
}
