package lp

import (
	"io"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/mip"
)

const sample = `\* every form *\
MAXIMIZE obj : 3x + 2e1y - -z[1,a]
  + .5 e + 7 \ a constant
Such That
 a: x + y + x <= 4  b: 2 <= y - e + 1 <= 5
 -z[1,a] => -1e30
 bin: 3 >= x
 5: x + 0 w
   = 2
Bounds
 -INF <= x < 8
 y Free
 4 >= z[1,a]
 e = 1.5
General
 x
Binary w
semi
END
`

func TestReadsEveryForm(t *testing.T) {
	p, warnings, err := Read(strings.NewReader(sample), "m.lp")
	if err != nil || len(warnings) > 0 {
		t.Fatal(warnings, err)
	}
	inf := math.Inf(1)
	if names := p.RowName(1) + p.RowName(2) + p.RowName(3) + p.RowName(4) + p.ColName(2); names != "bR3bin5z[1,a]" {
		t.Error("the names are", names)
	}
	p.Names = nil
	if diff := cmp.Diff(&modeling.Problem{
		Maximize: true, Cost: []float64{3, 20, 1, .5, 0}, Offset: 7, Integer: []bool{true, false, false, false, true},
		ColLower: []float64{-inf, -inf, 0, 1.5, 0}, ColUpper: []float64{8, inf, 4, 1.5, 1},
		RowLower: []float64{-inf, 1, -inf, -inf, 2}, RowUpper: []float64{4, 4, inf, 3, 2},
		Matrix: modeling.Sparse{Start: []int{0, 2, 4, 5, 6, 7}, Index: []int32{0, 1, 1, 3, 2, 0, 0}, Value: []float64{2, 1, 1, -1, -1, 1, 1}},
	}, p); diff != "" {
		t.Error(diff)
	}
}

func optimum(t *testing.T, p *modeling.Problem, err error) float64 {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	s, err := solvers.Solve(t.Context(), mip.Solver{}, p, solvers.Options{})
	if err != nil || s.Status != solvers.Optimal {
		t.Fatal(s, err)
	}
	return s.Objective
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-7*max(1, math.Abs(want)) }

func TestWhatIsWrittenKeepsItsOptimum(t *testing.T) {
	for seed := range uint64(100) {
		p, want := knownlp.Optimal(seed, knownlp.Shape{Rows: 8, Cols: 12, Integer: 0.2})
		var text strings.Builder
		if err := Write(&text, p, Options{KeepSense: true}); err != nil {
			t.Fatal(err)
		}
		back, warnings, err := Read(strings.NewReader(text.String()), "m.lp")
		if got := optimum(t, back, err); !near(got, want) || len(warnings) > 0 {
			t.Errorf("seed %d: got %v %v, want %v", seed, got, warnings, want)
		}
	}
}

func TestReadsPublishedModelsAsGLPKWritesThem(t *testing.T) {
	glpsol, file := testenv.Program(t, "glpsol"), filepath.Join(t.TempDir(), "m.lp")
	for _, name := range []string{"netlib/afiro", "netlib/boeing2", "netlib/blend", "miplib/p0033", "miplib/flugpl"} {
		source := testenv.Shared(t, "data", filepath.FromSlash(name)+".mps.gz")
		if output, err := exec.Command(glpsol, "--mps", source, "--check", "--wlp", file).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		original, _, err := mps.ReadFile(source)
		want := optimum(t, original, err)
		p, _, err := ReadFile(file)
		if got := optimum(t, p, err); !near(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

var malformed = map[string]string{
	"max: 3x;":                           "Minimize or Maximize",
	"min\nx + [ x^2 ]/2\nend":            "line 2: \"[\" marks a quadratic",
	"min\nx y\nend":                      `found "y"`,
	"min\n1,5 x\nend":                    `found "1,5"`,
	"min\nx\nmax\nx\nend":                "second objective",
	"min multi-objectives\nx\nend":       "several objectives",
	"min\nx\nst\nx >= y\nend":            "variables go on the left",
	"min\nx\nst\nx >= 2 y\n+z <= 1\nend": "line 4",
	"min\nx\nst\n1 <= x >= 2\nend":       "same side",
	"min\nx\nst\nb = 1 -> x >= 2\nend":   "indicator",
	"min\nx\nst\n1e999 x >= 2\nend":      "only a bound may be infinite",
	"min\nx\nbounds\nx >= inf\nend":      "only a bound may be infinite",
	"min\nx\nbounds\nx 3\nend":           "or free",
	"min\nx\nsos\ns1: S1:: x:1\nend":     `"sos" is not supported`,
	"min\nx\nsemi-continuous\nx\nend":    "semi-continuous",
	"min\nx\ngeneral\nend\nx\nend":       "follows End",
}

func TestMalformedFilesAreRefused(t *testing.T) {
	for text, want := range malformed {
		if _, _, err := Read(strings.NewReader(text), "m.lp"); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	for end := range len(sample) - 1 {
		if _, _, err := Read(strings.NewReader(sample[:end]), "m.lp"); !fault.Is(err) {
			t.Errorf("cut at %d: got %v", end, err)
		}
	}
}

func TestPastedSpacesAndMinusSignsDoNotJoinNames(t *testing.T) {
	p, _, err := Read(strings.NewReader("min\nx\u00a0+ y\nst\nx\u2212y >= 1\nend"), "m.lp")
	if got := optimum(t, p, err); p.Cols() != 2 || !near(got, 1) {
		t.Errorf("got %v with %d columns", got, p.Cols())
	}
}

func TestDoubtfulBoundsAreWarnedOf(t *testing.T) {
	_, warnings, err := Read(strings.NewReader("min\nx\nbounds\nx <= -1\nX <= 2\nend"), "m.lp")
	if text := strings.Join(warnings, "\n"); err != nil || !strings.Contains(text, "negative upper") || !strings.Contains(text, "spelling") {
		t.Error(text, err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	for text := range malformed {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, _, err := Read(strings.NewReader(text), "m.lp")
		if err == nil {
			err = Write(io.Discard, p, Options{})
		}
		if err != nil && !fault.Is(err) {
			t.Fatal(err)
		}
	})
}

// GLPK lists integers one to a line, indented, whatever they are called.
func TestIntegerNamedLikeASectionStaysWhole(t *testing.T) {
	for _, name := range []string{"bin", "gen", "int", "st", "max", "bound", "semi", "end"} {
		p, warnings, err := Read(strings.NewReader("Minimize\n cost: + "+name+" + y\nSubject To\n "+name+" + y >= 1.5\nGenerals\n "+name+"\n y\nEnd\n"), "m.lp")
		if err != nil || len(warnings) > 0 || p.Rows() != 1 || !cmp.Equal(p.Integer, []bool{true, true}) || !math.IsInf(p.ColUpper[1], 1) {
			t.Errorf("%s: got %+v, %v, %v", name, p, warnings, err)
		}
	}
}
