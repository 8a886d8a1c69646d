package policy

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// table is a rule as numbers. All that can be fitted lies in one vector, so that
// a gradient, an average of rules and a blend of two have the same shape.
type table struct {
	kind       Kind
	parameters []float64
	// dates is by stage, and nil where the rule does not trade.
	dates []*tradingDate
	// tilts is where the two tilts of each asset start among the parameters, or absent.
	tilts int
	// exact says that today's shares are of wealth before costs, and are bought as they
	// stand: they came from a linear program, which has seen to every limit.
	exact bool
	// sellsLast lets a rule that holds sell at the horizon, as the other kinds may.
	sellsLast bool
}

// absent is the place of a part that a rule does not have.
const absent = -1

// tradingDate is the part of a rule for one date.
type tradingDate struct {
	// levels increase. The rule is linear between them, and flat beyond the ends.
	levels []float64
	// shares is where the rows start among the parameters: one for each level, with the share
	// of each asset and then of cash. A contribution for each level, as a share of the
	// fund's size, starts at contributions. Pace is the share of the way that trading goes.
	shares, contributions, pace int
	// usual is each asset's usual price, and perMove is 1 over its usual distance from that,
	// or 0 for an asset that is not tilted.
	usual, perMove []float64
}

// place is where a level lies among a date's levels.
type place struct {
	below, above int
	// along runs from 0 at the level below to 1 at the one above, at the rate perLevel.
	along, perLevel float64
}

func (d *tradingDate) locate(level float64) place {
	last := len(d.levels) - 1
	if !(level > d.levels[0]) {
		return place{}
	}
	if level >= d.levels[last] {
		return place{below: last, above: last}
	}
	above := last
	for d.levels[above-1] > level {
		above--
	}
	perLevel := 1 / (d.levels[above] - d.levels[above-1])
	return place{above - 1, above, (level - d.levels[above-1]) * perLevel, perLevel}
}

// between returns the value at a place of one number for each level.
func (at place) between(values []float64) float64 {
	return values[at.below] + at.along*(values[at.above]-values[at.below])
}

// row returns the shares at one of a date's levels, out of the parameters or a vector like them.
func (d *tradingDate) row(vector []float64, level, assets int) []float64 {
	return vector[d.shares+level*(assets+1):][:assets+1]
}

// add appends parameters, and returns where they start.
func (t *table) add(values ...float64) int {
	t.parameters = append(t.parameters, values...)
	return len(t.parameters) - len(values)
}

// with returns the same kind of rule with other parameters.
func (t *table) with(parameters []float64) *table {
	other := *t
	other.parameters = parameters
	return &other
}

// towards returns the rule a share of the way to another of the same shape.
func (t *table) towards(other *table, share float64) *table {
	blend := slices.Clone(t.parameters)
	floats.Scale(1-share, blend)
	floats.AddScaled(blend, share, other.parameters)
	return t.with(blend)
}

// A bond's share is scaled by 1 + a move + b min(move + sharpFall, 0), where move is the
// distance of its price from the usual one, in usual distances. The first tilt
// follows yields, and the second a downgrade.
const sharpFall, lowestMove, highestMove = 2.0, -6.0, 4.0

func (d *tradingDate) moves(asset int, price float64) (move, fall float64) {
	move = (price - d.usual[asset]) * d.perMove[asset]
	switch {
	case move > highestMove:
		return highestMove, 0
	case move > -sharpFall:
		return move, 0
	case move < lowestMove:
		move = lowestMove
	}
	return move, move + sharpFall
}

// smooth draws each row of shares a little towards those at the levels beside it. Where the paths say
// little, that keeps the table regular; it cannot break a limit, since the rows of a date share theirs.
func (t *table) smooth(assets int, rate float64) {
	for _, date := range t.dates {
		for level := 1; date != nil && level < len(date.levels); level++ {
			below, above := date.row(t.parameters, level-1, assets), date.row(t.parameters, level, assets)
			for i := range below {
				flow := rate * (above[i] - below[i])
				below[i], above[i] = below[i]+flow, above[i]-flow
			}
		}
	}
}
