package run_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling/smps"
	"github.com/recourse-alm/recourse/solvers"
)

// sectionsOf returns the words of each line of a file, by its section.
func sectionsOf(text string) map[string][][]string {
	sections, section := map[string][][]string{}, ""
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); line[0] == ' ' {
			sections[section] = append(sections[section], words)
		} else if line[0] != '*' {
			section = words[0]
		}
	}
	return sections
}

// plainProgram is a second reader of SMPS, which shares nothing with package smps and knows only the plainest form.
type plainProgram struct {
	core             map[string][][]string
	values           map[[2]string]float64 // by column and row
	cols             []string
	integer          map[string]bool
	colTime, rowTime map[string]int
	periods          []string
	scenarios        []*plainScenario
}

type plainScenario struct {
	probability float64
	// nodes names the scenario's node in each period.
	nodes  []string
	values map[[2]string]float64
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func readPlain(t *testing.T, core, time string) *plainProgram {
	t.Helper()
	p := &plainProgram{core: sectionsOf(core), values: map[[2]string]float64{}, integer: map[string]bool{}, colTime: map[string]int{}, rowTime: map[string]int{}}
	marked := false
	for _, line := range slices.Concat(p.core["COLUMNS"], p.core["RHS"]) {
		if line[1] == "'MARKER'" {
			marked = !marked
			continue
		}
		p.values[[2]string{line[0], line[1]}] = number(t, line[2])
		if _, known := p.integer[line[0]]; !known && line[0] != "RHS" {
			p.cols, p.integer[line[0]] = append(p.cols, line[0]), marked
		}
	}
	for period, start := range sectionsOf(time)["PERIODS"] {
		p.periods = append(p.periods, start[2])
		for _, col := range p.cols[slices.Index(p.cols, start[0]):] {
			p.colTime[col] = period
		}
		for _, row := range p.core["ROWS"][slices.IndexFunc(p.core["ROWS"], func(row []string) bool { return row[1] == start[1] }):] {
			p.rowTime[row[1]] = period
		}
	}
	return p
}

// readScenarios takes what a scenario does not list from its parent, or from the core as some readers do.
func (p *plainProgram) readScenarios(t *testing.T, stoch string, inherit bool) {
	t.Helper()
	byName := map[string]*plainScenario{"ROOT": {nodes: slices.Repeat([]string{"0"}, len(p.periods)), values: p.values}}
	var s *plainScenario
	for _, line := range sectionsOf(stoch)["SCENARIOS"] {
		if line[0] != "SC" {
			if _, listed := p.values[[2]string{line[0], line[1]}]; !listed && line[0] != "RHS" && line[1] != "objective" {
				t.Fatalf("the core has no place for %v", line)
			}
			s.values[[2]string{line[0], line[1]}] = number(t, line[2])
			continue
		}
		parent, branch := byName[line[2]], slices.Index(p.periods, line[4])
		s = &plainScenario{number(t, line[3]), slices.Clone(parent.nodes), maps.Clone(parent.values)}
		for period := branch; period < len(p.periods); period++ {
			s.nodes[period] = line[1]
		}
		for at := range s.values {
			if !inherit && max(p.colTime[at[0]], p.rowTime[at[1]]) >= branch {
				s.values[at] = p.values[at]
			}
		}
		byName[line[1]], p.scenarios = s, append(p.scenarios, s)
	}
}

// equivalent returns the deterministic equivalent in MPS.
func (p *plainProgram) equivalent() string {
	var rows, columns, sides, bounds strings.Builder
	entries, costs, seen := map[string]string{}, map[string]float64{}, map[string]bool{}
	for _, s := range p.scenarios {
		for at, value := range s.values {
			col, row := at[0]+"@"+s.nodes[p.colTime[at[0]]], at[1]+"@"+s.nodes[p.rowTime[at[1]]]
			switch {
			case at[1] == "objective":
				costs[col] += s.probability * value
			case seen[row] || value == 0:
			case at[0] == "RHS":
				fmt.Fprintln(&sides, " RHS", row, value)
			default:
				entries[col] += fmt.Sprintln("", col, row, value)
			}
		}
		for _, line := range p.core["ROWS"][1:] {
			if row := line[1] + "@" + s.nodes[p.rowTime[line[1]]]; !seen[row] {
				seen[row] = true
				fmt.Fprintln(&rows, "", line[0], row)
			}
		}
	}
	for _, name := range p.cols {
		done := map[string]bool{}
		for _, s := range p.scenarios {
			col := name + "@" + s.nodes[p.colTime[name]]
			if done[col] {
				continue
			}
			done[col] = true
			text := fmt.Sprintln("", col, "objective", costs[col]) + entries[col]
			if p.integer[name] {
				text = " M 'MARKER' 'INTORG'\n" + text + " M 'MARKER' 'INTEND'\n"
			}
			columns.WriteString(text)
			for _, line := range p.core["BOUNDS"] {
				if line[2] == name {
					fmt.Fprintln(&bounds, "", line[0], "BOUND", col, strings.Join(line[3:], ""))
				}
			}
		}
	}
	return fmt.Sprintf("NAME flat FREE\nROWS\n N objective\n%sCOLUMNS\n%sRHS\n%sBOUNDS\n%sENDATA\n", &rows, &columns, &sides, &bounds)
}

// peerOptimum returns the optimum that Clp finds, or GLPK for integers, and NaN for an infeasible model.
func peerOptimum(t *testing.T, text string) float64 {
	t.Helper()
	file := filepath.Join(t.TempDir(), "flat.mps")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.Command(testenv.Program(t, "clp"), file)
	if strings.Contains(text, "INTORG") {
		command = exec.Command(testenv.Program(t, "glpsol"), "-o", "/dev/stdout", "--freemps", file)
	}
	output, _ := command.CombinedOutput()
	if found := regexp.MustCompile(`(?:Optimal objective|OPTIMAL\nObjective: .* =) (\S+)`).FindSubmatch(output); found != nil {
		return number(t, string(found[1]))
	}
	if !regexp.MustCompile(`(?i)infeasible|NO (\w+ )?FEASIBLE`).Match(output) {
		t.Fatalf("%.900s", output)
	}
	return math.NaN()
}

// checkSMPS exports a case, and requires its optimum of our reader and of the plain one.
func checkSMPS(t *testing.T, want optimum, inherit bool, path string, overrides ...string) {
	t.Helper()
	m, err := run.Build(t.Context(), casetest.Load(t, path, overrides...), analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var core, time, stoch strings.Builder
	if err := smps.Write(&core, &time, &stoch, m.Problem, smps.Options{}); err != nil {
		t.Fatal(err)
	}
	if m.Problem.Maximize {
		want.Objective = -want.Objective
	}
	stem := filepath.Join(t.TempDir(), "model")
	for ending, text := range map[string]string{".cor": core.String(), ".tim": time.String(), ".sto": stoch.String()} {
		if err := os.WriteFile(stem+ending, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	back, err := run.ReadModel(stem+".cor", analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := run.Solve(t.Context(), back, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got.Status != want.Status || !got.Empty && !near(got.Objective, want.Objective) || len(got.Warnings) > 0 {
		t.Errorf("read back: %s %v %v, want %+v", got.Status, got.Objective, got.Warnings, want)
	}
	plain := readPlain(t, core.String(), time.String())
	plain.readScenarios(t, stoch.String(), inherit)
	if peer := peerOptimum(t, plain.equivalent()); math.IsNaN(peer) != (want.Status == solvers.Infeasible) || !math.IsNaN(peer) && !near(peer, want.Objective) {
		t.Errorf("the plain reader gives %v, want %+v", peer, want)
	}
}

func TestReferenceCasesKeepTheirOptimaInSMPS(t *testing.T) {
	all := referenceCases(t)
	for k, path := range slices.Sorted(maps.Keys(all)) {
		t.Run(filepath.Base(path), func(t *testing.T) { checkSMPS(t, all[path], k%2 == 0, path) })
	}
}

func TestOtherViewsAndIntegersKeepTheirOptimaInSMPS(t *testing.T) {
	for name, overrides := range map[string][]string{
		"multistage-tracking.yaml":      {"tracking.risk_view=trader"},
		"multistage-paid.yaml":          {"alm.risk_view=trader"},
		"funding/multistage-floor.yaml": {"alm.risk_view=trader"},
		"anticipative-benchmark.yaml":   {"alm.fixed_cost=0.1", "alm.max_holdings=2"},
	} {
		t.Run(name, func(t *testing.T) {
			path := testenv.Root(t, "testdata", "reference", name)
			want := runCase(t, path, "simplex", overrides...)
			checkSMPS(t, optimum{want.Status, want.Objective}, true, path, overrides...)
		})
	}
}
