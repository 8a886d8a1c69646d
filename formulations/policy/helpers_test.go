package policy

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/auto"
	"github.com/recourse-alm/recourse/tree"
)

var inf = math.Inf(1)

// savings is one lognormal index beside cash, with yearly dates.
type savings struct{ rate, mean, volatility float64 }

func (savings) Layout() tree.Layout { return tree.Layout{Assets: []tree.Asset{{Name: "shares"}}} }

func (savings) Start(root *tree.Node) { root.Price[0] = 100 }

func (s savings) Stepper(_, _ float64) (tree.Stepper, error) { return s, nil }

func (s savings) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	var z [1]float64
	draws.Normals(z[:], 1)
	children[0].CashGrowth = 1 + s.rate
	children[0].Price[0] = parent.Price[0] * (1 + s.mean) * math.Exp(s.volatility*z[0]-s.volatility*s.volatility/2)
}

// fund has shares and three bonds, which pay coupons, often default, and of which one matures
// at 3 years. Its liabilities are random, and so are the bonds' durations.
// It may also have a swap, whose value is often below 0.
type fund struct {
	from float64
	swap bool
}

func (f fund) Layout() tree.Layout {
	layout := tree.Layout{
		Assets:  []tree.Asset{{Name: "shares"}, {Name: "short", Maturity: 3, Rating: "A"}, {Name: "long", Maturity: 20, Rating: "A"}, {Name: "junk", Maturity: 9, Rating: "B"}},
		Factors: []string{"liability", "liability_value", "duration:long", "duration:junk"},
	}
	if f.swap {
		layout.Assets, layout.Factors = append(layout.Assets, tree.Asset{Name: "swap", Maturity: 4}), append(layout.Factors, "notional:swap")
	}
	return layout
}

func (fund) Start(root *tree.Node) {
	copy(root.Price, []float64{50, 100, 90, 80})
	copy(root.Factor, []float64{0, 95, 14, 6, 100})
}

func (f fund) Stepper(from, _ float64) (tree.Stepper, error) { return fund{from, f.swap}, nil }

func (f fund) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	var z [4]float64
	draws.Normals(z[:], len(z))
	child := &children[0]
	child.CashGrowth = 1.02 + 0.005*z[2]
	for i, volatility := range []float64{0.18, 0.02, 0.1, 0.08} {
		switch price := parent.Price[i]; {
		case price == 0:
		case i == 1 && f.from == 2:
			child.Flow[i] = 103
		case i == 3 && draws.Rand().Float64() < 0.05:
			child.Flow[i] = 40
		default:
			child.Price[i], child.Flow[i] = price*math.Exp(volatility*z[i]), price*(0.025+0.1*volatility+0.01*float64(i/3*4))
		}
	}
	copy(child.Factor, []float64{5 + z[1], (93 - 2*f.from) * child.Price[2] / 90, 14 + z[2], 6 - z[3]})
	if f.swap && f.from < 3 {
		child.Price[4], child.Flow[4], child.Factor[4] = parent.Price[4]+8*z[2], z[1], 100
	} else if f.swap {
		child.Flow[4] = parent.Price[4]
	}
}

func yearly(process tree.Process, years int, seed uint64) *tree.Generator {
	g := &tree.Generator{Process: process, Seed: seed}
	for year := range years {
		g.Dates = append(g.Dates, float64(year+1))
	}
	return g
}

func settingsFor(kind Kind, g *tree.Generator, s alm.Settings) Settings {
	return Settings{
		Kind: kind, Generator: g, Quick: true,
		Program: func(t *tree.Tree) (*portfolio.Program, error) { return alm.New(t, s) },
		Solver:  autoSolver,
	}
}

func autoSolver(ctx context.Context) portfolio.SolveFunc {
	return func(p *modeling.Problem) (x, rowDual []float64, err error) {
		solution, err := solvetest.Must(auto.Named("auto")).Solve(ctx, p, solvers.Options{})
		if err != nil || solution.Status != solvers.Optimal {
			return nil, nil, err
		}
		return solution.X, solution.RowDual, nil
	}
}

