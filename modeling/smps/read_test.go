package smps

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/ipm"
	"github.com/recourse-alm/recourse/solvers/mip"
)

// In this program x = 1, y = 2 and z = 3, so that the core alone costs 1 + 20 + 300.
const (
	testCore = `NAME three
ROWS
 N cost
 G first
 N spare
 G second
 G third
COLUMNS
 x cost 1 first 1
 y cost 10 second 1
 z cost 100 third 1
RHS
 b first 1 second 2
 b third 3
RANGES
 r third 50
ENDATA
`
	testTime = "TIME three\nPERIODS LP\n x cost ONE\n y second TWO\n z third THREE\nENDATA\n"
)

func readTexts(core, time, stoch string, sample Sample) (*modeling.Problem, []string, error) {
	sources := [3]io.Reader{strings.NewReader(core), strings.NewReader(time), strings.NewReader(stoch)}
	return read(context.Background(), sources, Files{"p.cor", "p.tim", "p.sto"}, sample)
}

func stoch(body string) string {
	return "STOCH three\n" + strings.ReplaceAll(body, ";", "\n") + "\nENDATA\n"
}

func optimum(t *testing.T, p *modeling.Problem) float64 {
	t.Helper()
	s, err := solvers.Solve(t.Context(), mip.Solver{}, p, solvers.Options{})
	if err != nil || s.Status != solvers.Optimal {
		t.Fatalf("no optimum: %+v, %v", s, err)
	}
	return s.Objective
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-7*max(1, math.Abs(want)) }

var distributions = map[string]struct {
	body    string
	optimum float64
	nodes   int
}{
	"independent":              {"INDEP DISCRETE; b second 2 TWO .5; b third 1 THREE .25; b second 4 TWO .5; b third 5 THREE .75", 1 + 30 + 400, 7},
	"no period, tabs":          {"INDEP\tDISCRETE;\tRHS\tsecond\t2\t.5;\tRHS\tsecond\t4\t.5", 331, 5},
	"not indented":             {"INDEP DISCRETE;b second 2 .5;b second 4D0 .5", 331, 5},
	"known early":              {"INDEP DISCRETE; b third 1 TWO .5; b third 3 TWO .5", 221, 5},
	"cost":                     {"INDEP DISCRETE; y cost 20 .5; y cost 40 .5", 361, 5},
	"cost of the first period": {"INDEP DISCRETE; x cost 3 .5; x cost 5 .5", 324, 5},
	"constant":                 {"INDEP DISCRETE; b cost 2 .5; b cost 4 .5", 318, 5},
	"entry not in the core":    {"INDEP DISCRETE; x third 0 .5; x third 1 .5", 3 + 20 + 150, 4},
	"dropped row":              {"BLOCKS; BL B TWO 1; y spare 7", 321, 3},
	"bound":                    {"INDEP DISCRETE; LO BND y 6 TWO .5; LO BND y 0 TWO .5", 341, 5},
	"bound with no set":        {"BLOCKS; BL B TWO .5; FX y 6; BL B TWO .5; FX y 4", 351, 5},
	"range":                    {"BLOCKS; BL B THREE .5; z cost -1; r third 1; BL B THREE .5; r third -3", 21 - 5, 4},
	"add":                      {"INDEP DISCRETE ADD; b second 1 .5; b second 3 .5", 341, 5},
	"multiply":                 {"INDEP DISCRETE MULTIPLY; b second 1 .5; b second 3 .5", 341, 5},
	"later block differs":      {"BLOCKS DISCRETE; BL B TWO .5; y cost 20 second 2; BL B TWO .5; y second 1", 1 + 30 + 300, 5},
	"inheritance":              {"SCENARIOS; SC A 'ROOT' .25 ONE; b first 2 second 4; b third 5; SC B A .25 THREE; z cost 200; SC C B .5 TWO; b second 6", 2 + 50 + 875, 6},
	"parent is the core":       {"SCENARIOS; SC A ROOT .5 TWO; b second 4 third 5; SC B ROOT .5 TWO", 1 + 30 + 400, 5},
	"root shared for longer":   {"SCENARIOS; SC A ROOT .5 THREE; b third 5; SC B ROOT .5 THREE; b second 2", 421, 4},
	"added to the core":        {"SCENARIOS DISCRETE ADD; SC A ROOT .5 TWO; b third 1; SC B A .5 THREE; b third 3", 521, 4},
	"cost known late":          {"SCENARIOS; SC A ROOT .25 TWO; y cost 20; SC B A .25 THREE; y cost 40; SC C B .5 TWO; y cost 5", 1 + 35 + 300, 6},
	"no probability":           {"SCENARIOS; SC A ROOT 1 TWO; SC B A 0 TWO; b third 9", 321, 5},
}

