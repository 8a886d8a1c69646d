// Package plausible finds the rates, spreads, inflation and returns of a tree that no market would show.
package plausible

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

const (
	// tolerated is the share of one date's probability that may lie outside a range.
	tolerated = 0.05
	// absurdGrowth is the multiple of today's value that is beyond a solver's precision.
	absurdGrowth = 1e9
	// hopelessGrowth is the expected multiple beside which today's value is lost in rounding.
	hopelessGrowth = 1e12
)

// Verdict is what is implausible in a tree.
type Verdict struct {
	// Warnings has one for each kind of figure that leaves its range.
	Warnings []string
	// Absurd, unless it is empty, tells of a number so large that a model on the tree may not be solvable.
	Absurd string
	// Hopeless says that no answer on the tree could mean anything.
	Hopeless bool
}

// tally is one figure at one date.
type tally struct{ below, above, mean float64 }

func (t *tally) add(probability, value, low, high float64) {
	t.mean += probability * value
	if value < low {
		t.below += probability
	} else if value > high {
		t.above += probability
	}
}

// finding is a figure that leaves its range.
type finding struct {
	kind *kind
	// first is the earliest stage at which it does, and text tells of the worst.
	first    int
	severity float64
	text     string
}

type checker struct {
	*tree.Tree
	findings []finding
	// largest is the greatest multiple of today's value, and grown what reaches it.
	largest  float64
	grown    string
	hopeless bool
}

// Check measures a tree. The factors named in moreRates are interest rates, whatever their names.
func Check(t *tree.Tree, moreRates []string) Verdict {
	c := &checker{Tree: t}
	c.checkCash()
	for column, name := range t.Factors() {
		if name == priceIndex {
			c.checkPriceIndex(column)
		}
		for _, k := range factorKinds {
			if k.isFactor(name) || k == rates && slices.Contains(moreRates, name) {
				c.checkLevel(k, name, func(_, node int) float64 { return t.FactorValues(node)[column] }, t.FactorValues(0)[column])
			}
		}
	}
	c.checkReturns()
	v := Verdict{Warnings: c.warnings(), Hopeless: c.hopeless}
	if c.largest > absurdGrowth {
		v.Absurd = fmt.Sprintf("%s grows to %.2g times its value today", c.grown, c.largest)
	}
	return v
}

func (c *checker) checkCash() {
	times := c.Times()
	rate := func(stage, node int) float64 { return math.Log(c.CashGrowth(node)) / (times[stage] - times[stage-1]) }
	first := 0.0
	for node, end := c.Stage(1); node < end; node++ {
		first += c.Probability(node) * rate(1, node)
	}
	if times[1] > 1 { // the rate over a long step says little of today's
		first = 0
	}
	c.checkLevel(rates, "the rate on cash", rate, first)
}

// checkPriceIndex checks the inflation that has come about since today. That over less than a year is not annualised.
func (c *checker) checkPriceIndex(column int) {
	today := c.FactorValues(0)[column]
	if today <= 0 {
		return
	}
	expected := 0.0
	if k := slices.IndexFunc(c.Factors(), inflation.isFactor); k >= 0 {
		expected = c.FactorValues(0)[k]
	}
	c.checkLevel(inflation, "the yearly growth of "+priceIndex, func(stage, node int) float64 {
		return math.Pow(max(c.FactorValues(node)[column]/today, 0), 1/max(c.Times()[stage], 1)) - 1
	}, expected)
}

// checkLevel checks a rate or a spread at each date after today.
func (c *checker) checkLevel(k *kind, name string, value func(stage, node int) float64, today float64) {
	low, high := k.around(today)
	for stage := 1; stage <= c.Horizon(); stage++ {
		var all tally
		for node, end := c.Stage(stage); node < end; node++ {
			all.add(c.Probability(node), value(stage, node), low, high)
		}
		c.judgeTails(k, name, stage, all, low, high)
		c.judgeMean(k, "the mean of "+name, stage, all.mean, low, high)
	}
}

