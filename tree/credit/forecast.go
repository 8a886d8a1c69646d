package credit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/forecast"
	"github.com/recourse-alm/recourse/tree/internal/gaussian"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// subject is what a forecast may be about: a yield, or the logarithm of an index's growth from its start.
type subject struct {
	quantity gaussian.Quantity
	isYield  bool
	start    float64
}

// yieldNames names a rate, and the start of the name of its yield at a maturity. It is that of one class, less that of another or of none, -1.
type yieldNames struct {
	instant, prefix string
	class, less     int
}

func (p *Process) yields() []yieldNames {
	all := []yieldNames{{shortRateFactor, "yield_", government, -1}}
	if indexed := p.market.Real(); p.market.HasInflation() {
		all = append(all, yieldNames{"real_rate", "real_yield_", indexed, -1}, yieldNames{inflationFactor, "breakeven_", government, indexed})
	}
	for k, r := range p.config.Ratings {
		all = append(all, yieldNames{spreadPrefix + r.Name, spreadPrefix + r.Name + "_", k + 1, government})
	}
	return all
}

// subject returns that of a name, and whether there is one.
func (p *Process) subject(name string) (subject, bool) {
	m := p.market
	if k := slices.IndexFunc(p.config.Indices, func(x Index) bool { return x.Name == name }); k >= 0 {
		return subject{quantity: m.LogIndex(k), start: p.config.Indices[k].start()}, true
	}
	if name == priceIndexFactor && m.HasInflation() {
		return subject{quantity: m.LogPrices(), start: 1}, true
	}
	for _, y := range p.yields() {
		term, prefixed := strings.CutPrefix(name, y.prefix)
		maturity, err := units.ParseTime(term)
		if name == y.instant {
			maturity = 0
		} else if !prefixed || err != nil || !(maturity > 0 && maturity <= years.Longest) {
			continue
		}
		quantity := m.Yield(y.class, maturity)
		if y.less >= 0 {
			quantity = quantity.Less(m.Yield(y.less, maturity))
		}
		return subject{quantity: quantity, isYield: true}, true
	}
	return subject{}, false
}

func (p *Process) views() forecast.Views {
	v := forecast.Views{Forecasts: forecast.List(p.config.Forecasts), Classify: func(name string) (isYield, known bool) {
		s, known := p.subject(name)
		return s.isYield, known
	}}
	for _, crash := range p.config.Crashes {
		v.Crashes = append(v.Crashes, forecast.Crash{Name: crash.Name, Probability: crash.Probability, Moves: forecast.List(crash.Moves)})
	}
	for _, x := range p.config.Indices {
		v.Factors = append(v.Factors, x.Name)
	}
	if p.market.HasInflation() {
		v.Factors = append(v.Factors, priceIndexFactor)
	}
	for _, y := range p.yields() {
		v.Factors = append(v.Factors, y.instant, y.prefix+"MATURITY")
	}
	return v
}

func (p *Process) window(f forecast.Forecast) gaussian.Window {
	s, _ := p.subject(f.Factor)
	target := f.Target(s.isYield)
	if f.Kind != forecast.Level {
		return p.market.Change(s.quantity, f.From, f.To, target)
	}
	if !s.isYield {
		target -= math.Log(s.start)
	}
	return p.market.Level(s.quantity, f.To, target)
}

// addViews makes the market conditional on the forecasts, and prepares that of each crash.
// All of them follow the same windows, so that their states agree.
func (p *Process) addViews() error {
	views := p.views()
	if err := views.Validate(); err != nil {
		return err
	}
	var windows []gaussian.Window
	add := func(forecasts []forecast.Forecast) (given []int) {
		for _, f := range forecasts {
			given, windows = append(given, len(windows)), append(windows, p.window(f))
		}
		return given
	}
	given, moves := add(views.Forecasts), make([][]int, len(views.Crashes))
	for i, crash := range views.Crashes {
		moves[i] = add(crash.Moves)
	}
	var faults fault.List
	conditional := func(key string, given []int) *gaussian.Model {
		m := p.market.Given(windows, given)
		covariances, _ := m.Outlook()
		faults.Add(forecast.RequireIndependent(key, covariances))
		return m
	}
	p.market = conditional("forecasts", given)
	for i := range moves {
		p.crashes = append(p.crashes, conditional(fmt.Sprintf("crashes.%d.moves", i), moves[i]))
	}
	p.notes = append(p.notes, views.Notes(p.market.Outlook())...)
	return faults.Err()
}

// Crashes returns the scenarios added by hand, for [tree.Generator.Stresses].
func (p *Process) Crashes() (stresses []tree.Stress) {
	for i, m := range p.crashes {
		stresses = append(stresses, tree.Stress{Probability: p.config.Crashes[i].Probability, Process: p.in(m)})
	}
	return stresses
}

// Unconditional returns the same economy without its forecasts, which is p itself if it has none.
func (p *Process) Unconditional() *Process {
	if len(p.config.Forecasts) == 0 {
		return p
	}
	return p.in(p.market.Unconditional())
}

// in returns the process in a market that is conditional on something other than the forecasts.
func (p *Process) in(market *gaussian.Model) *Process {
	other := p.clone()
	other.market, other.config.Forecasts = market, nil
	return other
}