func TestDistributionsMeanWhatTheStandardSays(t *testing.T) {
	const explicit = "TIME three\nPERIODS EXPLICIT\n ONE\n TWO\n THREE\nROWS\n cost ONE\n first ONE\n third THREE\n second TWO\nCOLUMNS\n x ONE\n y TWO\n z THREE\nENDATA\n"
	for name, d := range distributions {
		for _, time := range []string{testTime, explicit} {
			p, _, err := readTexts(testCore, time, stoch(d.body), Sample{})
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if got := optimum(t, p); !near(got, d.optimum) || len(p.Structure.Parent) != d.nodes {
				t.Errorf("%s: %v on %d nodes, want %v on %d", name, got, len(p.Structure.Parent), d.optimum, d.nodes)
			}
		}
	}
}

func TestNamesMayHaveSpacesInCardColumns(t *testing.T) {
	core := "NAME\nROWS\n N  COST\n G  ROW 1\n G  ROW 2\nCOLUMNS\n    COL 1     ROW 1     1\n    COL 2     ROW 2     1              COST      1\nRHS\n    B         ROW 1     1\nENDATA\n"
	time := "TIME\nPERIODS\n    COL 1     ROW 1                    T 1\n    COL 2     ROW 2                    T 2\nENDATA\n"
	p, _, err := readTexts(core, time, stoch("INDEP;    B         ROW 2     2              T 2       .5;    B         ROW 2     4              T 2       .5"), Sample{})
	if err != nil || !near(optimum(t, p), 3) || p.ColName(0) != "COL 1" || p.ColName(2) != "COL 2(n2)" {
		t.Error(p, err)
	}
}

func TestWhatCannotBeReadIsRefusedByName(t *testing.T) {
	refused := func(time, stoch, want string) {
		t.Helper()
		if _, _, err := readTexts(testCore, time, stoch, Sample{}); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q, %q: got %v, want %s", time, stoch, err, want)
		}
	}
	for body, want := range map[string]string{
		"INDEP NORMAL; b second 2 1":          "p.sto, line 2: INDEP NORMAL is not supported",
		"BLOCKS LINTR":                        "BLOCKS LINTR",
		"INDEP; b second 2 1;CHANCE":          "chance constraints",
		"NODES":                               "node by node",
		"":                                    "nothing in it is random",
		"INDEP; w second 2 1":                 `no column "w"`,
		"INDEP; b fourth 2 1":                 `no row "fourth"`,
		"INDEP; b second 2 .5; b second 3 .4": "sum to 0.9",
		"INDEP; b second 2 -1":                "not a probability",
		"INDEP; b first 2 .5; b first 3 .5":   "first period",
		"INDEP; z second 2 1":                 "later period",
		"INDEP; y second inf 1":               "only a bound may be infinite",
		"INDEP; BV BND y 1 1":                 "bound BV",
		"INDEP; b third 2 1;BLOCKS; BL B 1; b third 1":             "also given",
		"INDEP; b third 2 1;SCENARIOS; SC A ROOT 1 TWO":            "cannot be combined",
		"BLOCKS; b third 1":                                        "before their outcome",
		"SCENARIOS; SC A B 1 TWO":                                  "not an earlier scenario",
		"SCENARIOS; SC A ROOT 1":                                   "does not name a period",
		"SCENARIOS; SC A ROOT .5 TWO; SC A A .5 TWO":               "already a scenario",
		"SCENARIOS; SC A ROOT .5 TWO; SC B A .5 THREE; b second 9": "shares with other scenarios",
	} {
		refused(testTime, stoch(body), want)
	}
	whole := stoch(distributions["independent"].body)
	for end := range len(whole) - 1 {
		refused(testTime, whole[:end], "p.sto")
	}
	refused(strings.Replace(testTime, "z third", "x third", 1), whole, "does not start after")
	refused(strings.Replace(testTime, "z third", "w third", 1), whole, `p.tim, line 5: the core has no column "w"`)
	refused("TIME\nPERIODS\n x first ONE\nENDATA\n", whole, "first period")
	refused("TIME\nPERIODS\n ONE\nENDATA\n", whole, "has no period")
}

func TestDoubtfulReadingsAreWarnedOf(t *testing.T) {
	for body, want := range map[string]string{
		"INDEP; b third 2 1;ENDATA;INDEP":                 "after ENDATA",
		"INDEP; RHS1 third 2 1":                           "taken for the right-hand side",
		"INDEP; b third 2 .333; b third 3 .666":           "sum to 0.999",
		"INDEP; b third 2 LAST 1":                         `no period "LAST"`,
		"INDEP; b second 2 THREE .5; b second 3 THREE .5": "is put in period TWO",
	} {
		if _, warnings, err := readTexts(testCore, testTime, stoch(body), Sample{}); !strings.Contains(strings.Join(warnings, "\n"), want) {
			t.Errorf("%q: got %q and %v, want %s", body, warnings, err, want)
		}
	}
}

