// Package portfolio is what the ALM and tracking models share: a portfolio that
// is rebalanced along a scenario tree, under limits on its weights and on the
// CVaR of its losses (Jobst, Mitra and Zenios).
//
// A formulation describes its aim as a [Program]. [Program.Build] turns that
// into a linear program on the nodes of the tree, and [Model.Plan] turns a
// solution back into money and units. At node n, with parent a, cash growth g,
// prices P, cash flows F and payment L, the holdings x and cash v follow
//
//	on arrival:  v' = g v(a) + F·x(a) - L,   W = v' + P·x(a)
//	trading:     x = x(a) + buy - sell
//	             v = v' + sum of P (1 - cost) sell - P (1 + cost) buy
package portfolio

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/internal/assets"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
)

// Program is a portfolio problem on a tree. [New] sets the rules of trading; a
// formulation then fills in the exported fields.
type Program struct {
	// Payment, if set, is the cash that leaves on arrival at a node.
	Payment func(node int) float64
	Risks   []Risk
	// Objective starts as the greatest expected wealth at the horizon.
	Objective Objective
	// Level is the figure that a rule for trading should read. It starts as wealth itself.
	Level Level
	// Warnings tell of settings that may not do what was meant.
	Warnings []string

	name      string
	tree      *tree.Tree
	settings  Settings
	holdings  []float64 // today's units of each asset, before trading
	cost      []float64
	excluded  []bool
	trades    []bool // by stage
	exposures []exposure
	// mostTurnover and mostContribution are by stage.
	mostTurnover, mostContribution []float64
	sponsorPays                    []bool         // by stage; nil without contributions
	places                         map[string]int // of the assets, by name
	size                           func() float64
	charges                        []charge
}

// Risk is a loss whose CVaR is measured, and perhaps limited, at some stages.
type Risk struct {
	// Name is one word, such as "benchmark". It starts the names of rows and columns.
	Name string
	// Key is the setting that holds the limit.
	Key string
	// Stages are in increasing order.
	Stages     []int
	Confidence float64
	// Limit is +Inf for a risk that is only measured.
	Limit float64
	// Unit is Money or Fraction.
	Unit Unit
	Loss func(node int) Loss
	// Relative says that the loss is a [Shortfall] from a target in proportion to the
	// initial wealth, so that more money would not mend it.
	Relative bool
}

// Loss is Constant + PerWealth W + PerCash v + PerContributed C, for the wealth W on
// arrival, the cash v after any trading, and the contributions C up to and at the node,
// grown at the cash rate. With trading at the horizon, v is what selling everything would leave.
type Loss struct{ Constant, PerWealth, PerCash, PerContributed float64 }

// At returns the loss for the given W, v and C.
func (l Loss) At(wealth, cash, contributed float64) float64 {
	return l.Constant + l.PerWealth*wealth + l.PerCash*cash + l.PerContributed*contributed
}

// Level says how well a fund stands, such as by its funding ratio.
type Level struct {
	Name string
	Unit Unit
	// At gives the level at a node as constant + perWealth W. It must read no later node.
	At func(node int) (constant, perWealth float64)
}

// Shortfall is the loss (target - W - credit) / target.
func Shortfall(target, credit float64) Loss {
	return Loss{Constant: 1 - credit/target, PerWealth: -1 / target}
}

// Lead returns the level (W + credit) / target of a risk whose loss is a [Shortfall].
func (r Risk) Lead(name string) Level {
	return Level{Name: name, Unit: Fraction, At: func(node int) (float64, float64) {
		l := r.Loss(node)
		return 1 - l.Constant, -l.PerWealth
	}}
}

// Unit is what a figure is measured in.
type Unit int

// The units of limits and objectives.
const (
	Money Unit = iota
	Fraction
	Count
	// Ratio is a plain number, such as a duration.
	Ratio
)

// New checks the settings against the tree and returns a program that
// maximises expected wealth, with no risks.
func New(name string, t *tree.Tree, s Settings) (*Program, error) {
	p := &Program{name: name, tree: t, settings: s, Objective: expectedWealth()}
	p.Level = Level{Name: "wealth", Unit: Money, At: func(int) (float64, float64) { return 0, 1 }}
	p.size = sync.OnceValue(p.measureSize)
	var faults fault.List
	faults.Add(s.Validate())
	p.indexAssets()
	p.resolveHoldings(&faults)
	p.resolveCosts(&faults)
	p.resolveExclusions(&faults)
	p.resolveTradingDates(&faults)
	p.resolveWeightLimits(&faults)
	p.resolveExposureLimits(&faults)
	p.limitNotional(&faults)
	p.resolveTurnover(&faults)
	p.resolveContributions(&faults)
	if faults.Err() == nil && !p.sponsored() {
		faults.Require(p.InitialWealth() > 0, "cash", "cash and holdings are worth %g today; give the portfolio something to invest", p.InitialWealth())
	}
	return p, faults.Err()
}

// Tree returns the program's tree.
func (p *Program) Tree() *tree.Tree { return p.tree }

// InitialWealth returns the value of today's cash and holdings, before trading.
func (p *Program) InitialWealth() float64 {
	return p.settings.Cash + floats.Dot(p.tree.Prices(0), p.holdings)
}

// MayTrade reports whether the portfolio may be rebalanced at a stage.
func (p *Program) MayTrade(stage int) bool { return p.trades[stage] }

// Held returns a copy of the program that trades today only, not even selling at the horizon.
func (p *Program) Held() *Program {
	held := *p
	held.trades = make([]bool, len(p.trades))
	held.trades[0] = true
	return &held
}

// Stage returns the stage at a date, or a fault in the setting key.
func (p *Program) Stage(key string, date float64) (int, error) {
	stage, ok := p.tree.StageAt(date)
	if !ok {
		var dates []string
		for _, time := range p.tree.Times()[1:] {
			dates = append(dates, units.FormatTime(time))
		}
		return 0, fault.Setting(key, "the tree has no date at %s; use one of %s, or add the date to the tree", units.FormatTime(date), assets.Abridge(dates))
	}
	return stage, nil
}

// Stages returns the distinct stages at the dates, in order, or the horizon if there are no dates.
func (p *Program) Stages(key string, dates []float64) ([]int, error) {
	if len(dates) == 0 {
		return []int{p.tree.Horizon()}, nil
	}
	var faults fault.List
	var stages []int
	for i, date := range dates {
		stage, err := p.Stage(fmt.Sprint(key, ".", i), date)
		faults.Add(err)
		stages = append(stages, stage)
	}
	slices.Sort(stages)
	return slices.Compact(stages), faults.Err()
}

// AddRisk checks a risk and adds it. Its confidence is the setting beside its limit.
func (p *Program) AddRisk(r Risk) error {
	var faults fault.List
	key := strings.TrimSuffix(r.Key, "cvar_limit") + "confidence"
	faults.Require(r.Confidence >= 0 && r.Confidence < 1, key, "found %g; give a level from 0 up to but not including 1, such as 95%%", r.Confidence)
	faults.Require(r.Limit > math.Inf(-1), r.Key, "found %g; give a number", r.Limit)
	p.Risks = append(p.Risks, r)
	return faults.Err()
}

// decides reports whether the nodes of a stage choose holdings. Those at the
// horizon never do: all that they could gain by trading is cash.
func (p *Program) decides(stage int) bool { return p.trades[stage] && stage < p.tree.Horizon() }

func (p *Program) payment(node int) float64 {
	if p.Payment == nil {
		return 0
	}
	return p.Payment(node)
}

func (p *Program) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}
