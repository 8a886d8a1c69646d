package credit

import (
	"fmt"
	"math"
	"slices"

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
	warnings := []string{p.doubtFirstStep(g)}
	if len(p.issuers) > 0 {
		f := p.newForwards()
		warnings = slices.Concat(warnings, p.migration.Warnings(g), []string{p.doubtRecoveries(), p.doubtUpgrades(f), p.doubtMeans(f, g)})
	}
	return slices.DeleteFunc(warnings, func(w string) bool { return w == "" })
}

// doubtFirstStep looks at the correlations between asset classes, on which today's decision rests.
func (p *Process) doubtFirstStep(g tree.Generator) string {
	c := &p.config
	if g.Plain || len(g.Branching) == 0 || c.Inflation == nil && len(c.Indices)+len(c.Funds) == 0 {
		return ""
	}
	children, shocks := g.Branching[0].Children(), p.step(stepKey{to: g.Dates[0]}).Rank()
	if children == 1 || children > shocks { // a lone child is warned of for every generator
		return ""
	}
	return fmt.Sprintf("The first date has %d branches for %d independent shocks, so the tree overstates correlations, and hedges look better than they are. "+
		"Give it %d branches or more, or use paths.", children, shocks, shocks+1)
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

func (p *Process) doubtRecoveries() string {
	name, others, _ := p.beyond(1, func(b *bond) float64 {
		if b.recoversValue {
			return 0
		}
		return p.config.Recovery.Mean * b.face / b.presentValue(p.market, b.ownSpread)
	})
	if name == "" {
		return ""
	}
	return fmt.Sprintf("The recovery on face value is above the price of %s%s. It is cut to the price, so a default costs next to nothing and the spread is earned almost free of risk. "+
		"Give scenarios.credit.recovery as {mean: ..., of: market_value}.", name, others)
}

func (p *Process) doubtUpgrades(f forwards) string {
	year, none := p.migration.Matrix(1), p.migration.Matrix(0)
	name, others, gain := p.beyond(doubtfulGain, func(b *bond) float64 {
		return f.expectedValue(b, p.config.Recovery, []ratingStep{{1, year, year}})/f.expectedValue(b, p.config.Recovery, []ratingStep{{1, none, none}}) - 1
	})
	if name == "" {
		return ""
	}
	return fmt.Sprintf("Upgrades are expected to bring more than downgrades and defaults cost: %.1f%% a year on top of the yield for %s%s. An optimiser will favour such bonds. "+
		"Check the long spreads of the worse ratings, which in the market usually narrow with maturity, and the recovery.", 100*gain, name, others)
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
		model, matched = append(model, ratingStep{to, actual, actual}), append(matched, ratingStep{to, actual, p.migration.Drawn(to-from, g.Branching[step])})
		from = to
	}
	name, others, drift := p.beyond(doubtfulDrift, func(b *bond) float64 {
		return math.Abs(f.expectedValue(b, p.config.Recovery, matched)/f.expectedValue(b, p.config.Recovery, model) - 1)
	})
	if name == "" {
		return ""
	}
	return fmt.Sprintf("The tree's means are right for each step but drift over several, since it has too few branches to draw every change of rating: by about %.1f%% at the horizon for %s%s. "+
		"Use fewer dates with %s branches each, or paths.", 100*drift, name, others, wording.Count(p.migration.BranchesForUpgrades()))
}
