package policy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/internal/assets"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// Rule says what to hold, and what the sponsor pays, at each trading date. Its JSON is the policy file.
//
// At a date, the cash that a reserve needs is set aside, and the shares divide the rest of
// wealth with what may be borrowed. The share of an asset that has matured or defaulted
// goes to the others. Trading then aims at the nearest portfolio within the case's limits.
type Rule struct {
	Kind Kind `json:"policy"`
	// Assets and Times are those of the scenarios. Prices are today's.
	Assets []string  `json:"assets"`
	Prices []float64 `json:"prices"`
	Times  []float64 `json:"times"`
	// Level is the name of the [portfolio.Level] that the rule reads.
	Level string `json:"level"`
	// Exact says that today's shares are of wealth before costs, with nothing set aside, and are bought as they stand.
	Exact bool `json:"exact,omitempty"`
	// Swaps lists the places of the assets whose shares are notionals, and stand outside the sum of 1.
	Swaps []int  `json:"swaps,omitempty"`
	Dates []Date `json:"dates"`
	// Tilts, if there are any, has one for each asset.
	Tilts []Tilt `json:"tilts,omitempty"`
	// Terms are the settings of the case, as numbers, by which another case is told from it.
	Terms map[string][]float64 `json:"terms"`
}

// Date is the part of a rule for one trading date.
type Date struct {
	Time float64 `json:"time"`
	// Levels increase. The rule is linear between them, and flat beyond the ends.
	Levels []float64 `json:"levels"`
	// Shares has a row for each level, with the share of each asset and last that of cash.
	Shares [][]float64 `json:"shares"`
	// Contributions, where the sponsor pays, has the money for each level.
	Contributions []float64 `json:"contributions,omitempty"`
	// Pace, if set, is the share of the way to the aim that trading goes, to save costs.
	Pace *float64 `json:"pace,omitempty"`
	// UsualPrices and UsualMoves are by asset, where the rule has tilts. A move of 0 means no tilt.
	UsualPrices []float64 `json:"usual_prices,omitempty"`
	UsualMoves  []float64 `json:"usual_moves,omitempty"`
}

// Tilt scales a bond's share by 1 + PerMove m + PerFall min(m + 2, 0), but not below 0.
// Here m is its price less its usual price, over its usual move, and kept from -6 to 4.
type Tilt struct {
	PerMove float64 `json:"per_move"`
	PerFall float64 `json:"per_fall"`
}

func (f *fitter) ruleOf(numbers *table) (rule *Rule, err error) {
	rule = f.publish(numbers, f.outline)
	rule.Terms, err = termsOf(f.Program, f.outline.Tree())
	return rule, err
}

func (p *problem) publish(numbers *table, program *portfolio.Program) *Rule {
	t := program.Tree()
	r := &Rule{Kind: numbers.kind, Assets: assetNames(t), Prices: slices.Clone(t.Prices(0)), Times: t.Times(), Level: program.Level.Name, Exact: numbers.exact, Swaps: p.swaps}
	for stage, d := range numbers.dates {
		if d == nil {
			continue
		}
		date := Date{Time: t.Times()[stage], Levels: d.levels, UsualPrices: d.usual, UsualMoves: reciprocals(d.perMove)}
		for level := range d.levels {
			date.Shares = append(date.Shares, slices.Clone(d.row(numbers.parameters, level, p.assets)))
			if d.contributions != absent {
				date.Contributions = append(date.Contributions, min(p.fund*numbers.parameters[d.contributions+level], p.MostContribution[stage]))
			}
		}
		if d.pace != absent {
			date.Pace = new(numbers.parameters[d.pace])
		}
		r.Dates = append(r.Dates, date)
	}
	for i := 0; numbers.tilts != absent && i < p.assets; i++ {
		r.Tilts = append(r.Tilts, Tilt{numbers.parameters[numbers.tilts+2*i], numbers.parameters[numbers.tilts+2*i+1]})
	}
	return r
}

