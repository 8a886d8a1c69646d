// Package backtest replays an alm or tracking case through history. At each date
// it calibrates on the rows up to that date, solves or fits a rule, trades at that
// date's prices, and carries the holdings on to the next.
package backtest

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// maxSeeds is far more than a study needs, and keeps a mistyped number from exhausting memory.
const maxSeeds = 10_000

// Options say how a backtest is carried out. Each seed is one task.
type Options struct {
	analysis.Options
	// Seeds is the number of replays, whose seeds count up from the case's. 0 means 1.
	Seeds int
}

// Result is the course of a backtest.
type Result struct {
	analysis.Outcome
	// Records has one for each seed, and the case's own comes first.
	Records []Record
	// Breaches judges each limit on the first record.
	Breaches []Breaches
}

// Case replays a case through the history that its backtest block chooses.
func Case(ctx context.Context, c *cases.Case, options Options) (*Result, error) {
	j, seeds := job.New(c, options.Options), cmp.Or(options.Seeds, 1)
	if seeds < 1 || seeds > maxSeeds {
		return nil, fault.Errorf("--seeds is %d; give 1 to %d", seeds, maxSeeds)
	}
	if _, err := j.Portfolio("backtest"); err != nil {
		return nil, err
	}
	m, err := marketOf(j)
	if err != nil {
		return nil, err
	}
	records, err := job.Tasks[Record]{
		Command: "backtest", Settings: fmt.Sprint(seeds), Count: seeds,
		Do: func(ctx context.Context, task *job.Job, k int) (Record, error) {
			if seeds == 1 {
				task = j // with all the cores, and its progress shown
			}
			return newReplay(task, m, uint64(k)).run(ctx)
		},
	}.Run(ctx, j)
	if err != nil {
		return nil, err
	}
	addWarnings(j, records[0])
	warnOfHorizons(j, records[0])
	newReplay(j, m, 0).warnOfDates()
	liabilityLimit := math.Inf(1)
	if model, ok := c.Model.(*cases.ALM); ok && model.Liabilities != nil {
		liabilityLimit = model.Liabilities.CVaRLimit
	}
	return &Result{j.Outcome(), records, records[0].breaches(liabilityLimit)}, nil
}

// warnOfDates says where a bound for one date, or a stress, means something else in a backtest than on the tree.
func (r *replay) warnOfDates() {
	rules, decisions := r.rules(), len(r.Rows)-1
	warn := func(key string, dates []float64) {
		count := 0
		for k := range decisions {
			if r.includes(dates, k) {
				count++
			}
		}
		if count < decisions {
			r.job.Warnf("The dates of %s run from the first date of the backtest, and cover %d of its %s.", key, count, wording.Plural(decisions, "decision"))
		}
	}
	perDate := func(key string, dates []float64, most float64) {
		warn(key, dates)
		if step := r.generator.Dates[0]; len(dates) == 0 && !math.IsInf(most, 1) && r.Years < step-sameDay {
			r.job.Warnf("The max of %s is allowed every %s in the backtest, though the first step of the scenarios is %s. Set backtest.every to make them agree.",
				key, units.FormatTime(r.Years), units.FormatTime(step))
		}
	}
	for i, l := range rules.WeightLimits {
		if l.Scope != nil {
			warn(fmt.Sprint("weight limit ", i+1), l.Scope.Dates)
		}
	}
	for i, l := range rules.ExposureLimits {
		warn(fmt.Sprint("exposure limit ", i+1), l.Dates)
	}
	if l := rules.TurnoverLimit; l != nil {
		perDate("turnover_limit", l.Dates, l.Max)
	}
	if c := rules.Contributions; c != nil {
		perDate("contributions", c.Dates, c.Max)
	}
	if r.alm != nil && slices.ContainsFunc(r.alm.Stresses, func(s alm.Stress) bool { return s.MaxLoss != nil || s.MaxFall != nil }) {
		r.job.Warn("The limits on stresses are stated at today's prices, and the backtest does not apply them.")
	}
}

// warnOfHorizons names the limits that look ahead to a time on which the backtest has no date.
func warnOfHorizons(j *job.Job, r Record) {
	const leeway = 0.1 // of a horizon, which lets 26 weeks stand for six months
	seen := map[Forecast]bool{}
	for _, d := range r.Dates {
		for _, f := range d.Forecasts {
			judged, limit := float64(r.periodsIn(f.Years))*r.Years, Forecast{Name: f.Name, Years: f.Years}
			if seen[limit] || math.Abs(judged-f.Years) <= leeway*f.Years {
				continue
			}
			how := "are not counted"
			if seen[limit] = true; judged > 0 {
				how = "are counted over " + units.FormatTime(judged)
			}
			j.Warnf("The %s limit looks %s ahead, and the backtest has a date every %s, so its breaches %s. Set backtest.every to make them agree.",
				f.Name, units.FormatTime(f.Years), units.FormatTime(r.Years), how)
		}
	}
}

func addWarnings(j *job.Job, r Record) {
	warn := func(format string, dates []string) {
		const most = 4
		count := len(dates)
		if count > most {
			dates = append(dates[:most], fmt.Sprint(count-most, " more"))
		}
		if count > 0 {
			j.Warnf(format, wording.Plural(count, "date"), len(r.Dates)-1, wording.List(dates))
		}
	}
	warn("No plan met the limits on %s of %d, so the holdings were kept: %s.", r.InfeasibleDates())
	warn("The nearest rule found broke a CVaR limit on its fresh paths on %s of %d, and was followed all the same: %s.", r.labels(func(d Date) bool { return d.Broken }))
	for _, warning := range r.Warnings {
		j.Notes = append(j.Notes, "Calibration at "+r.Dates[0].Label+": "+warning)
	}
	if slices.ContainsFunc(r.Assets, func(a tree.Asset) bool { return a.Rating != "" }) {
		j.Warn("Rated bonds are priced on their rating's curve throughout, so none defaults or is downgraded. That flatters their returns.")
	}
}
