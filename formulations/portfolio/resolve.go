package portfolio

import (
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/formulations/internal/assets"
	"github.com/recourse-alm/recourse/internal/input/fault"
)

// group is a weight limit on one set of assets.
type group struct {
	key, name string
	assets    []int
	min, max  float64
}

// Asset returns the index of a named asset in the tree, or a fault in the setting key.
func (p *Program) Asset(key, name string) (int, error) {
	i := p.tree.AssetIndex(name)
	if i < 0 {
		return 0, assets.Unknown(key, name, p.groupNames(ByAsset))
	}
	return i, nil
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
	known := append(p.groupNames(ByRating), p.groupNames(ByAsset)...)
	faults.Require(slices.Contains(known, name), key, "the scenarios have no asset or rating %q; use one of %s", name, assets.Abridge(known))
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

func (p *Program) resolveGroups(faults *fault.List) {
	for i, w := range p.settings.WeightLimits {
		key, names := fmt.Sprint("weight_limits.", i), p.groupNames(w.By)
		if !faults.Require(len(names) > 0, key, "no asset has a %s; give the assets one, or remove the limit", w.By) {
			continue
		}
		if w.Name != "" {
			faults.Require(slices.Contains(names, w.Name), key, "the scenarios have no %s %q; use one of %s", w.By, w.Name, assets.Abridge(names))
			names = []string{w.Name}
		}
		for _, name := range names {
			g := group{key: key, name: string(w.By) + " " + name, min: w.Min, max: w.Max}
			for j, a := range p.tree.Assets() {
				if w.By.of(a) == name {
					g.assets = append(g.assets, j)
				}
			}
			p.groups = append(p.groups, g)
		}
	}
}

// groupNames returns the distinct values of an attribute, in the order of the assets.
func (p *Program) groupNames(by Grouping) []string {
	var names []string
	for _, a := range p.tree.Assets() {
		if name := by.of(a); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
