package lmm

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/black"
	"github.com/recourse-alm/recourse/tree"
)

const (
	// pricingStream sets the paths that price apart from those of a tree with the same seed.
	pricingStream      = 0x5bd1e9955bd1e995
	fewestPricingPaths = 100
	mostPricingPaths   = 10_000_000
	// highestMultiple is the most by which a price may scale the model's volatility.
	highestMultiple = 10
	// priceTolerance is the relative gap below which two prices are the same.
	priceTolerance = 1e-9
)

// Price is what a unit of an instrument costs today.
type Price struct {
	Name string
	// Paid is the price in the model's trees: the one that was given, or else Model.
	Paid float64
	// Model is the risk-neutral value. Its StandardError is 0 unless it was simulated.
	Model, StandardError float64
	// Strike is that of an option, and otherwise 0.
	Strike float64
}

// mark says how an instrument is valued after today.
type mark struct {
	// multiple scales the volatility in an option's formula, so that it gives today's price.
	multiple float64
	// jumps says that no multiple gives the price that the user gave.
	jumps bool
}

// Simulation says how options are priced.
type Simulation struct {
	// Paths is the number of paths, which come in antithetic pairs.
	Paths int
	Seed  uint64
	// Threads is the most goroutines to use; 0 means one for each core.
	Threads int
}

// Validate reports what is wrong with the settings.
func (s Simulation) Validate() error {
	if s.Paths < fewestPricingPaths || s.Paths > mostPricingPaths || s.Paths%2 != 0 {
		return fault.Setting("pricing_paths", "found %d; give an even number from %d to %d", s.Paths, fewestPricingPaths, mostPricingPaths)
	}
	return nil
}

// Prices returns today's price of each instrument.
func (m *Process) Prices() []Price { return slices.Clone(m.prices) }

// Simulate returns a copy of the model that values each option today at the
// mean of its payoff on risk-neutral paths, discounted along each path.
func (m *Process) Simulate(ctx context.Context, s Simulation) (*Process, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	c := m.config
	c.Horizon, c.Instruments = 0, nil
	for _, in := range m.config.Instruments {
		if in.isOption() {
			c.Horizon, c.Instruments = max(c.Horizon, in.Expiry), append(c.Instruments, in)
		}
	}
	if c.Instruments == nil {
		return m, nil
	}
	options, err := New(c)
	if err != nil {
		return nil, err
	}
	paths, err := tree.Generator{
		Process: options.neutral, Dates: []float64{c.Horizon},
		Paths: s.Paths, Antithetic: true, Seed: s.Seed ^ pricingStream, Threads: s.Threads,
	}.Generate(ctx)
	if err != nil {
		return nil, err
	}
	prices := m.Prices()
	for i, p := range prices {
		if asset := paths.AssetIndex(p.Name); asset >= 0 {
			// An option that no path exercised would be free, so it keeps the formula's price.
			if mean, standardError := discountedFlow(paths, asset); mean > 0 {
				prices[i].Model, prices[i].StandardError = mean, standardError
			}
		}
	}
	return m.pricedAt(prices), nil
}

// discountedFlow returns the mean of an asset's discounted flow over one step of antithetic paths.
func discountedFlow(t *tree.Tree, asset int) (mean, standardError float64) {
	first, end := t.Stage(1)
	pairs := make([]float64, (end-first)/2)
	for node := first; node < end; node++ {
		pairs[(node-first)/2] += t.Flows(node)[asset] / t.CashGrowth(node) / 2
	}
	mean, deviation := stat.MeanStdDev(pairs, nil)
	return mean, stat.StdErr(deviation, float64(len(pairs)))
}

// pricedAt returns the real-world model, with its risk-neutral twin, in which the instruments have these values.
func (m *Process) pricedAt(prices []Price) *Process {
	neutral, realWorld := *m, *m
	neutral.dynamics = newDynamics(&m.config, m.rates)
	realWorld.dynamics = neutral.inRealWorld(&m.config)
	neutral.neutral, realWorld.neutral = &neutral, &neutral
	neutral.prices, realWorld.prices = slices.Clone(prices), slices.Clone(prices)
	neutral.marks, realWorld.marks = nil, nil

	today := m.newMarketState()
	today.enter(m.start, 0)
	for i, in := range m.config.Instruments {
		fair := prices[i].Model
		neutral.prices[i].Paid, realWorld.prices[i].Paid = fair, valueOr(in.Price, fair)
		fairMark := markAt(m.claims[i], today, fair)
		fairMark.jumps = false // a simulated price may miss the formula's range by its sampling error
		neutral.marks = append(neutral.marks, fairMark)
		if in.Price != nil {
			realWorld.marks = append(realWorld.marks, markAt(m.claims[i], today, *in.Price))
		} else {
			realWorld.marks = append(realWorld.marks, fairMark)
		}
	}
	return &realWorld
}

func markAt(c claim, today *marketState, price float64) mark {
	if math.Abs(c.value(today, 1)-price) <= priceTolerance*price {
		return mark{multiple: 1}
	}
	multiple, ok := black.Implied(price, highestMultiple, func(multiple float64) float64 { return c.value(today, multiple) })
	if !ok {
		return mark{multiple: 1, jumps: true}
	}
	return mark{multiple: multiple}
}
