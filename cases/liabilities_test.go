package cases

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// Each generator has the bonds a, b and c, of which hedgeUnits have the cash flows of hedgedSchedule.
const (
	hedgeBonds     = `bonds: [{name: a, maturity: 2y, coupon: 0}, {name: b, maturity: 5y, coupon: 4%, frequency: 1}, {name: c, maturity: 30y, coupon: 0}]`
	hedgedSchedule = `[{date: 1y, fixed: 8}, {date: 2y, fixed: 108}, {date: 3y, fixed: 8}, {date: 4y, fixed: 8}, {date: 5y, fixed: 208}, {date: 30y, fixed: 300}]`
	pastYields     = `yields: simulated-yields.csv, quotes: par, compounding: semiannual, price_of_risk: -0.2, `
	inflating      = `curve: 4%, correlation: 0.2, rate: [{mean_reversion: 0.03, volatility: 70bp}, {mean_reversion: 0.6, volatility: 90bp}],
    inflation: {breakeven: 2%, mean_reversion: 0.3, volatility: 60bp, index_volatility: 1%}, `
	flatMarket   = `market: {yields: [{name: y, maturity: 5y, start: 4%, mean_reversion: 0.1, long_run: 4%, volatility: 0}]}`
	movingMarket = `market: {correlation: 0.8, indices: [{name: s, expected_return: 7%, volatility: 15%}], crashes: [{probability: 2%, moves: [{factor: s, to: 1y, return: -30%}]}],
    yields: [{name: short, maturity: 3m, start: 2%, mean_reversion: 0.2, long_run: 3%, volatility: 1%}, {name: long, maturity: 10y, start: 4%, mean_reversion: 0.1, long_run: 4%, volatility: 80bp}]}`
)

var (
	hedgeUnits = []float64{1, 2, 3}
	withCurves = map[string]string{
		"credit":  `credit: {curve: 4%, rate: {mean_reversion: 0.05, volatility: 90bp}, ` + hedgeBonds + `}`,
		"economy": `economy: {` + inflating + hedgeBonds + `}`,
		"hjm":     `hjm: {` + pastYields + hedgeBonds + `}`,
		"density": `density: {` + pastYields + hedgeBonds + `}`,
		"lmm": `lmm: {curve: 4%, tenor: 1y, price_of_risk: 0.2, loadings: [{reset: 1y, factor_1: 15%}, {reset: 30y, factor_1: 10%}],
    instruments: [{name: a, kind: bond, term: 2y, coupon: 0}, {name: b, kind: bond, term: 5y, coupon: 4%}, {name: c, kind: bond, term: 30y, coupon: 0}]}`,
	}
)

func loadFunded(t testing.TB, scenarios, alm, csv string) (*Case, error) {
	t.Helper()
	example, _ := FindExample("density")
	text := fmt.Sprintf("version: 1\nscenarios: {%s}\nalm: {cash: 100, %s}\n", scenarios, alm)
	return Load(t.Context(), writeFiles(t, map[string]string{"case.yaml": text, "due.csv": csv, "simulated-yields.csv": string(example.Files["simulated-yields.csv"])}))
}

func fundedTree(t testing.TB, scenarios, alm string) (*Case, *tree.Tree) {
	t.Helper()
	c, err := loadFunded(t, scenarios, alm, "")
	if err != nil {
		t.Fatal(err)
	}
	if c.Generator != nil {
		c.Generator.KeepStates = true
	}
	drawn, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return c, drawn
}

func paidAndOwed(t *tree.Tree, node int) (paid, owed float64) {
	k := slices.Index(t.Factors(), "liability")
	return t.FactorValues(node)[k], t.FactorValues(node)[k+1]
}

func requireNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Fatalf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestLiabilitiesThatEqualBondsAreFullyFundedAtEveryNode(t *testing.T) {
	generators := maps.Clone(withCurves)
	generators["indexed"] = strings.Replace(withCurves["economy"], "30y, coupon: 0", "30y, coupon: 0, indexed: true", 1)
	for name, generator := range generators {
		schedule := hedgedSchedule
		if name == "indexed" {
			schedule = strings.Replace(schedule, "fixed: 300", "indexed: 300", 1)
		}
		for _, sampling := range []string{"plain", "matched"} {
			t.Run(name+"/"+sampling, func(t *testing.T) {
				c, drawn := fundedTree(t, "dates: [1y, 3y, 6y], branching: [5, 3, 2], sampling: "+sampling+", "+generator, "liabilities: {treatment: paid, schedule: "+schedule+"}")
				sample, err := c.Generator.Sample(t.Context(), 10, 1)
				if err != nil {
					t.Fatal(err)
				}
				ahead := *c.Generator
				ahead.Dates, ahead.Branching = ahead.Dates[1:], ahead.Branching[1:]
				continued, err := ahead.Continue(t.Context(), sample, 2)
				if err != nil {
					t.Fatal(err)
				}
				for _, tr := range []*tree.Tree{drawn, sample, continued} {
					for node := range tr.Len() {
						paid, owed := paidAndOwed(tr, node)
						for i, units := range hedgeUnits {
							paid, owed = paid-units*tr.Flows(node)[i], owed-units*tr.Prices(node)[i]
						}
						requireNear(t, "the gap in what is paid", paid, 0, 1e-9)
						requireNear(t, "the gap in what is owed", owed, 0, 1e-9)
					}
				}
			})
		}
	}
}

// The schedule has income, and dates that are neither a bond's nor the tree's.
func TestMatchedLiabilitiesHaveTheMeansOfALargeSample(t *testing.T) {
	generators := maps.Clone(withCurves)
	generators["market"] = movingMarket
	for name, generator := range generators {
		t.Run(name, func(t *testing.T) {
			const alm = "liabilities: {treatment: paid, discount: {spread: 1%}, schedule: {0.3: -20, 1.6: 70, 7.25: 100, 41.5: 300}}"
			c, few := fundedTree(t, "dates: [2y], branching: [3], "+generator, alm)
			_, many := fundedTree(t, "dates: [2y], paths: 6000, antithetic: true, "+generator, alm)
			means := func(tr *tree.Tree) (paid, owed float64) {
				for node := 1; node < tr.Len(); node++ {
					p, o := paidAndOwed(tr, node)
					paid, owed = paid+p*tr.Probability(node), owed+o*tr.Probability(node)
				}
				return paid, owed
			}
			paid, owed := means(few)
			wantPaid, wantOwed := means(many)
			requireNear(t, "the mean payment", paid, wantPaid, 0.005)
			requireNear(t, "the mean value", owed, wantOwed, 0.003*wantOwed)

			_, today := paidAndOwed(few, 0)
			want := c.valuation.Liabilities.Shifted(c.Generator.Process.(tree.Valuer).Discount, instrument.Shift{})
			requireNear(t, "today's value", today, want, 1e-9)
		})
	}
}

func TestValuesAgainstClosedForms(t *testing.T) {
	const schedule = "schedule: {0: 1, 0.4: 10, 1.7: 20, 2y: 5, 2.5: 30, 99.9: 1000}"
	for _, c := range []struct {
		generator, discount string
		growth, rate        float64
	}{
		{flatMarket, "", 1.04, 1.04},
		{flatMarket, "discount: {spread: 50bp},", 1.04, 1.04 * math.Exp(0.005)},
		{flatMarket, "discount: 6%,", 1.04, 1.06},
		{"market: {cash_rate: 1%, indices: [{name: s, expected_return: 7%, volatility: 15%}]}", "discount: 6%,", 1.01, 1.06},
	} {
		_, drawn := fundedTree(t, "dates: [2y], branching: [2], "+c.generator, "liabilities: {treatment: paid, "+c.discount+schedule+"}")
		later := 30*math.Pow(c.rate, -0.5) + 1000*math.Pow(c.rate, -97.9)
		paid, owed := paidAndOwed(drawn, 1)
		requireNear(t, "the payment", paid, 10*math.Pow(c.growth, 1.6)+20*math.Pow(c.growth, 0.3)+5, 1e-9)
		requireNear(t, "the value", owed, later, 1e-9)
		paid, owed = paidAndOwed(drawn, 0)
		requireNear(t, "today's payment", paid, 1, 0)
		requireNear(t, "today's value", owed, 10*math.Pow(c.rate, -0.4)+20*math.Pow(c.rate, -1.7)+(5+later)*math.Pow(c.rate, -2), 1e-9)
	}
}