// Each of 60 rows asks for 0 or 1, and the rows are spread over two periods.
func TestHugeDistributionIsRefusedOrSampled(t *testing.T) {
	var rows, columns, body string
	for i := range 60 {
		name := strconv.Itoa(i)
		rows, columns = rows+" G r"+name+"\n", columns+" y"+name+" cost 1 r"+name+" 1\n"
		body += "; RHS r" + name + " 0 .75; RHS r" + name + " 1 .25"
	}
	core := "NAME\nROWS\n N cost\n" + rows + "COLUMNS\n x cost 1\n" + columns + "ENDATA\n"
	time := "TIME\nPERIODS\n x cost ONE\n y0 r0 TWO\n y30 r30 THREE\nENDATA\n"
	if _, _, err := readTexts(core, time, stoch("INDEP"+body), Sample{}); !fault.Is(err) || !strings.Contains(err.Error(), "1.15e18 scenarios") {
		t.Errorf("got %v, want a refusal with the size", err)
	}
	var optima []float64
	for _, seed := range []uint64{1, 1, 2} {
		p, warnings, err := readTexts(core, time, stoch("INDEP"+body), Sample{Scenarios: 410, Seed: seed})
		if err != nil || len(p.Structure.Parent) != 1+20+410 || !strings.Contains(warnings[0], "sample of 410") {
			t.Fatal(warnings, err)
		}
		optima = append(optima, optimum(t, p))
	}
	standardError := math.Sqrt(30 * .25 * .75 * (1./20 + 1./410))
	if optima[0] != optima[1] || optima[0] == optima[2] || math.Abs(optima[0]-15) > 4*standardError {
		t.Errorf("the optima are %v, and the true one is 15", optima)
	}
}

func TestSampleIsATreeWithinItsSize(t *testing.T) {
	for name, d := range distributions {
		for most := 1; most <= 4; most++ {
			p, _, err := readTexts(testCore, testTime, stoch(d.body), Sample{Scenarios: most})
			if err != nil {
				t.Fatal(err)
			}
			leaves, sum := 0, 0.0
			for n, probability := range p.Structure.Probability {
				if !slices.Contains(p.Structure.Parent, int32(n)) {
					leaves, sum = leaves+1, sum+probability
				}
			}
			if leaves > most || !near(sum, 1) || most == 4 && !near(optimum(t, p), d.optimum) {
				t.Errorf("%s: a sample of %d has %d scenarios, of probability %v", name, most, leaves, sum)
			}
		}
	}
}

func TestFindsTheOtherFiles(t *testing.T) {
	dir := t.TempDir()
	at := func(name string) string { return filepath.Join(dir, name) }
	for _, name := range strings.Fields("a.cor a.mps a.tim a.sto a.sto.gz b.CORE b.time.gz b.STOCH c.cor c.tim d.cor d.tim d.time d.sto") {
		if err := os.WriteFile(at(name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	a, b := Files{at("a.cor"), at("a.tim"), at("a.sto")}, Files{at("b.CORE"), at("b.time.gz"), at("b.STOCH")}
	for name, want := range map[string]Files{"a.cor": a, "a.sto": a, "a.tim": a, "b.CORE": b, "c.cor": {}, "d.cor": {}, "e.cor": {}} {
		if got, err := Find(at(name), Files{}); got != want || fault.Is(err) != (want == Files{}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	if got, err := Find(at("c.cor"), Files{Stoch: a.Stoch}); got != (Files{at("c.cor"), at("c.tim"), a.Stoch}) {
		t.Error(got, err)
	}
}

func TestPublishedProgramsHaveTheirOptima(t *testing.T) {
	dir := testenv.Shared(t, "data", "smps")
	text, err := os.ReadFile(filepath.Join(dir, "optima.csv"))
	if err != nil {
		t.Fatal(err)
	}
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		t.Run(line[0], func(t *testing.T) {
			files, err := Find(filepath.Join(dir, line[0]+".cor"), Files{})
			if err != nil {
				t.Fatal(err)
			}
			p, _, err := ReadFiles(t.Context(), files, Sample{})
			if err != nil {
				t.Fatal(err)
			}
			var solver solvers.Solver = ipm.Solver{}
			if p.IsMIP() {
				solver = mip.Solver{}
			}
			want, _ := strconv.ParseFloat(line[3], 64)
			if s, err := solvers.Solve(t.Context(), solver, p, solvers.Options{}); err != nil || s.Status != solvers.Optimal || !near(s.Objective, want) {
				t.Errorf("got %+.10v, %v; want %v", s, err, want)
			}
		})
	}
}

func FuzzRead(f *testing.F) {
	for _, d := range distributions {
		f.Add(testCore, testTime, stoch(d.body))
	}
	f.Fuzz(func(t *testing.T, core, time, stoch string) {
		p, _, err := readTexts(core, time, stoch, Sample{Scenarios: 5})
		if err != nil && !fault.Is(err) {
			t.Fatalf("the error has no place: %v", err)
		}
		if err == nil {
			_ = Write(io.Discard, io.Discard, io.Discard, p, Options{}) // It may refuse, but must not panic.
		}
	})
}
