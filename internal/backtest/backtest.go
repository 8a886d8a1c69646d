// Package backtest holds the backtest block of a case as it was read and checked.
// Package analysis/backtest runs it. The released type of Case.Backtest fixes this path.
package backtest

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/economic"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Setup is a history, and the rows of it that are replayed.
type Setup struct {
	History *series.Series
	// Step is the years from one row to the next.
	Step float64
	// Rows are those of each decision, and then that of the end.
	Rows []int
	// Window is the rows that a decision looks back, or 0 for all.
	Window int

	// Roles is set for a history of yields, from which the credit generator is calibrated.
	Roles *quoted.Roles
	// Economy is set in its place for the economy generator, and History is then its Series.
	Economy *economic.History
	// Any other history is the table of the history generator, and these are its settings.
	Index    string
	Block    int
	CashRate float64
}

// Schedule says which part of a history is replayed.
type Schedule struct {
	// From and To are the first and last dates; Periods, in place of From, counts back from the last.
	From, To time.Time
	Periods  int
	// Every is the years between decisions, and Window those of history that each may use. 0 means one row, and all.
	Every, Window float64
}

// Apply returns a setup with the rows and the window of the schedule.
func (s Schedule) Apply(setup Setup) (*Setup, error) {
	h := setup.History
	var faults fault.List
	inRows := func(key string, years float64) int {
		rows := int(math.Round(years / setup.Step))
		faults.Require(years == 0 || rows >= 1, key, "it is less than one row of the history; give %s or more", units.FormatTime(setup.Step))
		return max(rows, 0)
	}
	every, window := max(inRows("every", s.Every), 1), inRows("window", s.Window)
	faults.Require(h.Dates != nil || s.From.IsZero() && s.To.IsZero(), "", "the history has no dates; give periods in place of from and to")
	faults.Require(s.From.IsZero() || s.Periods == 0, "periods", "from is given too; keep one")
	faults.Require(s.Periods >= 0, "periods", "found %d; give 1 or more", s.Periods)
	if err := faults.Err(); err != nil {
		return nil, err
	}

	last := h.Len() - 1
	if !s.To.IsZero() {
		last = rowAt(h, s.To)
	}
	first, key := cmp.Or(window, last/2), "window"
	switch {
	case s.Periods > 0:
		first, key = last-s.Periods*every, "periods"
	case !s.From.IsZero():
		first, key = rowAt(h, s.From), "from"
	}
	const fewestRows = 10
	switch {
	case first < fewestRows:
		return nil, fault.Setting(key, "it leaves %d rows of history before the first decision; leave at least %d", max(first, 0), fewestRows)
	case first+every > last:
		return nil, fault.Setting(key, "no whole period follows the first decision, as the history ends at %s; start earlier", h.Label(max(last, 0)))
	}
	setup.Window = window
	for row := first; row <= last; row += every {
		setup.Rows = append(setup.Rows, row)
	}
	return &setup, nil
}

// rowAt returns the last row that is known on a date, or -1.
func rowAt(h *series.Series, date time.Time) int {
	after, _ := slices.BinarySearchFunc(h.Dates, date.AddDate(0, 0, 1), time.Time.Compare)
	return after - 1
}