func TestAFixedRateValuesATreeFilesOwnLiabilities(t *testing.T) {
	const file = "node,parent,time,probability,cash_growth,price:a,liability\n0,,0,1,1,1,0\n1,0,1,1,1.21,1,0\n2,1,2,0.25,1,1,40\n3,1,2,0.75,1,1,80\n"
	c, err := loadFunded(t, "file: due.csv", "liabilities: {treatment: paid, discount: 5%, schedule: {6m: 10, 3y: 21}}", file)
	if err != nil {
		t.Fatal(err)
	}
	paid, owed := paidAndOwed(c.fromFile, 1)
	requireNear(t, "the payment", paid, 11, 1e-12)
	requireNear(t, "the value", owed, (70+20)/1.05, 1e-12)
	_, today := paidAndOwed(c.fromFile, 0)
	requireNear(t, "today's value", today, owed/1.05+10/math.Sqrt(1.05), 1e-12)
}

func TestDurationsAreGivenWhenALimitAsks(t *testing.T) {
	const limit = "exposure_limits: [{of: duration, max: 5}]"
	for name, generator := range withCurves {
		t.Run(name, func(t *testing.T) {
			c, drawn := fundedTree(t, "dates: [1y, 3y], paths: 2, "+generator, limit)
			duration := func(node int, asset string) float64 {
				return drawn.FactorValues(node)[slices.Index(drawn.Factors(), "duration:"+asset)]
			}
			requireNear(t, "a zero's duration", duration(1, "c"), 29, 1e-6)
			requireNear(t, "a matured bond's", duration(3, "a"), 0, 0)
			requireNear(t, "a coupon bond's", duration(0, "b"), durationByShift(c, 1), 1e-6)
		})
	}
	c, drawn := fundedTree(t, "dates: [1y], paths: 2, "+flatMarket, limit)
	want := 1.04 * (1 - math.Pow(1.04, -5)) / 0.04
	requireNear(t, "a par bond's duration", drawn.FactorValues(1)[1], want, 1e-9)
	requireNear(t, "that by a shift", durationByShift(c, 0), want, 1e-6)
}

func durationByShift(c *Case, asset int) float64 {
	at := func(rise float64) float64 {
		return c.Generator.Process.(tree.Valuer).Revalue(instrument.Shift{Rates: func(float64) float64 { return rise }})[asset]
	}
	return (at(-1e-5) - at(1e-5)) / 2e-5 / at(0)
}

func TestSchedulesAsPeopleWriteThem(t *testing.T) {
	scenarios := "today: 2025-12-31, dates: [1y], paths: 2, " + withCurves["economy"]
	for _, c := range []struct {
		keys, csv      string
		fixed, indexed instrument.CashFlows
	}{
		{"", "Year,Amount\n2026,5\n2125,7", instrument.CashFlows{{Time: 1, Amount: 5}, {Time: 100, Amount: 7}}, nil},
		{"timing: middle,", "Year,Amount\n2027,5", instrument.CashFlows{{Time: 1.5, Amount: 5}}, nil},
		{"indexed: 75%,", "Year,Amount\n3,8", instrument.CashFlows{{Time: 3, Amount: 2}}, instrument.CashFlows{{Time: 3, Amount: 6}}},
		{"", "Year,Amount,Indexed\n3,8,75%", instrument.CashFlows{{Time: 3, Amount: 2}}, instrument.CashFlows{{Time: 3, Amount: 6}}},
		{"", "Year,Fixed,Indexed,Premiums,Total\n3,8,6,1,13\n4,,2,,2", instrument.CashFlows{{Time: 3, Amount: 7}}, instrument.CashFlows{{Time: 3, Amount: 6}, {Time: 4, Amount: 2}}},
		{"", "Date,Benefits,Premiums\n2028-12-31,8,-1", instrument.CashFlows{{Time: 3, Amount: 7}}, nil},
		{"streams: {Active: {indexed: 50%}, Costs: fixed, Dues: income},", "t,Active,Costs,Dues\n3,8,2,1", instrument.CashFlows{{Time: 3, Amount: 5}}, instrument.CashFlows{{Time: 3, Amount: 4}}},
		{"schedule: {file: due.csv, scale: 1000},", "Year,Fixed,Premiums\n3,8,1", instrument.CashFlows{{Time: 3, Amount: 7000}}, nil},
		{"schedule: [{date: 3y, fixed: 8, premiums: 1}, {date: 4y, indexed: 2}],", "", instrument.CashFlows{{Time: 3, Amount: 7}}, instrument.CashFlows{{Time: 4, Amount: 2}}},
	} {
		if !strings.Contains(c.keys, "schedule") {
			c.keys += "schedule: due.csv,"
		}
		loaded, err := loadFunded(t, scenarios, "liabilities: {"+c.keys+" treatment: paid}", c.csv)
		if err != nil {
			t.Errorf("%s %q: %v", c.keys, c.csv, err)
		} else if got := loaded.valuation.Liabilities; !slices.Equal(got.Fixed, c.fixed) || !slices.Equal(got.Indexed, c.indexed) {
			t.Errorf("%s %q: got %v", c.keys, c.csv, *got)
		}
	}
}

