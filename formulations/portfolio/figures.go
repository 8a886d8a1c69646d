package portfolio

import (
	"math"
	"strconv"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
)

// RebalanceStages lists the stages after today, and before the horizon, at which holdings are chosen.
func (p *Program) RebalanceStages() []int {
	var stages []int
	for stage := 1; stage < p.Tree().Horizon(); stage++ {
		if p.MayTrade(stage) {
			stages = append(stages, stage)
		}
	}
	return stages
}

// Rounding returns the size below which a figure in a unit is only a solver's rounding.
func (p *Program) Rounding(unit Unit) float64 { return limitTolerance * p.typicalSize(unit) }

// Gain returns how much better one value of the objective is than another, or 0 if they differ only by rounding.
func (p *Program) Gain(from, to float64) float64 {
	switch {
	case math.Abs(to-from) < p.Rounding(p.Objective.Unit):
		return 0
	case p.Objective.Maximize:
		return to - from
	}
	return from - to
}

// IsWealth reports whether the objective is the expected wealth at the horizon.
func (o Objective) IsWealth() bool { return o.Name == "expected wealth" }

// Label returns the limit's name with its date, if it has one.
func (l Limit) Label() string {
	if l.Date == "" {
		return l.Name
	}
	return l.Name + " at " + l.Date
}

// Exact writes a figure to six digits, as it would be typed in a case.
func (u Unit) Exact(x float64) string {
	if math.IsNaN(x) {
		return wording.Dash
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64) // reads what was just written
	if u == Fraction {
		return units.ExactPercent(x)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
