package external

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// plants has its optimum, 36, at 2 doors, 6 windows and no frames, with the duals 0, 1.5 and 1.
func plants(t testing.TB) *modeling.Problem {
	m := modeling.New("plants")
	x := m.Vars("make", []string{"doors", "windows", "frames"}, modeling.NonNegative)
	m.Constrain("first", modeling.Sum(x[0]).AtMost(4))
	m.Constrain("second", modeling.Sum(x[2]).Add(2, x[1]).AtMost(12))
	m.Constrain("third", modeling.Sum(x[2]).Add(3, x[0]).Add(2, x[1]).AtMost(18))
	m.Maximize(modeling.Dot([]float64{3, 5, 2}, x))
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

const (
	highsFile = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective -36\n" +
		"# Columns 3\nmake(doors) 2\nmake(windows) 6\nmake(frames) 0\n# Rows 3\nfirst 2\nsecond 12\nthird 18\n\n" +
		"# Dual solution values\nFeasible\n# Columns 3\nmake(doors) 0\nmake(windows) 0\nmake(frames) 0.5\n" +
		"# Rows 3\nfirst 0\nsecond -1.5\nthird -1\n\n# Basis\nHiGHS_basis_file v2\nNone\n"
	sparseFile = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 36\n# Columns -2\nC1 2 0\nC2 6 1\n"
	clpFile    = "Optimal - objective value -36\n 0 make(doors) 2 0\n 1 make(windows) 6 0\n"
	poorFile   = " - objective value -30\n 1 make(windows) 6 0\n"
	poorRows   = "Optimal - objective value -30\n 0 first 0 0\n 1 second 12 -2.5\n 2 third 12 0\n 1 make(windows) 6 0\n"
)

type solveFunc = func(context.Context, *modeling.Problem) (*solvers.Solution, error)

func finds(context.Context, *modeling.Problem) (*solvers.Solution, error) {
	return &solvers.Solution{Status: solvers.Optimal, Solver: "referee", X: []float64{2, 6, 0}, Objective: 36, Bound: 36,
		RowDual: []float64{0, 1.5, 1}, ReducedCost: []float64{0, 0, -0.5}}, nil
}

func runsOutOfTime(context.Context, *modeling.Problem) (*solvers.Solution, error) {
	return &solvers.Solution{Status: solvers.Limit, Bound: math.Inf(1)}, nil
}

func judge(t *testing.T, text string, referee solveFunc) (*solvers.Solution, error) {
	path := filepath.Join(t.TempDir(), "model.sol")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Solution(t.Context(), path, plants(t), referee)
}

func TestStatusFollowsTheEvidence(t *testing.T) {
	for name, c := range map[string]struct {
		text      string
		referee   solveFunc
		status    solvers.Status
		objective float64
		note      string
	}{
		"own duals":              {highsFile, nil, solvers.Optimal, 36, ""},
		"saved on Windows":       {"\ufeff" + strings.ReplaceAll(highsFile, "\n", "\r\n"), nil, solvers.Optimal, 36, ""},
		"sparse, kept sense":     {sparseFile, finds, solvers.Optimal, 36, ""},
		"referee's duals":        {clpFile, finds, solvers.Optimal, 36, ""},
		"status on its own line": {strings.Replace(clpFile, " - o", "\nO", 1), finds, solvers.Optimal, 36, ""},
		"word alone":             {clpFile, runsOutOfTime, solvers.Optimal, 36, "only clp's word"},
		"stopped":                {"Stopped on time" + poorFile, runsOutOfTime, solvers.Limit, 30, "stopped before"},
		"stopped, optimum known": {"Stopped on time" + poorFile, finds, solvers.Limit, 30, "referee finds 36"},
		"duals that fail":        {poorRows, runsOutOfTime, solvers.Limit, 30, "do not prove"},
	} {
		t.Run(name, func(t *testing.T) {
			s, err := judge(t, c.text, c.referee)
			if err != nil {
				t.Fatal(err)
			}
			notes := strings.Join(s.Notes, "\n")
			if s.Status != c.status || s.Objective != c.objective || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("got %+v", s)
			}
			if c.note == "" && s.RowDual[1] != 1.5 {
				t.Errorf("the duals are %v", s.RowDual)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for want, text := range map[string]string{
		"not a solution file":        "Problem: plants\nRows: 3\n",
		`its status is "Infeasible"`: "Infeasible - objective value 0\n 0 make(doors) 2 0\n",
		`its status is "Unbounded"`:  "Model status\nUnbounded\n\n# Primal solution values\nNone\n",
		`its status is "UNDEFINED"`:  "c Status: UNDEFINED\ns bas 3 3 u u 0\nj 1 l 0 0\n",
		"line 3: gives the column":   strings.Replace(clpFile, "windows", "gates", 1),
		"model has only 3":           clpFile + " 7 C8 1 0\n",
		"has 2 columns":              highsFile[:strings.Index(highsFile, "make(frames)")],
		"row second is 14":           strings.Replace(clpFile, " 6 ", " 7 ", 1),
		"is worth 36":                strings.Replace(clpFile, "-36", "-37", 1),
		"line 2: expected a number":  strings.Replace(clpFile, " 2 ", " NaN ", 1),
		"line 3: expected more":      clpFile[:len(clpFile)-5],
		"solves another model":       "Optimal" + poorFile,
	} {
		if _, err := judge(t, text, finds); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}