func TestLiabilitiesThatCannotBeValuedAreRefused(t *testing.T) {
	const shares = "market: {indices: [{name: s, expected_return: 7%, volatility: 15%}]}"
	for _, c := range []struct{ generator, keys, want string }{
		{shares, "treatment: paid, schedule: {30y: 1}", "discount: 4%"},
		{shares, "treatment: paid, schedule: {30y: 1}, discount: {spread: 1%}", "no curve"},
		{flatMarket, "treatment: paid, schedule: {30y: 1}, indexed: 60%", "no inflation"},
		{flatMarket, "treatment: paid, schedule: {30y: 1}, indexed: 60", "from 0 to 100%"},
		{flatMarket, "treatment: paid, schedule: {2030: 1}", "scenarios.today"},
		{flatMarket, "treatment: paid, schedule: {150y: 1}", "run for 100"},
		{flatMarket, "treatment: paid, schedule: {1y: 1}, streams: {a: fixed}", "no such column"},
		{flatMarket, "treatment: reserve, schedule: {1y: 1}, discount: 4%", "a reserve"},
		{flatMarket, "treatment: reserve, schedule: {6m: 1}", "no date at 6m"},
	} {
		if _, err := loadFunded(t, "dates: [1y], paths: 2, "+c.generator, "liabilities: {"+c.keys+"}", ""); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.keys, err, c.want)
		}
	}
}

// The difference from the schedule of one payment is what valuing 80 years of pensions costs.
func BenchmarkLiabilities(b *testing.B) {
	for name, generator := range map[string]string{"market": movingMarket, "hjm": withCurves["hjm"], "lmm": withCurves["lmm"], "economy": withCurves["economy"]} {
		for _, payments := range []int{1, 80, 960} {
			var due []string
			for k := 1; k <= payments; k++ {
				due = append(due, fmt.Sprintf("%dm: 1", k*960/payments/map[bool]int{true: 80, false: 1}[payments == 1]))
			}
			c, _ := fundedTree(b, "step: 1y, horizon: 10y, paths: 2, "+generator, "liabilities: {treatment: paid, schedule: {"+strings.Join(due, ", ")+"}}")
			c.Generator.KeepStates, c.Generator.Threads = false, 1
			b.Run(fmt.Sprint(name, "/", payments), func(b *testing.B) {
				for b.Loop() {
					if _, err := c.Generator.Sample(b.Context(), 1000, 1); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func TestATreeWithASwapIsContinuedAndReadBack(t *testing.T) {
	c, drawn := fundedTree(t, "dates: [1y, 2y], paths: 20, economy: {"+inflating+"swaps: [{name: s, maturity: 10y, receive: fixed}]}",
		"liabilities: {treatment: paid, indexed: 60%, schedule: {18m: 10, 40y: 100}}")
	ahead := *c.Generator
	ahead.Dates = ahead.Dates[1:]
	if _, err := ahead.Continue(t.Context(), drawn, 1); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "tree.csv")
	if err := drawn.WriteFile(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	read, err := tree.ReadFile(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	for node := range drawn.Len() {
		if !slices.Equal(read.FactorValues(node), drawn.FactorValues(node)) || !slices.Equal(read.Prices(node), drawn.Prices(node)) {
			t.Fatalf("node %d differs", node)
		}
	}
}
