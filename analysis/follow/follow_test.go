package follow_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis/follow"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func frozen(t *testing.T, name string) string {
	return testenv.Root(t, "testdata", "formats", "v1", "policy", name)
}

func followFrozen(t *testing.T, against string) (*follow.Result, map[string]follow.Position) {
	t.Helper()
	r, err := follow.Case(t.Context(), casetest.Load(t, frozen(t, "case.yaml")), follow.Options{Policy: frozen(t, "rule.json"), Against: against})
	if err != nil {
		t.Fatal(err)
	}
	rows := map[string]follow.Position{}
	for node := range r.Tree.Len() {
		rows[r.At(node).Node] = r.At(node)
	}
	return r, rows
}

// The accounts are kept here from the tree's own figures and the case's terms.
func TestEachRowIsFinancedByItsParent(t *testing.T) {
	const cost = 0.003
	due := map[float64]float64{1: 10, 2: 70}
	r, _ := followFrozen(t, frozen(t, "tree.csv"))
	for node := range r.Tree.Len() {
		at, prices, cash, before := r.At(node), r.Tree.Prices(node), 100.0, []float64{0, 0}
		if node > 0 {
			parent := r.At(r.Tree.Parent(node))
			before = parent.Holdings
			cash = 1.02*parent.Cash + floats.Dot(r.Tree.Flows(node), before) - due[at.Time]
		}
		wealth := cash + floats.Dot(prices, before)
		for i, price := range prices {
			bought := (at.Holdings[i] - before[i]) * price
			cash -= bought + cost*math.Abs(bought)
		}
		if cash += at.Contribution; math.Abs(at.Wealth-wealth) > 1e-9 || math.Abs(at.Cash-cash) > 1e-9 {
			t.Errorf("node %s has wealth %v and cash %v, want %v and %v", at.Node, at.Wealth, at.Cash, wealth, cash)
		}
	}
}

func TestLeavesSellJustEnough(t *testing.T) {
	_, rows := followFrozen(t, frozen(t, "tree.csv"))
	leaf, parent := rows["boom-bust"], rows["boom"]
	if kept := leaf.Holdings[0] / parent.Holdings[0]; math.Abs(leaf.Cash) > 1e-9 || !(kept > 0 && kept < 1) || math.Abs(leaf.Holdings[1]-kept*parent.Holdings[1]) > 1e-12 {
		t.Errorf("the leaf has %v, after %v; want the same share of each asset sold, and no cash left", leaf, parent)
	}
}

// Neither the order of a file's rows and columns, nor other assets, nor a later row, changes a trade.
func TestTradesDependOnlyOnThePast(t *testing.T) {
	other := filepath.Join(filepath.Dir(casetest.Write(t, map[string]string{"other.csv": `price:shares,price:gold,node,parent,time,probability,cash_growth,price:property,cashflow:property
500,1,end,7,2,1,1.02,300,0
70,2,7,-3,1,1,1.02,88,1
100,3,-3,,0,1,1,100,0
`})), "other.csv")
	_, want := followFrozen(t, frozen(t, "tree.csv"))
	_, got := followFrozen(t, other)
	for label, same := range map[string]string{"-3": "root", "7": "bust"} {
		if a, b := got[label], want[same]; !slices.Equal(a.Holdings, b.Holdings) || a.Cash != b.Cash || a.Contribution != b.Contribution {
			t.Errorf("node %s has %v, want %v", label, a, b)
		}
	}
}
