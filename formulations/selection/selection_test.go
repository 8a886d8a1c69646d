package selection_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/selection"
	"github.com/recourse-alm/recourse/formulations/tracking"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/tree"
)

// index is an invented market of so many bonds, two to an issuer. They share a move in rates, and
// each has a move of its own. Every other issuer pays more, and may default.
type index int

const defaultChance = 0.004

func name(i int) string { return fmt.Sprint("B", i) }
func risky(i int) bool  { return i/2%2 == 1 }

// tree has yearly stages with the given numbers of branches.
func (n index) tree(seed uint64, branches ...int) *tree.Tree {
	random := rand.New(rand.NewPCG(seed, 7))
	d := tree.Data{Times: []float64{0}, Parent: []int32{-1}, Probability: []float64{1}, CashGrowth: []float64{1}}
	for i := range int(n) {
		d.Assets = append(d.Assets, tree.Asset{Name: name(i), Issuer: fmt.Sprint("I", i/2), Sector: fmt.Sprint("S", i%3)})
		d.Price, d.Flow = append(d.Price, 1), append(d.Flow, 0)
	}
	first := 0
	for stage, children := range branches {
		d.Times = append(d.Times, float64(stage+1))
		end := len(d.Parent)
		for parent := first; parent < end; parent++ {
			for range children {
				d.Parent, d.Probability, d.CashGrowth = append(d.Parent, int32(parent)), append(d.Probability, 1/float64(children)), append(d.CashGrowth, 1.02)
				rates, defaults := 0.008*random.NormFloat64(), false
				for i := range int(n) {
					before, coupon := d.Price[parent*int(n)+i], 0.03
					if i%2 == 0 {
						defaults = risky(i) && random.Float64() < defaultChance
					}
					if risky(i) {
						coupon += 0.6 * defaultChance
					}
					price := before * (1 - float64(1+i%7)*rates + 0.01*random.NormFloat64())
					if defaults {
						price, coupon = 0, 0.4
					}
					d.Price, d.Flow = append(d.Price, price), append(d.Flow, before*coupon)
				}
			}
		}
		first = end
	}
	return solvetest.Must(tree.New(d))
}

func (n index) tracker(t *tree.Tree, objective tracking.Objective, s portfolio.Settings) *portfolio.Program {
	weights := map[string]float64{}
	for i := range int(n) {
		weights[name(i)] = 1 / float64(n)
	}
	return solvetest.Must(tracking.New(t, tracking.Settings{Settings: s, IndexWeights: weights, Confidence: 0.9, CVaRLimit: math.Inf(1), Objective: objective}))
}

func (n index) settings(s portfolio.Settings) selection.Settings {
	settings := onTree
	settings.Draw = func(_ context.Context, block, paths int) (*portfolio.Program, error) {
		return n.tracker(n.tree(uint64(100+block), paths), tracking.MinCVaR, s), nil
	}
	return settings
}

var onTree = selection.Settings{Solver: func(context.Context) portfolio.SolveFunc { return solvetest.Optimum }}

func search(t testing.TB, program *portfolio.Program, settings selection.Settings) (*portfolio.Plan, selection.Result) {
	t.Helper()
	model := solvetest.Must(program.Build(t.Context()))
	found, err := selection.Solve(t.Context(), program, model, settings)
	if err != nil || found.X == nil {
		t.Fatalf("there is no plan: %v", err)
	}
	plan := model.Plan(found.X, nil, nil)
	for _, l := range plan.Limits {
		if l.Slack < 0 {
			t.Errorf("the %s is %v, and the plan has %v", l.Label(), l.Bound, l.Value)
		}
	}
	return plan, found
}

