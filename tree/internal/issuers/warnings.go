package issuers

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

const (
	// leastDispersion is the share of the spread of a year's defaults that short steps may keep without a warning.
	leastDispersion = 0.95
	// mostTogether is how many issuers may default in one packed child without a warning.
	mostTogether = 4.5
)

// Warnings tell where a generator's dates or branching keep a tree from showing the model's defaults.
func (m *Model) Warnings(g tree.Generator) (warnings []string) {
	if len(m.issuers) < 2 {
		return nil
	}
	n, classes := len(m.issuers), make([]int, len(m.issuers))
	for i, is := range m.issuers {
		classes[i] = is.Class
	}
	if kept := m.dispersionKept(g.Dates, classes, float64(n), m.copula.meanCorrelation()); kept < leastDispersion && m.diffusion == nil {
		warnings = append(warnings, fmt.Sprintf("Defaults are less correlated than migration.correlation means over a year: each step draws afresh, which narrows the spread "+
			"of the first year's number of defaults by about %.0f%%, and the tail is understated. Set scenarios.credit.migration.periods to diffusion, which keeps the correlation, or use yearly steps.", 100*(1-kept)))
	}
	dates := narrowDates(g, func(b tree.Branching) bool { return b.Children()-ordinaryDraws(b) < n })
	if n > mostPacked && len(dates) > 0 {
		warnings = append(warnings, fmt.Sprintf("The tree has too few branches into %s to show the default of each of %s issuers. A bond that defaults in none bears its expected loss but looks safe, "+
			"so the risk of a concentrated portfolio is understated. Give %s branches there, or limit each issuer's weight.", wording.Times(dates), wording.Count(n), wording.Count(2*n)))
	}
	return append(warnings, m.doubtPacking(g)...)
}

// packedFamily returns the family of a step, with its groups, if it is packed while today's ratings stand. Otherwise it is nil.
func (m *Model) packedFamily(from, to float64, b tree.Branching) *Family {
	f, err := m.Family(from, to)
	if err != nil {
		return nil
	}
	f.assess(m.Start())
	if f.listEvents(); !f.tryPacking(b) {
		return nil
	}
	return f
}

// doubtPacking looks for dates at which many issuers share the child in which they default, or at which defaults are common.
func (m *Model) doubtPacking(g tree.Generator) []string {
	var dates []float64
	times := append([]float64{0}, g.Dates...)
	for step, b := range g.Branching {
		if f := m.packedFamily(times[step], times[step+1], b); f != nil && !g.Plain && len(f.groups) > 0 {
			if _, expected := f.countDefaults(); expected > commonDefaults || f.defaultsTogether() > mostTogether {
				dates = append(dates, g.Dates[step])
			}
		}
	}
	if len(dates) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("The tree has too few branches into %s to draw how issuers fail together. Each bond's own risk is right, but the tail of a diversified "+
		"portfolio may be out by a factor of 2 or more, either way. Give %s branches there, or use paths.", wording.Times(dates), wording.Count(m.BranchesForEveryChange()))}
}

// PoolWarning says that short steps thin the tail of a fund that is a [Pool] of a class. It is empty if they do not.
func (m *Model) PoolWarning(class int, fund string, dates []float64) string {
	const many = 1e9
	loading := m.poolLoading()
	kept := m.dispersionKept(dates, []int{class}, many, loading*loading)
	if kept >= leastDispersion {
		return ""
	}
	return fmt.Sprintf("A rated fund draws its losses afresh in each step, which narrows the spread of the first year's defaults in %s by about %.0f%%, "+
		"so its tail is understated. Use yearly steps.", fund, 100*(1-kept))
}

