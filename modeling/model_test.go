package modeling_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
)

func compile(t testing.TB, m *modeling.Model) *modeling.Problem {
	t.Helper()
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// A row must equal its expression at any point, however often a variable recurs or cancels.
func TestRowsEqualTheirExpressions(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		m := modeling.New("random")
		vars := m.Vars("x", []string{"a", "b", "c", "d"}, modeling.Free)
		small := rapid.Map(rapid.IntRange(-2, 2), func(i int) float64 { return float64(i) })
		x := rapid.SliceOfN(small, 4, 4).Draw(t, "x")
		var want []float64
		for range rapid.IntRange(1, 6).Draw(t, "rows") {
			e := modeling.Constant(small.Draw(t, "constant"))
			for range rapid.IntRange(0, 8).Draw(t, "terms") {
				e.Add(small.Draw(t, "k"), rapid.SampledFrom(vars).Draw(t, "var"))
			}
			e.Add(small.Draw(t, "self"), e)
			m.Constrain("r", e.AtMost(0))
			want = append(want, e.Value(x))
		}
		p, err := m.Compile()
		if err != nil {
			t.Fatal(err)
		}
		back := p.Matrix.Transpose(p.Cols()).Transpose(p.Rows())
		for i, value := range want {
			if got := p.Matrix.Dot(i, x) - p.RowUpper[i]; got != value || back.Dot(i, x) != p.Matrix.Dot(i, x) {
				t.Fatalf("row %d is %v, and transposed twice %v; want %v", i, got, back.Dot(i, x)-p.RowUpper[i], value)
			}
		}
		for _, value := range p.Matrix.Value {
			if value == 0 {
				t.Fatal("the matrix holds a 0")
			}
		}
	})
}

// Left as 5.6e-17 x <= 0, the first row would hold x at 0.
func TestTermsThatCancelLeaveNoEntry(t *testing.T) {
	m := modeling.New("rounding")
	x := m.Var("x", modeling.NonNegative)
	m.Constrain("none", new(modeling.Expr).Add(0.1, x).Add(0.2, x).Add(-0.3, x).AtMost(0))
	m.Constrain("small", new(modeling.Expr).Add(1, x).Add(-1+1e-13, x).AtMost(0))
	p, err := m.Compile()
	if err != nil || p.Matrix.Start[1] != 0 || p.Nonzeros() != 1 {
		t.Errorf("got %+v, %v; want an entry in the second row alone", p, err)
	}
}

func TestNamesAndTags(t *testing.T) {
	m := modeling.New("tagged")
	m.SetTree([]int32{-1, 0}, []float64{1, 1})
	m.Var("free", modeling.Free)
	hold := m.At(1).Vars("hold", []string{"A"}, modeling.Binary)
	cvar := m.For("6m").CVaR("loss", 0.5)
	cvar.Outcome(1, 1, hold[0])
	m.At(0).Constrain("limit", cvar.Expr().Between(1, 2))
	p := compile(t, m)

	var got []string
	for j := range p.Cols() {
		got = append(got, fmt.Sprint(p.ColName(j), " ", p.Structure.ColNode[j], " ", p.Integer[j]))
	}
	for i := range p.Rows() {
		got = append(got, fmt.Sprint(p.RowName(i), " ", p.Structure.RowNode[i], " ", p.RowLower[i], " ", p.RowUpper[i]))
	}
	want := []string{
		"free -1 false", "hold(n1,A) 1 true", "loss_zeta(6m) -1 false", "loss_excess(n1,6m) 1 false",
		"loss_tail(n1,6m) 1 0 +Inf", "limit(n0) 0 1 2",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestCompiledProblemIsUnchangedByLaterWork(t *testing.T) {
	m := modeling.New("twice")
	x := m.Var("x", modeling.NonNegative)
	m.Maximize(modeling.Sum(x).AddConstant(3))
	first := compile(t, m)
	m.AddToObjective(5, x)
	m.Constrain("later", modeling.Sum(x, m.Var("y", modeling.Free)).Equals(1))
	if first.Cols() != 1 || first.Rows() != 0 || first.Objective([]float64{2}) != 5 || !first.Maximize {
		t.Errorf("the first problem changed: %+v", first)
	}
	if got := compile(t, m).Objective([]float64{2, 0}); got != 15 {
		t.Errorf("second objective = %v, want 15", got)
	}
}

func TestMistakesAreErrors(t *testing.T) {
	for want, build := range map[string]func(*modeling.Model, modeling.Var){
		"another model": func(m *modeling.Model, x modeling.Var) { m.Constrain("r", modeling.Sum(x+7).AtMost(1)) },
		"coefficient NaN": func(m *modeling.Model, x modeling.Var) {
			m.Constrain("r", modeling.Sum(x).Add(math.NaN(), x).AtMost(1))
		},
		"row r has bounds":  func(m *modeling.Model, x modeling.Var) { m.Constrain("r", modeling.Sum(x).AtLeast(math.Inf(1))) },
		"column x has cost": func(m *modeling.Model, x modeling.Var) { m.AddToObjective(math.NaN(), x) },
		"confidence 1":      func(m *modeling.Model, _ modeling.Var) { m.CVaR("c", 1) },
	} {
		m := modeling.New("wrong")
		build(m, m.Var("x", modeling.Free))
		if _, err := m.Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one about %q", err, want)
		}
	}
}

// BenchmarkCompile builds a CVaR over 100,000 scenarios of 16 assets, with no room reserved.
func BenchmarkCompile(b *testing.B) {
	const scenarios, assets = 100_000, 16
	returns := make([]float64, assets)
	nonzeros := 0
	for b.Loop() {
		m := modeling.New("bench")
		hold := m.Vars("hold", make([]string, assets), modeling.NonNegative)
		cvar := m.CVaR("loss", 0.95)
		for s := range scenarios {
			for i := range returns {
				returns[i] = float64(1 + (s+i)%7)
			}
			cvar.Outcome(s, 1.0/scenarios, modeling.Dot(returns, hold))
		}
		m.Minimize(cvar.Expr())
		nonzeros += compile(b, m).Nonzeros()
	}
	b.ReportMetric(float64(nonzeros)/b.Elapsed().Seconds(), "nonzeros/s")
}
