// Package backtest replays a portfolio model through history. At each date it
// calibrates on the rows up to that date, solves, trades at that date's prices,
// and carries the holdings on to the next.
package backtest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
)

// Market is a history from which both forecasts and real returns are taken.
type Market interface {
	history() *series.Series
	// step is the years from one row to the next.
	step() float64
	// assets are all those of the case, in its order.
	assets() []tree.Asset
	// on returns the market on the last of the rows from first to now, and may look at no others.
	on(first, now int) (view, error)
}

// view is the market on one date.
type view struct {
	// process forecasts the assets that have not matured.
	process tree.Process
	// until returns what then really happened up to a later row.
	until func(next int) (outcome, error)
	// doubts are those of the calibration.
	doubts []string
}

// outcome is what 1 of money became over a period.
type outcome struct {
	// kept is what is still in each asset at the end, and paid what it paid out as cash.
	kept, paid map[string]float64
	cash       float64
	// index is NaN unless the history has an index of its own.
	index float64
}

// Schedule says which part of a history is replayed.
type Schedule struct {
	// From and To are the first and last dates; Periods, in place of From, counts back from the last.
	From, To time.Time
	Periods  int
	// Every is the years between decisions, and Window those of history that each may use. 0 means one row, and all.
	Every, Window float64
}

// Setup is a backtest that is ready to run.
type Setup struct {
	market Market
	// rows are those of each decision, and then that of the end.
	rows []int
	// window is the rows that a decision looks back, or 0 for all.
	window int
}

// New lays a schedule on a market.
func New(m Market, s Schedule) (*Setup, error) {
	h := m.history()
	var faults fault.List
	inRows := func(key string, years float64) int {
		rows := int(math.Round(years / m.step()))
		faults.Require(years == 0 || rows >= 1, key, "it is less than one row of the history; give %s or more", units.FormatTime(m.step()))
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
		return nil, fault.Setting(key, "no whole period follows the first decision, as the history ends at %s; start earlier", label(h, max(last, 0)))
	}
	setup := &Setup{market: m, window: window}
	for row := first; row <= last; row += every {
		setup.rows = append(setup.rows, row)
	}
	return setup, nil
}

// rowAt returns the last row that is known on a date, or -1.
func rowAt(h *series.Series, date time.Time) int {
	after, _ := slices.BinarySearchFunc(h.Dates, date.AddDate(0, 0, 1), time.Time.Compare)
	return after - 1
}

// label names a row by its date, or else by its number.
func label(h *series.Series, row int) string {
	if h.Dates == nil {
		return fmt.Sprint("row ", row+1)
	}
	return units.FormatDate(h.Dates[row])
}

// elapsed returns the years from the first decision to the k-th.
func (s *Setup) elapsed(k int) float64 { return float64(s.rows[k]-s.rows[0]) * s.market.step() }

func (s *Setup) view(k int) (view, error) {
	first, now := 0, s.rows[k]
	if s.window > 0 {
		first = max(now-s.window, 0)
	}
	return s.market.on(first, now)
}
