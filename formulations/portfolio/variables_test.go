package portfolio_test

import (
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

func TestVariablesHaveThePlansValuesInMoney(t *testing.T) {
	on := solvetest.Must(tree.ReadFile(t.Context(), testenv.Root(t, "testdata", "reference", "tree.csv")))
	for _, cash := range []float64{100, 3e9} {
		trading := solvetest.Must(portfolio.New("own", on, portfolio.Settings{Cash: cash, DefaultCost: 0.002}))
		trading.Payment = func(int) float64 { return cash / 100 }
		for _, program := range []*portfolio.Program{trading, trading.Held()} {
			checkEvenHoldings(t, program, cash)
		}
	}
}

// checkEvenHoldings puts a fifth of the cash in each asset, by rows of its own, and compares every amount with the plan's.
func checkEvenHoldings(t *testing.T, program *portfolio.Program, cash float64) {
	t.Helper()
	on := program.Tree()
	var amounts [][]*modeling.Expr
	model := solvetest.Must(program.BuildWith(t.Context(), func(m *modeling.Model, v *portfolio.Variables) {
		for node := range on.Len() {
			amounts = append(amounts, []*modeling.Expr{v.Wealth(node), v.Cash(node)})
			for _, asset := range on.Assets() {
				amounts[node] = append(amounts[node], v.Holding(node, asset.Name))
			}
		}
		most := m.At(0).Var("most", modeling.Between(0, cash/5))
		for _, asset := range on.Assets() {
			m.At(0).For(asset.Name).Constrain("even", v.Holding(0, asset.Name).Add(-1, most).Equals(0))
		}
		m.AddToObjective(1, most)
	}))
	x := solvetest.Solve(model.Problem).X
	plan := model.Plan(x, nil, nil)
	for node, exprs := range amounts {
		want := []float64{plan.Wealth[node], plan.Cash[node]}
		for i, price := range on.Prices(node) {
			want = append(want, price*plan.Holdings(node)[i])
		}
		for k, e := range exprs {
			if got := e.Value(x); math.Abs(got-want[k]) > 1e-7*cash || node == 0 && k > 1 && math.Abs(got-cash/5) > 1e-7*cash {
				t.Fatalf("amount %d at node %d is %v, and in the plan %v", k, node, got, want[k])
			}
		}
	}
}

func TestMistakesInAnExtensionAreErrors(t *testing.T) {
	program := solvetest.Must(portfolio.New("own", certain(t), portfolio.Settings{Cash: 100}))
	for want, extend := range map[string]func(*modeling.Model, *portfolio.Variables){
		`no asset "d"`:  func(m *modeling.Model, v *portfolio.Variables) { m.Constrain("r", v.Holding(0, "d").AtMost(1)) },
		"no node 2":     func(_ *modeling.Model, v *portfolio.Variables) { v.Cash(2) },
		"no node -1":    func(_ *modeling.Model, v *portfolio.Variables) { v.Holding(-1, "a") },
		"another model": func(m *modeling.Model, _ *portfolio.Variables) { m.AddToObjective(1, modeling.Var(99)) },
		"no relation":   func(m *modeling.Model, _ *portfolio.Variables) { m.Constrain("r", modeling.Relation{}) },
	} {
		if _, err := program.BuildWith(t.Context(), extend); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestOwnRowIsNeverRelaxed(t *testing.T) {
	program := solvetest.Must(portfolio.New("own", certain(t), portfolio.Settings{Cash: 100}))
	model := solvetest.Must(program.BuildWith(t.Context(), func(m *modeling.Model, v *portfolio.Variables) {
		m.Constrain("stake", v.Holding(0, "c").AtLeast(120))
	}))
	conflict, err := model.Explain(solvetest.Optimum)
	if solvetest.Solve(model.Problem).Status != solvers.Infeasible || err != nil || len(conflict.Limits) != 1 || conflict.Limits[0].Key != "borrow_limit" {
		t.Errorf("got %+v, %v; want the borrowing limit", conflict, err)
	}
}