// checkReturns follows each asset, bought today and held with its cash flows kept at the cash rate.
// A return over less than a year is not annualised.
func (c *checker) checkReturns() {
	assets, stages := c.Assets(), len(c.Times())
	years, low, high := make([]float64, stages), make([]float64, stages), make([]float64, stages)
	paid, tallies := make([][]float64, stages), make([][]tally, stages)
	for stage, time := range c.Times() {
		years[stage] = max(time, 1)
		low[stage], high[stage] = math.Pow(1+returns.low, years[stage]), math.Pow(1+returns.high, years[stage])
		paid[stage], tallies[stage] = make([]float64, len(assets)), make([]tally, len(assets))
	}
	var follow func(stage, parent int, account float64)
	follow = func(stage, parent int, account float64) {
		for node, end := c.Children(parent); node < end; node++ {
			growth, prices, flows, probability := c.CashGrowth(node), c.Prices(node), c.Flows(node), c.Probability(node)
			c.noteGrowth("cash", account*growth, probability)
			for i, cost := range c.Prices(0) {
				if cost > 0 && !c.IsSwap(i) {
					paid[stage][i] = growth*paid[stage-1][i] + flows[i]
					multiple := (paid[stage][i] + prices[i]) / cost
					tallies[stage][i].add(probability, multiple, low[stage], high[stage])
					c.noteGrowth(assets[i].Name, multiple, probability)
				}
			}
			if stage < c.Horizon() {
				follow(stage+1, node, account*growth)
			}
		}
	}
	follow(1, 0, 1)
	for stage := 1; stage < stages; stage++ {
		for i, all := range tallies[stage] {
			if c.Prices(0)[i] <= 0 || c.IsSwap(i) {
				continue
			}
			if assets[i].Maturity == 0 && assets[i].Rating == "" { // an option may expire worthless, and a bond default
				c.judgeTails(returns, "the yearly return of "+assets[i].Name, stage, all, returns.low, returns.high)
			}
			yearly := math.Pow(max(all.mean, 0), 1/years[stage]) - 1
			c.judgeMean(meanReturns, "the expected yearly return of "+assets[i].Name, stage, yearly, meanReturns.low, meanReturns.high)
		}
	}
}

func (c *checker) noteGrowth(name string, multiple, probability float64) {
	c.hopeless = c.hopeless || probability*multiple > hopelessGrowth
	if multiple > c.largest {
		c.largest, c.grown = multiple, name
	}
}

func (c *checker) judgeTails(k *kind, name string, stage int, all tally, low, high float64) {
	outside := all.below + all.above
	if outside <= tolerated+wording.Negligible {
		return
	}
	c.findings = append(c.findings, finding{k, stage, outside, fmt.Sprintf("at %s, %s is outside %s to %s with a chance of %.0f%%",
		units.FormatTime(c.Times()[stage]), name, percent(low), percent(high), 100*outside)})
}

// judgeMean finds the few huge values that a count of outcomes would miss. It outranks any count.
func (c *checker) judgeMean(k *kind, name string, stage int, mean, low, high float64) {
	if beyond := max(low-mean, mean-high); beyond > 0 {
		c.findings = append(c.findings, finding{k, stage, 1 + beyond, fmt.Sprintf("at %s, %s is %s, outside %s to %s",
			units.FormatTime(c.Times()[stage]), name, percent(mean), percent(low), percent(high))})
	}
}

// warnings tells of the worst finding of each kind, and from which date that kind is out of range.
func (c *checker) warnings() []string {
	var worst []finding
	for _, f := range c.findings {
		k := slices.IndexFunc(worst, func(w finding) bool { return w.kind.plural == f.kind.plural })
		if k < 0 {
			worst = append(worst, f)
			continue
		}
		first := min(f.first, worst[k].first)
		if f.severity > worst[k].severity {
			worst[k] = f
		}
		worst[k].first = first
	}
	var texts []string
	for _, f := range worst {
		texts = append(texts, fmt.Sprintf("The scenarios' %s leave the plausible range from %s: %s. %s.",
			f.kind.plural, units.FormatTime(c.Times()[f.first]), f.text, f.kind.remedy))
	}
	return texts
}

// percent writes three digits, or all the whole ones of a figure in the thousands of per cent.
func percent(x float64) string {
	const exponentFrom, tooLong = 999.5, 1e9
	if size := math.Abs(100 * x); size >= exponentFrom && size < tooLong {
		return wording.Grouped(100*x, 0) + "%"
	}
	return strconv.FormatFloat(100*x, 'g', 3, 64) + "%"
}
