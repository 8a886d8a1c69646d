package external

import (
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/lp"
	"github.com/recourse-alm/recourse/modeling/mps"
)

type format struct {
	file, glpkFlag string
	write          func(io.Writer, *modeling.Problem) error
}

var formats = []format{
	{"free.mps", "--freemps", func(w io.Writer, p *modeling.Problem) error { return mps.Write(w, p, mps.Options{}) }},
	{"fixed.mps", "--mps", func(w io.Writer, p *modeling.Problem) error { return mps.Write(w, p, mps.Options{Fixed: true}) }},
	{"negated.lp", "--lp", func(w io.Writer, p *modeling.Problem) error { return lp.Write(w, p, lp.Options{}) }},
	{"kept.lp", "--lp", func(w io.Writer, p *modeling.Problem) error { return lp.Write(w, p, lp.Options{KeepSense: true}) }},
}

// awkwardNames are what users call things, and what file formats trip on.
type awkwardNames struct{}

var awkward = []string{
	"", "free", "inflow", "NaN", "e1", "E5x", "2031 bond", ".5", "end", "st", "RHS", "BOUND", "RANGE", "MARKER", "'MARKER'", "constant", "objective",
	"BBB+", "BBB-", "Société Générale", "国債", "=SUM(A1)", "* not a comment", "$1", "a:b <= c", "x\ty\nz", "a", "A", "a", "min", "_",
	strings.Repeat("long ", 60), strings.Repeat("long ", 61), "hold(n12,AAA)",
}

func (awkwardNames) Row(i int) string { return awkward[i%len(awkward)] }
func (awkwardNames) Col(j int) string { return awkward[j%len(awkward)] }

// runPeer exports p, has another program solve it, and returns its solution file.
func runPeer(t *testing.T, program string, f format, p *modeling.Problem) string {
	t.Helper()
	model, solution := filepath.Join(t.TempDir(), f.file), filepath.Join(t.TempDir(), "solution")
	if err := atomicfile.Write(t.Context(), model, func(w io.Writer) error { return f.write(w, p) }); err != nil {
		t.Fatal(err)
	}
	args := []string{model, "-solve", "-printingOptions", "all", "-solution", solution}
	switch program {
	case "glpsol":
		args = []string{f.glpkFlag, model, "--write", solution}
	case "highs":
		args = []string{model, "--solution_file", solution}
	}
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = filepath.Dir(model)
	output, err := command.CombinedOutput()
	if _, missing := os.Stat(solution); err != nil || missing != nil {
		t.Fatalf("%s wrote no solution (%v):\n%s", program, err, output)
	}
	return solution
}

// Every solver must reach the known optimum from every format, and its file must lead back to it.
func TestThereAndBack(t *testing.T) {
	for _, program := range []string{"clp", "glpsol", "cbc", "highs"} {
		t.Run(program, func(t *testing.T) {
			if program == "clp" || program == "glpsol" {
				testenv.Program(t, program)
			} else if _, err := exec.LookPath(program); err != nil {
				t.Skipf("needs %s on PATH", program)
			}
			for _, f := range formats {
				for name, known := range knownPrograms(program != "clp") {
					t.Run(f.file+" "+name, func(t *testing.T) { thereAndBack(t, program, f, known) })
				}
			}
		})
	}
}

type known struct {
	p       *modeling.Problem
	optimum float64
}

func knownPrograms(withIntegers bool) map[string]known {
	programs := map[string]known{}
	for seed := range uint64(2) {
		add := func(name string, shape knownlp.Shape) {
			p, optimum := knownlp.Optimal(seed, shape)
			p.Name, p.Names = "a model's name", awkwardNames{}
			programs[fmt.Sprint(name, seed)] = known{p, optimum}
		}
		add("lp", knownlp.Shape{Rows: 45, Cols: 70})
		add("no rows", knownlp.Shape{Cols: 5})
		if withIntegers {
			add("mixed", knownlp.Shape{Rows: 12, Cols: 40, Integer: 0.5})
			p, optimum := knownlp.Knapsack(seed, 8)
			programs[fmt.Sprint("knapsack", seed)] = known{p, optimum}
		}
	}
	return programs
}

func thereAndBack(t *testing.T, program string, f format, k known) {
	s, err := Solution(t.Context(), runPeer(t, program, f, k.p), k.p, runsOutOfTime)
	if err != nil {
		t.Fatal(err)
	}
	if got := s.Objective; math.Abs(got-k.optimum) > 1e-6*(1+math.Abs(k.optimum)) {
		t.Errorf("the objective is %v, want %v", got, k.optimum)
	}
	if !k.p.IsMIP() && k.p.Rows() > 0 && s.RowDual == nil {
		t.Error("the duals did not prove the solution optimal")
	}
}