// TailWarning says that a tree's tail is too rough to rule out a portfolio, and what would do. It is empty if the tail will serve.
func (m *Model) TailWarning(g tree.Generator) string {
	const fewest = 1000
	wanted := max(2*int(eventKinds)*len(m.issuers), fewest)
	dates := narrowDates(g, func(b tree.Branching) bool { return b.Children() < wanted })
	if len(m.issuers) == 0 || len(dates) == 0 {
		return ""
	}
	return fmt.Sprintf("The limits may fail only on this tree: it has too few branches into %s to measure the tail of credit losses, which may be overstated by half or more. "+
		"Before easing a CVaR limit, give the first of those dates %s branches, or replace branching with paths and set policy to hold.", wording.Times(dates), wording.Count(wanted))
}

// narrowDates returns those at which a matched tree draws credit events, but on a narrow branching.
func narrowDates(g tree.Generator, narrow func(tree.Branching) bool) (dates []float64) {
	for step, b := range g.Branching {
		if !g.Plain && b.Children() > carriers(b) && narrow(b) {
			dates = append(dates, g.Dates[step])
		}
	}
	return dates
}

// Matrix returns the probability of moving from each class to each within a span, by class, with no row 0.
func (m *Model) Matrix(span float64) [][]float64 {
	rows := make([][]float64, m.defaulted)
	for class, t := range m.transitions(span)[1:] {
		rows[class+1] = make([]float64, m.defaulted+1)
		for next := 1; next <= m.defaulted; next++ {
			rows[class+1][next] = t.probability(band{next, next})
		}
	}
	return rows
}

// Drawn returns about the part of [Model.Matrix] that a matched family draws. Otherwise the issuer keeps its rating.
func (m *Model) Drawn(from, to float64, b tree.Branching) [][]float64 {
	rows, spare := m.Matrix(to-from), b.Children()-carriers(b)
	if m.packedFamily(from, to, b) == nil {
		return rows
	}
	// Packing serves default first, then a fall of one rating, then a fall of more.
	for class, row := range rows {
		for next, p := range row {
			if drawn := next == class || next == m.defaulted && spare > 0 || next > class && spare > min(next-class, 2); !drawn {
				row[next], row[class] = 0, row[class]+p
			}
		}
	}
	return rows
}

// BranchesForEveryChange returns how many children a matched family needs to draw every kind of change of rating.
func (m *Model) BranchesForEveryChange() int {
	const stratified = 30
	if len(m.issuers) > mostPacked {
		return stratified
	}
	return 2 * int(eventKinds) * len(m.issuers)
}

// dispersionKept returns the standard deviation of the number of defaults up to the last date within a year,
// over what one step would give. It is for n issuers with the mean risk of some classes, and a correlation rho.
func (m *Model) dispersionKept(dates []float64, classes []int, n, rho float64) float64 {
	if end := slices.IndexFunc(dates, func(t float64) bool { return t > 1+years.Instant }); end >= 0 {
		dates = dates[:end]
	}
	if len(dates) < 2 {
		return 1
	}
	span, chance := dates[len(dates)-1], 0.0
	for _, class := range classes {
		chance += m.transitions(span)[class].tail[m.defaulted] / float64(len(classes))
	}
	if chance < negligible || chance > 1-negligible || rho <= 0 {
		return 1
	}
	variance := func(dates []float64) float64 {
		bothSurvive, from := 1.0, 0.0
		for _, to := range dates {
			survives := math.Pow(1-chance, (to-from)/span)
			bothSurvive, from = bothSurvive*(survives*survives+defaultCovariance(1-survives, rho)), to
		}
		return chance*(1-chance) + (n-1)*(bothSurvive-(1-chance)*(1-chance))
	}
	return math.Sqrt(variance(dates) / variance([]float64{span}))
}

// defaultCovariance returns that of two defaults of one probability, by Sheppard's integral.
func defaultCovariance(chance, rho float64) float64 {
	const points = 16
	barrier := distuv.UnitNormal.Quantile(chance)
	return quad.Fixed(func(angle float64) float64 { return math.Exp(-barrier * barrier / (1 + math.Sin(angle))) }, 0, math.Asin(min(rho, 1)), points, nil, 0) / (2 * math.Pi)
}
