package portfolio

import (
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/formulations/internal/assets"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Asset returns the index of a named asset in the tree, or a fault in the setting key.
func (p *Program) Asset(key, name string) (int, error) {
	i, ok := p.places[name]
	if !ok {
		names, _ := p.groups(ByAsset)
		return 0, assets.Unknown(key, name, names)
	}
	return i, nil
}

func (p *Program) indexAssets() {
	p.places = make(map[string]int, len(p.tree.Assets()))
	for i, a := range p.tree.Assets() {
		p.places[a.Name] = i
	}
}

func (p *Program) resolveHoldings(faults *fault.List) {
	p.holdings = make([]float64, len(p.tree.Assets()))
	for _, name := range sortedKeys(p.settings.Holdings) {
		i, err := p.Asset("holdings."+name, name)
		if faults.Add(err); err == nil {
			p.holdings[i] = p.settings.Holdings[name]
		}
	}
}

func (p *Program) resolveCosts(faults *fault.List) {
	s := p.settings
	for _, name := range sortedKeys(s.Costs) {
		p.requireAssetOrRating(faults, "transaction_cost."+name, name)
	}
	var free []string
	for _, a := range p.tree.Assets() {
		cost, listed := s.Costs[a.Name]
		if !listed {
			cost, listed = s.Costs[a.Rating]
		}
		if !listed {
			cost, free = s.DefaultCost, append(free, a.Name)
		}
		p.cost = append(p.cost, cost)
	}
	if len(s.Costs) > 0 && len(free) > 0 && s.DefaultCost == 0 {
		p.warnf("transaction_cost does not list %s, so trading there is taken as free. Add the missing costs, or a default.", assets.Abridge(free))
	}
}

func (p *Program) resolveExclusions(faults *fault.List) {
	exclude := p.settings.Exclude
	for i, name := range exclude {
		p.requireAssetOrRating(faults, fmt.Sprint("exclude.", i), name)
	}
	for _, a := range p.tree.Assets() {
		p.excluded = append(p.excluded, slices.Contains(exclude, a.Name) || slices.Contains(exclude, a.Rating))
	}
}

func (p *Program) requireAssetOrRating(faults *fault.List, key, name string) {
	if _, ok := p.places[name]; ok {
		return
	}
	if ratings, members := p.groups(ByRating); members[name] == nil {
		names, _ := p.groups(ByAsset)
		faults.Add(fault.Setting(key, "the scenarios have no asset or rating %q; use one of %s", name, assets.Abridge(append(ratings, names...))))
	}
}

func (p *Program) resolveTradingDates(faults *fault.List) {
	p.trades = slices.Repeat([]bool{p.settings.RebalanceAll}, p.tree.Horizon()+1)
	p.trades[0] = true
	for i, date := range p.settings.RebalanceDates {
		stage, err := p.Stage(fmt.Sprint("rebalance.", i), date)
		faults.Add(err)
		p.trades[stage] = true
	}
}

// tradingStages marks the stages at some dates, which must be trading dates before the
// horizon; with no dates, all such stages.
func (p *Program) tradingStages(faults *fault.List, key string, dates []float64) []bool {
	marked := make([]bool, len(p.trades))
	for stage := range marked {
		marked[stage] = len(dates) == 0 && p.decides(stage)
	}
	for i, date := range dates {
		item := fmt.Sprint(key, ".", i)
		stage, err := p.Stage(item, date)
		if faults.Add(err); err == nil {
			marked[stage] = faults.Require(p.decides(stage), item,
				"nothing is bought at %s; name today as 0, or a date of rebalance before the horizon", units.FormatTime(date))
		}
	}
	return marked
}

// groups returns the distinct values of an attribute, in the order of the assets, and the assets that have each.
func (p *Program) groups(by Grouping) (names []string, members map[string][]int) {
	members = map[string][]int{}
	for i, a := range p.tree.Assets() {
		if name := by.of(a); name != "" {
			if members[name] == nil {
				names = append(names, name)
			}
			members[name] = append(members[name], i)
		}
	}
	return names, members
}
