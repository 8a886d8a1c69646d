// Package backtest replays an alm or tracking case through history. At each date
// it calibrates on the rows up to that date, solves, trades at that date's prices,
// and carries the holdings on to the next.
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
	"github.com/recourse-alm/recourse/internal/input/fault"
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
	liabilityLimit := math.Inf(1)
	if model, ok := c.Model.(*cases.ALM); ok && model.Liabilities != nil {
		liabilityLimit = model.Liabilities.CVaRLimit
	}
	return &Result{j.Outcome(), records, records[0].breaches(liabilityLimit)}, nil
}

func addWarnings(j *job.Job, r Record) {
	if dates := r.InfeasibleDates(); len(dates) > 0 {
		const most = 4
		count := len(dates)
		if count > most {
			dates = append(dates[:most], fmt.Sprint(count-most, " more"))
		}
		j.Warnf("No plan met the limits on %s of %d, so the holdings were kept: %s.", wording.Plural(count, "date"), len(r.Dates)-1, wording.List(dates))
	}
	for _, warning := range r.Warnings {
		j.Notes = append(j.Notes, "Calibration at "+r.Dates[0].Label+": "+warning)
	}
	if slices.ContainsFunc(r.Assets, func(a tree.Asset) bool { return a.Rating != "" }) {
		j.Warn("Rated bonds are priced on their rating's curve throughout, so none defaults or is downgraded. That flatters their returns.")
	}
}
