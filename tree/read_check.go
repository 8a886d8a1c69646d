package tree

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

const (
	// timeTolerance is how far the times of one stage may differ: rounding in the fourth decimal.
	timeTolerance = 1e-4
	// singlePrecision is how far siblings' probabilities may sum from 1, whatever their digits.
	singlePrecision = 1e-6
	// roundingLimit is how far they may sum from 1 if their digits explain it and they are not all equal.
	roundingLimit = 1e-3
	// Cash that keeps less than leastGrowth of its value, at a yearly rate below
	// leastCashRate, is a rate of interest typed in place of its growth factor.
	leastGrowth, leastCashRate = 0.5, -0.25
)

// checkNodes finds the time of each stage, and the faults that only a file can
// have or that are better reported all together. New finds the rest.
func (r *fileReader) checkNodes() error {
	var faults fileFaults
	r.checkRoot(&faults)
	r.readAttributes(&faults)
	r.findTimes(&faults)
	parent := r.data.Parent
	for first, end := 1, 1; first < len(parent) && !faults.full(); first = end {
		for end < len(parent) && parent[end] == parent[first] && !faults.full() {
			r.checkStep(end, &faults)
			end++
		}
		r.checkFamily(first, end, &faults)
	}
	return r.report(faults)
}

func (r *fileReader) checkRoot(faults *fileFaults) {
	if time := r.rows[0].time; time != 0 {
		faults.add(r.faultAt(0, r.fixed[roleTime], "the root is at time %g; count times in years from today, so that the root is at 0", time))
	}
	if p := r.data.Probability[0]; p != 1 {
		faults.add(r.faultAt(0, r.fixed[roleProbability], "the root has probability %g; give it 1, and write probabilities as fractions or with %%", p))
	}
	if r.data.CashGrowth[0] == 0 { // it has no meaning at the root
		r.data.CashGrowth[0] = 1
	}
}

// findTimes takes each stage's time from its first node, and holds the others to it.
func (r *fileReader) findTimes(faults *fileFaults) {
	d, first := &r.data, 0
	d.Times = []float64{r.rows[0].time}
	for node := 1; node < len(d.Parent) && !faults.full(); node++ {
		parent, time := int(d.Parent[node]), r.rows[node].time
		if parent >= first {
			first, d.Times = node, append(d.Times, time)
		}
		switch stageTime := r.rows[first].time; {
		case time <= r.rows[parent].time:
			faults.add(r.faultAt(node, r.fixed[roleTime], "%g is not after %g, the time of its parent %s; give the time from today, not the length of the step",
				time, r.rows[parent].time, quote(r.rows[parent].id)))
		case math.Abs(time-stageTime) > timeTolerance && stageTime > r.rows[d.Parent[first]].time:
			faults.add(r.faultAt(node, r.fixed[roleTime], "found %g, but node %s, as many steps from the root, is at %g; give all nodes of one depth the same time",
				time, quote(r.rows[first].id), stageTime))
		}
	}
}

// checkStep checks what happens between a node's parent and the node.
func (r *fileReader) checkStep(node int, faults *fileFaults) {
	d := &r.data
	parent := int(d.Parent[node])
	if growth := d.CashGrowth[node]; !plausibleGrowth(growth, r.rows[node].time-r.rows[parent].time) {
		faults.add(r.faultAt(node, r.fixed[roleCashGrowth], "found %g; give what 1 of cash has become, such as 1.02 for interest of 2%%", growth))
	}
	before := line(d.Price, parent, len(d.Assets))
	for i, price := range line(d.Price, node, len(d.Assets)) {
		if price == 0 || price > 0 && before[i] > 0 || slices.Contains(d.Factors, notionalFactor+d.Assets[i].Name) { // a swap may have any value
			continue
		}
		if price < 0 {
			faults.add(r.faultAt(node, r.columnHeaded("price:"+d.Assets[i].Name), "found %g; give a price of 0 or more", price))
		} else if before[i] == 0 {
			faults.add(r.faultAt(node, r.columnHeaded("price:"+d.Assets[i].Name),
				"found %g after a price of 0 at its parent %s; a price of 0 means matured or defaulted, and must stay 0", price, quote(r.rows[parent].id)))
		}
	}
}

// checkFamily makes the probabilities of siblings sum to 1, if only rounding keeps them from it.
func (r *fileReader) checkFamily(first, end int, faults *fileFaults) {
	family := r.data.Probability[first:end]
	for i, p := range family {
		if p < 0 || p > 1+singlePrecision {
			faults.add(r.faultAt(first+i, r.fixed[roleProbability], "found %g; give a probability from 0 to 1, or write it with %%", p))
			return
		}
	}
	switch sum := floats.Sum(family); {
	case math.Abs(sum-1) <= probabilityTolerance:
	case roundedOnly(family, math.Abs(sum-1)):
		floats.Scale(1/sum, family)
	default:
		faults.add(r.faultAt(first, r.fixed[roleProbability],
			"the probabilities of the %d children of node %s sum to %.10g, not 1; give each its probability given the parent, with enough digits, and look for a missing row",
			len(family), quote(r.rows[r.data.Parent[first]].id), sum))
	}
}

// roundedOnly reports whether rounding explains a gap between the sum of some
// probabilities and 1. A gap as large as half of one of them may be a lost row.
func roundedOnly(probabilities []float64, gap float64) bool {
	decimals, least, most := 0, 1.0, 0.0
	for _, p := range probabilities {
		_, fraction, _ := strings.Cut(strconv.FormatFloat(p, 'f', -1, 64), ".")
		if decimals, most = max(decimals, len(fraction)), max(most, p); p > 0 {
			least = min(least, p)
		}
	}
	explained := decimals >= 2 && gap < float64(len(probabilities))*math.Pow10(-decimals)/2-probabilityTolerance
	return gap < least/2 && (gap <= singlePrecision || explained && (gap <= roundingLimit+probabilityTolerance || least == most))
}

// plausibleGrowth refuses a rate (0.02) and a percentage (102) written where 1.02 belongs.
func plausibleGrowth(growth, years float64) bool {
	const mostGrowth, mostCashRate = 50, 0.5
	rate := math.Log(growth) / years
	return (growth >= leastGrowth || rate > leastCashRate) && (growth <= mostGrowth || rate < mostCashRate)
}
