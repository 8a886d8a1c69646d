package policy

import "math"

// price is the Lagrange multiplier of one check. It is a controller: its logarithm follows the
// sum of the past excesses over the target, and a term in the recent excess damps the swings.
// An excess is measured against the depth of the tail, so
// the same gains serve a limit of 0.5% and one of 15%.
type price struct {
	target float64
	// integral is the logarithm of the multiplier at rest.
	integral float64
	// excess, depth and noise are running means.
	excess, depth, noise float64
}

const (
	// A multiplier is what a share of the fund in a tail is worth as a share of the objective.
	firstMultiplier, leastMultiplier, mostMultiplier = 0.5, 1e-3, 300.0
	// The integral gain is lower while rules are being averaged, since they then move slowly.
	integralGain, settledGain, proportionalGain = 0.1, 0.04, 2.5
	priceMemory                                 = 0.6
	// leastDepth, as a share of the fund, is for a loss that is nearly certain.
	leastDepth = 0.002
)

func (p *problem) firstPrices() []price {
	limited := 0.0
	for _, c := range p.checks {
		if c.limited() {
			limited++
		}
	}
	prices := make([]price, len(p.checks))
	for j, c := range p.checks {
		prices[j] = price{target: c.limit, integral: math.Log(firstMultiplier / max(limited, 1))}
	}
	return prices
}

// outOfReach reports whether the rule is still well above its target, though the objective has ceased to count.
func (p *price) outOfReach() bool {
	const wellAbove = 0.05
	return p.integral > math.Log(mostMultiplier/2) && p.excess > wellAbove
}

func (p *price) multiplier() float64 { return math.Exp(p.integral + proportionalGain*p.excess) }

// observe takes in a batch's tail, for a loss whose unit has the given typical size. It aims
// within the target by the margin that tuning on so many paths will ask for.
func (p *price) observe(t tail, typical float64, tuningPaths int, settled bool) {
	const noiseMemory = 0.95
	if p.depth == 0 {
		p.depth, p.noise = t.depth, t.noise
	}
	p.noise += (1 - noiseMemory) * (t.noise - p.noise)
	aim := p.target - margin*p.noise/math.Sqrt(float64(tuningPaths))
	p.depth = max(p.depth+(1-priceMemory)*(t.depth-p.depth), leastDepth*typical)
	excess := min(max((t.cvar-aim)/p.depth, -1), 1)
	if t.safe {
		excess = -1
	}
	p.excess += (1 - priceMemory) * (excess - p.excess)
	gain := integralGain
	if settled {
		gain = settledGain
	}
	p.integral = min(max(p.integral+gain*excess, math.Log(leastMultiplier)), math.Log(mostMultiplier))
}