func savingsPlan(limit float64) alm.Settings {
	return alm.Settings{
		Settings:  portfolio.Settings{Cash: 100, RebalanceAll: true},
		Benchmark: &alm.Benchmark{Return: 0.02, Confidence: 0.95, CVaRLimit: limit},
	}
}

// randomFund switches each feature of a model on or off at random.
func randomFund(random *rand.Rand) alm.Settings {
	sometimes := func() bool { return random.IntN(2) == 0 }
	s := alm.Settings{
		Settings:    portfolio.Settings{Cash: 30, Holdings: map[string]float64{"shares": 0.6, "long": 0.4, "junk": 0.1}, RebalanceAll: sometimes(), RebalanceDates: []float64{1, 3}},
		Liabilities: &alm.Liabilities{Paid: sometimes(), Confidence: 0.9, CVaRLimit: 0},
		Benchmark:   &alm.Benchmark{Return: 0.02, Dates: []float64{2, 4}, Confidence: 0.9, CVaRLimit: 0.1},
	}
	if sometimes() {
		s.DefaultCost, s.Costs = 0.002, map[string]float64{"junk": 0.02}
	}
	if sometimes() {
		s.BorrowLimit, s.Liabilities.CVaRLimit = 20, 15
	}
	if sometimes() {
		s.WeightLimits = []portfolio.WeightLimit{
			{By: portfolio.ByAsset, Max: 0.45}, {By: portfolio.ByRating, Name: "A", Min: 0.3, Max: 0.7},
			{By: portfolio.ByAsset, Max: 0.3, Scope: &portfolio.WeightScope{Names: []string{"junk", "cash"}, Dates: []float64{1}}},
		}
	}
	if sometimes() {
		s.ExposureLimits = []portfolio.ExposureLimit{{Name: "duration", Duration: true, Min: 2, Max: 6}}
	}
	if sometimes() {
		s.TurnoverLimit = &portfolio.TurnoverLimit{Max: 0.5 + 0.5*random.Float64()}
	}
	if random.IntN(4) == 0 {
		s.Exclude = []string{"junk"}
	}
	if s.Liabilities.Paid && sometimes() {
		s.Funding, s.Contributions = &alm.Funding{Floor: 1, Confidence: 0.9, CVaRLimit: 0.1}, &portfolio.Contributions{Max: 10}
		s.Objective = []alm.Objective{alm.MaxWealth, alm.MaxFundingRatio, alm.MinContributions}[random.IntN(3)]
	} else if sometimes() {
		s.Utility = &alm.Utility{Target: 110, SurplusReward: 1, ShortfallPenalty: 3}
	}
	return s
}

// randomRule returns an ascent that holds an adaptive rule, with every parameter drawn at random, for a random fund.
func randomRule(ctx context.Context, seed uint64) *ascent {
	random := rand.New(rand.NewPCG(seed, 1))
	f := solvetest.Must(newFitter(ctx, settingsFor(Adaptive, yearly(fund{swap: seed%2 == 0}, 5, seed), randomFund(random))))
	f.batch = 2 * chunkPaths
	if err := f.refill(ctx); err != nil {
		panic(err)
	}
	a := &ascent{fitter: f, prices: f.firstPrices()}
	a.adopt(f.refine(f.firstRule(FixedMix), Adaptive, 4))
	for _, r := range a.adam.rows {
		row, sum := a.rule.parameters[r.start:][:f.assets+1], 0.0
		for i := range row {
			row[i] = 0.1 + random.Float64()
			sum += row[i]
		}
		for _, i := range f.swaps {
			sum -= row[i]
		}
		for i := range row {
			row[i] /= sum
		}
	}
	for _, s := range a.adam.singles {
		a.rule.parameters[s.place] = (s.lower + (s.upper-s.lower)*(0.1+0.8*random.Float64())) / max(1, -5*s.lower)
	}
	return a
}

func figureAt(r *Record, name string, time float64) Figure {
	return r.Risks[slices.IndexFunc(r.Risks, func(f Figure) bool { return f.Name == name && f.Time == time })]
}
