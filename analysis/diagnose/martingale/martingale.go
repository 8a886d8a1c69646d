// Package martingale tests a pricing model for arbitrage. Under its
// risk-neutral measure, an asset's price and the cash flows so far, discounted
// at the cash rate, must have today's price as their mean at every date.
package martingale

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
)

const (
	// falseAlarm is the greatest probability, over all comparisons, that a sound model fails.
	falseAlarm = 0.001
	// rounding is the share of a price that counts as rounding error, and so is the least standard error.
	rounding = 1e-9
	// fewPayoffs is the number of paths with any value below which their own
	// variance says too little, as for an option that is far out of the money.
	fewPayoffs = 30
	// batchNumbers bounds the prices and states in memory at a time.
	batchNumbers = 1 << 23
	// seedOffset keeps the test's paths apart from the scenarios of any likely seed.
	seedOffset = 0x6d617274 << 32
)

// Test says how a process is tested.
type Test struct {
	// Process is already under the risk-neutral measure.
	Process tree.Process
	Dates   []float64
	Paths   int
	Seed    uint64
	Threads int
}

// Row compares one asset at one date with its price today.
type Row struct {
	Asset string  `json:"asset"`
	Time  float64 `json:"time"`
	Price float64 `json:"price"`
	// Mean is that of the discounted value, with its StandardError.
	Mean          float64 `json:"mean"`
	StandardError float64 `json:"standard_error"`
	// StandardErrors is the mean less the price, in standard errors. It is always finite.
	StandardErrors float64 `json:"standard_errors"`
}

// Result has a row for each asset and date, asset by asset.
type Result struct {
	Rows []Row
	// Worst is the row with the widest gap, and Threshold the widest that passes.
	Worst     Row
	Threshold float64
	// Paths is the number drawn.
	Paths int
}

// Passed reports whether every gap is within what chance explains. A sound model fails at most once in 1,000 tests.
func (r *Result) Passed() bool { return math.Abs(r.Worst.StandardErrors) <= r.Threshold }

// Describe compares the widest gap with the threshold, in a clause for a sentence.
func (r *Result) Describe() string {
	return fmt.Sprintf("the widest gap is %.1f standard errors (%s at %s), and chance allows %.1f",
		math.Abs(r.Worst.StandardErrors), r.Worst.Asset, units.FormatTime(r.Worst.Time), r.Threshold)
}

// tally sums the gaps from today's price of one asset at one date.
type tally struct {
	// size is the price, or a swap's notional.
	price, size, gaps, squares float64
	payoffs                    int
}

// Run draws the paths, a batch at a time, and compares.
func (test Test) Run(ctx context.Context) (*Result, error) {
	if test.Process == nil || len(test.Dates) == 0 || test.Paths < 1 {
		return nil, fault.Errorf("the martingale test lacks a process, dates or paths; give all three")
	}
	layout := test.Process.Layout()
	tallies := make([]tally, len(test.Dates)*len(layout.Assets))
	batch := max(batchNumbers/(1+2*layout.StateSize+len(test.Dates)*(2*len(layout.Assets)+len(layout.Factors))), 1)
	for done := 0; done < test.Paths; done += batch {
		t, err := tree.Generator{
			Process: test.Process, Dates: test.Dates, Paths: min(batch, test.Paths-done),
			Seed: test.Seed + seedOffset + uint64(done)<<32, Threads: test.Threads,
		}.Generate(ctx)
		if err != nil {
			return nil, err
		}
		add(t, tallies)
	}
	// Bonferroni's bound holds however the comparisons depend on one another.
	student := distuv.StudentsT{Sigma: 1, Nu: float64(max(test.Paths-1, 1))}
	result := &Result{Paths: test.Paths, Threshold: -student.Quantile(falseAlarm / float64(2*max(len(tallies), 1)))}
	for i, asset := range layout.Assets {
		for d, time := range test.Dates {
			row := tallies[d*len(layout.Assets)+i].row(test.Paths)
			row.Asset, row.Time = asset.Name, time
			if len(result.Rows) == 0 || math.Abs(row.StandardErrors) > math.Abs(result.Worst.StandardErrors) {
				result.Worst = row
			}
			result.Rows = append(result.Rows, row)
		}
	}
	return result, nil
}

// add follows each path of a tree that branches at its root only.
func add(t *tree.Tree, tallies []tally) {
	today, sizes := t.Prices(0), t.Sizes(0)
	paid := make([]float64, len(today))
	for path := range t.Scenarios() {
		clear(paid)
		discount := 1.0
		for d := range t.Horizon() {
			first, _ := t.Stage(d + 1)
			discount /= t.CashGrowth(first + path)
			flows := t.Flows(first + path)
			for i, price := range t.Prices(first + path) {
				paid[i] += discount * flows[i]
				tallies[d*len(today)+i].add(paid[i]+discount*price, today[i], sizes[i])
			}
		}
	}
}

func (t *tally) add(value, price, size float64) {
	gap := value - price
	t.price, t.size, t.gaps, t.squares = price, size, t.gaps+gap, t.squares+gap*gap
	if value != 0 {
		t.payoffs++
	}
}

func (t *tally) row(paths int) Row {
	n := float64(paths)
	gap := t.gaps / n
	standardError := math.Sqrt(max(t.squares/n-gap*gap, 0) / max(n-1, 1))
	standardError = max(standardError, rounding*t.size, rounding*math.Abs(gap))
	if t.payoffs < min(fewPayoffs, paths) { // the error of a count of k rare events is 1/√k of it
		standardError = max(standardError, math.Abs(t.price)/math.Sqrt(float64(max(t.payoffs, 1))))
	}
	row := Row{Price: t.price, Mean: t.price + gap, StandardError: standardError}
	if standardError > 0 {
		row.StandardErrors = gap / standardError
	}
	return row
}