func TestSearchComesNearTheProvenOptimum(t *testing.T) {
	t.Parallel()
	const n = index(18)
	one, two := n.tree(1, 60), n.tree(2, 16, 2)
	held := map[string]float64{}
	for i := range 8 {
		held[name(i)] = float64(5 + 2*i)
	}
	issuers := []portfolio.WeightLimit{{By: portfolio.ByIssuer, Max: 0.3}, {By: portfolio.BySector, Name: "S0", Min: 0.5, Max: 1}}
	fund := func(t *tree.Tree, s portfolio.Settings) *portfolio.Program {
		return solvetest.Must(alm.New(t, alm.Settings{Settings: s, Benchmark: &alm.Benchmark{Return: 0.02, Confidence: 0.9, CVaRLimit: 0.015}}))
	}
	for what, program := range map[string]*portfolio.Program{
		"one holding":   n.tracker(one, tracking.MinCVaR, portfolio.Settings{Cash: 100, MaxHoldings: 1}),
		"deviation":     n.tracker(one, tracking.MinMAD, portfolio.Settings{Cash: 1e9, MaxHoldings: 3}),
		"limits":        n.tracker(one, tracking.MinCVaR, portfolio.Settings{Cash: 100, MaxHoldings: 4, WeightLimits: issuers, Exclude: []string{"B3"}}),
		"least":         n.tracker(one, tracking.MinCVaR, portfolio.Settings{Cash: 100, MinPosition: 22}),
		"fixed costs":   n.tracker(one, tracking.MinCVaR, portfolio.Settings{Holdings: held, FixedCost: 0.08, DefaultCost: 0.001}),
		"turnover":      n.tracker(one, tracking.MinCVaR, portfolio.Settings{Holdings: held, MaxHoldings: 5, TurnoverLimit: &portfolio.TurnoverLimit{Max: 0.5}}),
		"a fund":        fund(one, portfolio.Settings{Cash: 100, MaxHoldings: 4, MinPosition: 10, WeightLimits: issuers[:1]}),
		"a sponsor":     fund(one, portfolio.Settings{Cash: 100, MaxHoldings: 2, Contributions: &portfolio.Contributions{Max: 1}}),
		"later trading": fund(two, portfolio.Settings{Cash: 100, MaxHoldings: 2, RebalanceAll: true, DefaultCost: 0.001}),
	} {
		t.Run(what, func(t *testing.T) {
			t.Parallel()
			plan, _ := search(t, program, onTree)
			got, best := plan.Objective().Value, solvetest.Plan(program).Objective().Value
			allowed := 0.25 * math.Abs(best)
			if program.Objective.Maximize {
				allowed = 0.001 * best
			}
			t.Log(got, best)
			if lost := program.Gain(got, best); lost < 0 || lost > allowed {
				t.Errorf("the objective is %v, and the optimum %v", got, best)
			}
		})
	}
}

// On 100 scenarios most of the risky issuers never default, and the tree cannot tell them from the safe.
func TestChoiceOnDrawnPathsHoldsUpOnOthers(t *testing.T) {
	t.Parallel()
	const n = index(70)
	s := portfolio.Settings{Cash: 100, MaxHoldings: 14}
	program, fresh := n.tracker(n.tree(1, 100), tracking.MinCVaR, s), n.tracker(n.tree(2, 10_000), tracking.MinCVaR, s)
	cvar := func(units []float64) float64 {
		return fresh.Follow(func(int, portfolio.Arrival) []float64 { return units }).Objective().Value
	}
	stratified := make([]float64, n)
	for i := range s.MaxHoldings {
		stratified[i*5] = 100 / float64(s.MaxHoldings) // two of each duration, and half of them risky
	}
	settings := n.settings(s)
	settings.Quick = true
	drawn, _ := search(t, program, settings)
	fitted, _ := search(t, program, onTree)
	t.Log(cvar(drawn.Holdings(0)), cvar(stratified), cvar(fitted.Holdings(0)))
	if got, rival := cvar(drawn.Holdings(0)), min(cvar(stratified), cvar(fitted.Holdings(0))); got > 0.9*rival {
		t.Errorf("the CVaR is %v, against %v of stratified sampling or a fit to the tree", got, rival)
	}
	settings.Threads = 1
	if again, _ := search(t, program, settings); !slices.Equal(again.Holdings(0), drawn.Holdings(0)) {
		t.Error("the portfolio depends on the number of threads")
	}
	settings.Deadline = time.Now()
	if hasty, found := search(t, program, settings); !found.Stopped || cvar(hasty.Holdings(0)) > 1.5*cvar(stratified) {
		t.Errorf("with no time, the CVaR is %v and the search says %+v", cvar(hasty.Holdings(0)), found.Stopped)
	}
}

func TestLimitsThatNoAssetsMeet(t *testing.T) {
	t.Parallel()
	const n = index(18)
	program := n.tracker(n.tree(1, 30), tracking.MinCVaR, portfolio.Settings{
		Cash: 100, MaxHoldings: 2, WeightLimits: []portfolio.WeightLimit{{By: portfolio.BySector, Min: 0.1, Max: 1}},
	})
	if _, err := selection.Solve(t.Context(), program, solvetest.Must(program.Build(t.Context())), onTree); !errors.Is(err, selection.ErrNoPortfolio) {
		t.Errorf("two assets in three sectors give %v", err)
	}

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	stopped := selection.Settings{Solver: func(context.Context) portfolio.SolveFunc {
		return func(p *modeling.Problem) (x, rowDual []float64, err error) {
			if p.IsMIP() {
				stop()
			}
			return nil, nil, nil
		}
	}}
	if _, err := selection.Solve(ctx, program, solvetest.Must(program.Build(ctx)), stopped); !errors.Is(err, context.Canceled) {
		t.Errorf("branch and bound that is stopped before it has a point gives %v", err)
	}
}

func BenchmarkHundredOfThousand(b *testing.B) {
	const n = index(1000)
	s := portfolio.Settings{Cash: 100, MaxHoldings: 100, WeightLimits: []portfolio.WeightLimit{{By: portfolio.ByIssuer, Max: 0.015}}}
	program := n.tracker(n.tree(1, 100), tracking.MinCVaR, s)
	for b.Loop() {
		search(b, program, n.settings(s))
	}
}
