package credit

import (
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/issuers"
)

// startingLevel is today's price of a fund, and of an index that states none.
const startingLevel = 100

// addIndices lists the indices and then the funds as assets, which is the order of the market's indices.
func (p *Process) addIndices(c *Config) {
	for _, x := range c.Indices {
		p.layout.Assets = append(p.layout.Assets, tree.Asset{Name: x.Name})
	}
	for _, f := range c.Funds {
		p.layout.Assets = append(p.layout.Assets, tree.Asset{Name: f.Name, Rating: f.Rating})
	}
}

// firstIndex returns the place among the assets of the market's first index.
func (p *Process) firstIndex() int { return len(p.config.Bonds) }

// fundPool is the issuers of a rated fund, over a step.
type fundPool struct {
	*issuers.Pool
	// index is the fund's number among the market's indices.
	index int
}

// pools returns those of the rated funds. A bond whose rating changes is sold on today's forward curves.
func (p *Process) pools(from, to float64) (pools []fundPool) {
	c, curves := &p.config, p.newForwards()
	for k, f := range c.Funds {
		home := c.class(f.Rating)
		if home == government || c.FreezeRatings {
			continue
		}
		defaulted := p.market.Classes()
		value := make([]float64, defaulted+1)
		for _, maturity := range f.Maturities {
			price := curves.values(&bond{class: home, flows: instrument.CashFlows{{Time: to + maturity, Amount: 1}}}, to, 0)
			for class := government + 1; class < defaulted; class++ {
				value[class] += price[class] / price[home] / float64(len(f.Maturities))
			}
		}
		// The fund's zeros stand for bonds near par, whose face value is their price.
		value[defaulted] = c.Recovery.Mean
		pools = append(pools, fundPool{p.migration.Pool(home, to-from, value), len(c.Indices) + k})
	}
	return pools
}

// growIndices prices the indices and funds, but for changes of rating.
func (v *valuer) growIndices(parent, child *tree.Node) {
	for k, growth := range v.outcome.Growth {
		child.Price[v.firstIndex()+k] = parent.Price[v.firstIndex()+k] * growth
	}
}
