package credit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

const (
	// doubtfulGain is how far changes of rating may lift a bond's expected return above its yield, in a year.
	doubtfulGain = 0.005
	// doubtfulDrift is how far a matched tree's mean may stray from the model's, as a share of it.
	doubtfulDrift = 0.001
)

// Warnings tell what an optimiser could exploit in the trees that a valid generator makes of
// the process: bonds that earn too much, and risks that its dates or branching hide.
func (p *Process) Warnings(g tree.Generator) []string {
	warnings := slices.Concat([]string{p.doubtCorrelations(g)}, p.doubtFunds(g))
	if len(p.issuers) > 0 {
		f := p.newForwards()
		warnings = slices.Concat(warnings, p.migration.Warnings(g), []string{p.doubtRecoveries(f), p.doubtUpgrades(f), p.doubtMeans(f, g)})
	}
	return slices.DeleteFunc(warnings, func(w string) bool { return w == "" })
}

// doubtCorrelations looks at those between asset classes.
func (p *Process) doubtCorrelations(g tree.Generator) string {
	c := &p.config
	if g.Plain || c.Inflation == nil && len(c.Indices)+len(c.Funds) == 0 {
		return ""
	}
	var dates []float64
	most, from := 0, 0.0
	for step, b := range g.Branching {
		if b.Children() > 1 { // a lone child is warned of for every generator
			if shocks := p.step(stepKey{from: from, to: g.Dates[step]}).Rank(); b.Children() <= shocks {
				dates, most = append(dates, g.Dates[step]), max(most, shocks)
			}
		}
		from = g.Dates[step]
	}
	if len(dates) == 0 {
		return ""
	}
	return fmt.Sprintf("The tree has too few branches into %s for %d independent shocks, so it overstates correlations there, and hedges look better than they are. "+
		"Give %d branches or more there, or use paths.", wording.Times(dates), most, most+1)
}

// doubtFunds looks for a rated fund that gains from changes of rating, and for steps that thin the funds' tails.
func (p *Process) doubtFunds(g tree.Generator) (warnings []string) {
	thinned := ""
	for _, pool := range p.pools(0, 1) {
		fund := p.config.Funds[pool.index-len(p.config.Indices)]
		if gain := pool.Mean(0, 1) - 1; gain > doubtfulGain {
			warnings = append(warnings, upgradeWarning(gain, "the fund "+fund.Name))
		}
		thinned = cmp.Or(thinned, p.migration.PoolWarning(p.config.class(fund.Rating), fund.Name, g.Dates))
	}
	return append(warnings, thinned)
}

// TailWarning is what to say if no portfolio meets a limit on risk in a tree that a valid generator
// makes of the process: that the tree may be to blame, and what would tell. It is empty if the tree is wide enough.
func (p *Process) TailWarning(g tree.Generator) string { return p.migration.TailWarning(g) }

// beyond names the rated bond whose figure is the greatest, and counts the others above a threshold. The name is empty if none is.
func (p *Process) beyond(threshold float64, figure func(b *bond) float64) (name, others string, greatest float64) {
	count := 0
	for i := range p.bonds {
		if p.bonds[i].issuer < 0 {
			continue
		}
		if x := figure(&p.bonds[i]); x > threshold {
			if count++; x > greatest {
				name, greatest = p.layout.Assets[i].Name, x
			}
		}
	}
	if count > 1 {
		others = ", and less so for " + wording.Plural(count-1, "other bond")
	}
	return name, others, greatest
}

// doubtRecoveries looks at the bonds that cost less than they would recover, and at what that spares them in a year.
func (p *Process) doubtRecoveries(f forwards) string {
	year, recovery := p.migration.Matrix(1), p.config.Recovery
	name, others, spared := p.beyond(0, func(b *bond) float64 {
		price, twin, steps := b.presentValue(p.market, b.ownSpread), *b, []ratingStep{{1, year, year}}
		if twin.recoversValue = true; b.recoversValue || recovery.Mean*b.face <= price {
			return 0
		}
		return (f.expectedValue(b, recovery, steps) - f.expectedValue(&twin, recovery, steps)) / price
	})
	if name == "" {
		return ""
	}
	return fmt.Sprintf("The recovery on face value is above the price of %s%s. It is cut to the price, so a default costs next to nothing: such a bond looks almost safe, "+
		"and earns up to %.2g%% a year more than if it recovered that share of its value. Do not act on a plan that holds one. Give scenarios.credit.recovery as {mean: %s, of: market_value}.",
		name, others, 100*spared, units.FormatRate(recovery.Mean))
}

func (p *Process) doubtUpgrades(f forwards) string {
	year, none := p.migration.Matrix(1), p.migration.Matrix(0)
	name, others, gain := p.beyond(doubtfulGain, func(b *bond) float64 {
		return f.expectedValue(b, p.config.Recovery, []ratingStep{{1, year, year}})/f.expectedValue(b, p.config.Recovery, []ratingStep{{1, none, none}}) - 1
	})
	if name == "" {
		return ""
	}
	return upgradeWarning(gain, name+others)
}

func upgradeWarning(gain float64, assets string) string {
	return fmt.Sprintf("Upgrades are expected to bring more than downgrades and defaults cost: %.1f%% a year on top of the yield for %s. An optimiser will favour such assets. "+
		"Check the long spreads of the worse ratings, which in the market usually narrow with maturity, and the recovery.", 100*gain, assets)
}

// doubtMeans looks at the changes of rating that a matched tree charges for but does not draw.
// They leave a bond earning the spread of a rating that it would have left.
func (p *Process) doubtMeans(f forwards, g tree.Generator) string {
	if g.Plain || len(g.Branching) < 2 {
		return ""
	}
	var model, matched []ratingStep
	from := 0.0
	for step, to := range g.Dates {
		actual := p.migration.Matrix(to - from)
		model, matched = append(model, ratingStep{to, actual, actual}), append(matched, ratingStep{to, actual, p.migration.Drawn(from, to, g.Branching[step])})
		from = to
	}
	name, others, drift := p.beyond(doubtfulDrift, func(b *bond) float64 {
		return math.Abs(f.expectedValue(b, p.config.Recovery, matched)/f.expectedValue(b, p.config.Recovery, model) - 1)
	})
	if name == "" {
		return ""
	}
	return fmt.Sprintf("The tree's means are right for each step but drift over several, since it has too few branches to draw every change of rating: by about %.1f%% at the horizon for %s%s. "+
		"Use fewer dates with %s branches each, or paths.", 100*drift, name, others, wording.Count(p.migration.BranchesForEveryChange()))
}
