package tree_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

var someShare = share{drift: 0.05, volatility: 0.2, rate: 0.02}

func children(counts ...int) []tree.Branching {
	var b []tree.Branching
	for _, n := range counts {
		b = append(b, tree.Branching{Economic: n, Credit: 1})
	}
	return b
}

func generate(t *testing.T, g tree.Generator) *tree.Tree {
	t.Helper()
	made, err := g.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return made
}

func TestTreeDependsOnSeedAndNotOnThreads(t *testing.T) {
	for _, g := range []tree.Generator{{Branching: children(9000, 2)}, {Branching: children(40, 50), Plain: true}, {Paths: 3000, Antithetic: true}} {
		g.Process, g.Dates, g.Threads = someShare, []float64{1, 2}, 1
		first := generate(t, g)
		if g.Threads = 5; !reflect.DeepEqual(first, generate(t, g)) {
			t.Errorf("%+v: the tree depends on the threads", g)
		}
		if g.Seed++; reflect.DeepEqual(first, generate(t, g)) {
			t.Errorf("%+v: the tree does not depend on the seed", g)
		}
	}
}

// fragile is a bond that pays a coupon of 5, and defaults with probability 1% a step, paying 40.
type fragile struct{ share }

func (fragile) Stepper(_, _ float64) (tree.Stepper, error) { return fragile{}, nil }

func (fragile) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	for _, child := range children {
		switch {
		case parent.Price[0] == 0:
		case len(children) > 1 && draws.Rand().Float64() < 0.01:
			child.Flow[0] = 40
		default:
			child.Price[0], child.Flow[0] = 100, 5
		}
	}
}

func (fragile) Expect(parent, mean *tree.Node) {
	mean.CashGrowth = 1
	mean.Price[0], mean.Flow[0] = parent.Price[0]*0.99, parent.Price[0]/100*(0.99*5+0.01*40)
}

func TestMatchedTreeBearsTheLossOfUndrawnDefaults(t *testing.T) {
	made := generate(t, tree.Generator{Process: fragile{}, Dates: []float64{1, 2, 3, 4}, Branching: children(20, 1, 5, 2)})
	for node := range made.Len() - made.Scenarios() {
		payoff := 0.0
		for child, end := made.Children(node); child < end; child++ {
			payoff += made.Conditional(child) * (made.Prices(child)[0] + made.Flows(child)[0])
		}
		if want := made.Prices(node)[0] * (0.99*1.05 + 0.01*0.4); math.Abs(payoff-want) > 1e-10 {
			t.Fatalf("node %d expects %v, want %v", node, payoff, want)
		}
	}
}

// shocks shows its three normals as factors.
type shocks struct{ share }

func (s shocks) Layout() tree.Layout {
	return tree.Layout{Assets: s.share.Layout().Assets, Factors: []string{"a", "b", "c"}}
}
func (shocks) Stepper(_, _ float64) (tree.Stepper, error) { return shocks{}, nil }

func (shocks) Branch(draws *tree.Draws, _ *tree.Node, children []tree.Node) {
	z := make([]float64, 3*len(children))
	draws.Normals(z, 3)
	for i := range children {
		copy(children[i].Factor, z[3*i:])
	}
}

func TestMatchedShocksHaveTheMomentsThatTheBranchingAllows(t *testing.T) {
	for _, n := range []int{2, 3, 4, 50} {
		made := generate(t, tree.Generator{Process: shocks{}, Dates: []float64{1}, Branching: children(n)})
		z := mat.NewDense(n, 3, nil)
		for i := range n {
			z.SetRow(i, made.FactorValues(1+i))
		}
		for a := range 3 {
			for b := range a + 1 {
				got, want := mat.Dot(z.ColView(a), z.ColView(b))/float64(n), 0.0
				if a == b {
					want = 1
				}
				if mean := stat.Mean(mat.Col(nil, a, z), nil); math.Abs(mean) > 1e-12 || (a == b || a < n-1) && math.Abs(got-want) > 1e-12 {
					t.Errorf("%d children: shock %d has mean %v, and moment %v with shock %d", n, a, mean, got, b)
				}
			}
		}
	}
}

func TestAntitheticPathsMirrorAtEveryStep(t *testing.T) {
	made := generate(t, tree.Generator{Process: shocks{}, Dates: []float64{1, 2}, Paths: 6, Antithetic: true})
	for node := 1; node < made.Len(); node += 2 {
		if a, b := made.FactorValues(node), made.FactorValues(node+1); a[2] != -b[2] || a[2] == made.FactorValues(node - 1)[2] {
			t.Errorf("nodes %d and %d have shocks %v and %v", node, node+1, a, b)
		}
	}
}

func TestStressTakesItsProbability(t *testing.T) {
	crash := tree.Stress{Probability: 0.1, Process: share{drift: -1}}
	made := generate(t, tree.Generator{Process: someShare, Dates: []float64{1, 2}, Branching: children(3, 2), Stresses: []tree.Stress{crash}})
	mean := 0.0
	for leaf, end := made.Stage(2); leaf < end; leaf++ {
		mean += made.Probability(leaf) * made.Prices(leaf)[0]
	}
	if want := 90*math.Exp(0.1) + 10*math.Exp(-2); made.Scenarios() != 8 || math.Abs(mean-want) > 1e-10 {
		t.Errorf("%d scenarios with mean %v, want 8 and %v", made.Scenarios(), mean, want)
	}
}

func TestContinueKeepsThePastAndRedrawsTheFuture(t *testing.T) {
	g := tree.Generator{Process: someShare, Dates: []float64{1, 2, 3}, Paths: 4, KeepStates: true}
	paths := generate(t, g)
	const node = 7 // the third path, at time 2
	g.Dates, g.Paths, g.Branching = []float64{3}, 0, children(5)
	made, err := g.Continue(t.Context(), paths, node)
	if err != nil {
		t.Fatal(err)
	}
	mean := 0.0
	for leaf, end := made.Children(2); leaf < end; leaf++ {
		mean += made.Probability(leaf) * made.Prices(leaf)[0]
	}
	if !slices.Equal(made.Times(), paths.Times()) || made.Prices(1)[0] != paths.Prices(3)[0] || math.Abs(mean-paths.Prices(node)[0]*math.Exp(0.05)) > 1e-10 {
		t.Errorf("times %v, price at time 1 %v, mean %v", made.Times(), made.Prices(1), mean)
	}
}

func TestBadGeneratorsAreRefused(t *testing.T) {
	for want, g := range map[string]tree.Generator{
		"would need":      {Dates: []float64{1, 2, 3, 4}, Branching: children(1000, 1000, 1000, 1000)},
		"2 entries for 1": {Dates: []float64{1}, Branching: children(2, 2)},
		"increasing":      {Dates: []float64{2, 1}, Paths: 2},
		"no children":     {Dates: []float64{1}, Branching: children(0)},
		"is odd":          {Dates: []float64{1}, Paths: 3, Antithetic: true},
	} {
		g.Process = someShare
		if _, err := g.Generate(t.Context()); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want a fault about %q", err, want)
		}
	}
}

func TestGenerationStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (tree.Generator{Process: someShare, Dates: []float64{1}, Paths: 10}).Generate(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want cancellation", err)
	}
}