// on returns the rule as numbers, for a problem whose program must have its assets and dates.
func (r *Rule) on(p *problem, program *portfolio.Program) (*table, error) {
	t := program.Tree()
	if err := r.validate(); err != nil {
		return nil, err
	}
	if err := r.requireScenarios(t); err != nil {
		return nil, err
	}
	if !slices.Equal(r.Swaps, p.swaps) {
		return nil, fault.Errorf("the rule and these scenarios do not agree on which assets are swaps; give each swap its column notional:NAME")
	}
	if name := program.Level.Name; name != r.Level && r.Kind == Adaptive {
		return nil, fault.Errorf("the rule reads the %s, and these scenarios give only the %s; give scenarios with all the columns that recourse scenarios writes for the case", r.Level, name)
	}
	numbers := &table{kind: r.Kind, dates: make([]*tradingDate, p.horizon+1), tilts: absent, exact: r.Exact}
	for _, date := range r.Dates {
		stage, _ := t.StageAt(date.Time)
		if !p.trades[stage] || stage == p.horizon {
			return nil, fault.Errorf("the rule trades at %s, and the case does not; fit it again", units.FormatTime(date.Time))
		}
		d := &tradingDate{levels: date.Levels, shares: numbers.add(slices.Concat(date.Shares...)...), contributions: absent, pace: absent}
		if date.Contributions != nil {
			if slices.Max(date.Contributions) > p.MostContribution[stage] {
				return nil, fault.Errorf("the rule asks the sponsor for more at %s than the case allows; fit it again", units.FormatTime(date.Time))
			}
			d.contributions = numbers.add(floats.ScaleTo(make([]float64, len(date.Levels)), 1/p.fund, date.Contributions)...)
		}
		if date.Pace != nil {
			d.pace = numbers.add(*date.Pace)
		}
		if date.UsualMoves != nil {
			d.usual, d.perMove = r.rescaled(date.UsualPrices, t), reciprocals(r.rescaled(date.UsualMoves, t))
		}
		numbers.dates[stage] = d
	}
	for i, tilt := range r.Tilts {
		if start := numbers.add(tilt.PerMove, tilt.PerFall); i == 0 {
			numbers.tilts = start
		}
	}
	return numbers, nil
}

// rescaled restates prices for a tree whose unit of an asset may differ from the rule's.
func (r *Rule) rescaled(prices []float64, t *tree.Tree) []float64 {
	scaled := slices.Clone(prices)
	for i, today := range r.Prices {
		if today > 0 {
			scaled[i] *= t.Prices(0)[i] / today
		}
	}
	return scaled
}

func (r *Rule) requireScenarios(t *tree.Tree) error {
	if names := assetNames(t); !slices.Equal(names, r.Assets) {
		return fault.Errorf("the rule is for the assets %s, and these scenarios have %s; fit a rule to this case, or use the case that it was fitted to",
			assets.Abridge(r.Assets), assets.Abridge(names))
	}
	same := len(r.Times) == len(t.Times())
	for stage, time := range r.Times {
		at, ok := t.StageAt(time)
		same = same && ok && at == stage
	}
	if !same {
		return fault.Errorf("the rule is for the dates %s, and these scenarios have %s; give scenarios with the rule's dates",
			wording.Times(r.Times[1:]), wording.Times(t.Times()[1:]))
	}
	return nil
}

// Follow carries the rule through a program's tree, which may branch in any way. It also returns the
// nodes at which the limits on weights, exposures and turnover could not all be met.
func (r *Rule) Follow(program *portfolio.Program) (plan *portfolio.Plan, breaches []int, err error) {
	if r.Kind == Hold {
		program = program.Held()
	}
	p, t := newProblem(program), program.Tree()
	numbers, err := r.on(p, program)
	if err != nil {
		return nil, nil, err
	}
	w, at := newWalker(p), make(record, p.stride)
	plan = program.FollowWithContributions(func(node int, arrival portfolio.Arrival) ([]float64, float64) {
		stage := t.StageOf(node)
		if numbers.dates[stage] == nil {
			return arrival.Holdings, 0
		}
		p.fill(at, program, p.Exposures, stage, node)
		d := w.decisions[stage]
		d.decide(numbers, numbers.dates[stage], at, arrival.Holdings, arrival.Cash+floats.Dot(t.Prices(node), arrival.Holdings))
		if d.breach {
			breaches = append(breaches, node)
		}
		return slices.Clone(d.units), math.Min(d.contribution, p.MostContribution[stage])
	})
	return plan, breaches, nil
}

func assetNames(t *tree.Tree) []string {
	var names []string
	for _, a := range t.Assets() {
		names = append(names, a.Name)
	}
	return names
}

// reciprocals leaves 0 as it is.
func reciprocals(values []float64) []float64 {
	inverse := slices.Clone(values)
	for i, x := range values {
		if x != 0 {
			inverse[i] = 1 / x
		}
	}
	return inverse
}
