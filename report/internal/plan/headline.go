package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/solvers"
)

const (
	// noCash is the share of the fund below which cash is rounding.
	noCash = 1e-6
	// remote is the chance below which a lack of cash does not open the headline.
	remote = 1e-4
)

// news returns the bad news, the worst first; then a remark on cash that is not bad news, and what else fresh paths showed.
func (v *View) news() (troubles []string, aside string, tried []string) {
	unpaid, aside := v.unpaid()
	failed, tried := v.freshNews()
	return slices.DeleteFunc(append([]string{unpaid, v.broken(), v.underfunded()}, failed...), func(s string) bool { return s == "" }), aside, tried
}

// HasBadNews reports whether the headline opens with any.
func (v *View) HasBadNews() bool {
	troubles, _, _ := v.news()
	return len(troubles) > 0
}

// headline tells the bad news, then what to do and what to expect. It reassures only where there is no bad news.
func (v *View) headline() string {
	troubles, aside, tried := v.news()
	sentences := slices.Concat(troubles, v.decision(), v.promise())
	if aside != "" {
		sentences = append(sentences, aside)
	}
	switch objective := v.Program.Objective; {
	case len(v.statedLimits()) == 0 && objective.Unit == portfolio.Fraction && !objective.Maximize: // the risk is itself minimised
	case len(v.statedLimits()) == 0:
		sentences = append(sentences, "No limit restrains its risk.")
	case len(troubles) == 0 && aside != "":
		sentences = append(sentences, "The limits allow that, and none is broken in these scenarios.")
	case len(troubles) == 0:
		sentences = append(sentences, "Every limit holds in these scenarios.")
	}
	return strings.Join(append(sentences, tried...), " ")
}

// unpaid tells of money that is lacking: as an aside if that is remote, or touches only a reserve in the tail.
func (v *View) unpaid() (trouble, aside string) {
	debt, lacking, pays := v.Debt(), v.CashLacking(), v.Program.Payment != nil
	switch {
	case debt.Probability > 0 && pays:
		return fmt.Sprintf("There is a %s chance that the liabilities cannot be paid: with every asset spent, the fund is then short by %s on average at %s.",
			chance(debt.Probability), v.Money(debt.Mean), v.Horizon()), ""
	case debt.Probability > 0:
		return fmt.Sprintf("There is a %s chance that the fund ends in debt, by %s on average.", chance(debt.Probability), v.Money(debt.Mean)), ""
	case lacking.Probability == 0:
		return "", ""
	}
	text, slight := "There is a %s chance that cash falls short of the liabilities, by %s on average.", view.BadShare
	if pays {
		text, slight = "There is a %s chance that a liability cannot be paid from cash when due: %s is then lacking on average, and is taken as borrowed.", remote
	}
	if text = fmt.Sprintf(text, chance(lacking.Probability), v.Money(lacking.Mean)); lacking.Probability < slight {
		return "", text
	}
	return text, ""
}

func chance(probability float64) string {
	if probability < remote {
		return oneIn(probability)
	}
	return document.Percent.Show(probability)
}

func (v *View) broken() string {
	broken := slices.DeleteFunc(v.statedLimits(), func(l portfolio.Limit) bool { return !(l.Slack < 0) })
	if len(broken) == 0 {
		return ""
	}
	l, opening := broken[0], "A limit is broken"
	if len(broken) > 1 {
		opening = wording.Count(len(broken)) + " limits are broken"
	}
	return fmt.Sprintf("%s: the %s is %s, and the plan has %s.", opening, l.Label(), l.Unit.Exact(l.Bound), l.Unit.Exact(l.Value))
}

// underfunded tells of a funding ratio that is below its floor more often than the tail that the case minds.
func (v *View) underfunded() string {
	var worst analysis.Risk
	for _, r := range v.Risks() {
		if r.Name == "funding" && r.LossProbability > max(worst.LossProbability, 1-r.Confidence+wording.Negligible) {
			worst = r
		}
	}
	if worst.Name == "" {
		return ""
	}
	return fmt.Sprintf("There is a %s chance that the funding ratio is below its floor at %s.", chance(worst.LossProbability), units.FormatTime(worst.Time))
}

func (v *View) decision() []string {
	var sentences []string
	if v.outcome.Status == solvers.Limit || v.outcome.Status == analysis.Feasible {
		sentences = append(sentences, "This is the best plan found, not a proven optimum.")
	}
	if paid := v.Contribution(0); paid > 0 {
		sentences = append(sentences, "Contribute "+v.Money(paid)+" today.")
	} else if v.sponsored() {
		sentences = append(sentences, "Contribute nothing today.")
	}
	cash := " and " + v.Money(v.Cash[0]) + " in cash."
	switch share := v.Cash[0] / v.Program.Size(); {
	case math.Abs(share) < noCash:
		cash = " and no cash."
	case share < 0:
		cash = ", and borrow " + v.Money(-v.Cash[0]) + "."
	}
	return append(sentences, "Hold "+v.Held()+cash)
}

// Held counts what is held after today's trades, as in "3 assets" or "3 assets, 1 swap".
func (v *View) Held() string {
	assets, swaps := 0, 0
	for i, size := range v.tree.Sizes(0) {
		switch {
		case v.Trades[i].After*size <= 0:
		case v.tree.IsSwap(i):
			swaps++
		default:
			assets++
		}
	}
	if swaps == 0 {
		return wording.Plural(assets, "asset")
	}
	return wording.Plural(assets, "asset") + ", " + wording.Plural(swaps, "swap")
}

// promise says what the plan achieves on its own tree.
func (v *View) promise() []string {
	var after []string
	if v.Program.Payment != nil && v.Debt().Probability > 0 {
		after = append(after, "deducting the liabilities")
	} else if v.Program.Payment != nil {
		after = append(after, "paying the liabilities")
	}
	if total := v.expectedContributions(); total > 0 {
		after = append(after, "receiving expected contributions of "+v.Money(total))
	}
	wealth := fmt.Sprintf("Wealth of %s today is expected to be %s at %s", v.Money(v.Program.InitialWealth()), v.Money(v.FinalWealth().Mean().Value), v.Horizon())
	if len(after) > 0 {
		wealth += ", after " + wording.List(after)
	}
	objective := v.Program.Objective
	if objective.IsWealth() {
		return []string{wealth + "."}
	}
	value := view.FormatOf(objective.Unit).Show(v.Objective().Value)
	if objective.Unit == portfolio.Money {
		value = v.Money(v.Objective().Value)
	}
	return []string{fmt.Sprintf("The %s is %s in these scenarios.", objective.Name, value), wealth + "."}
}
