package backtest

import (
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/history"
)

// market is a history from which both the forecasts and the realised returns are taken.
type market interface {
	// on returns the market on the last of the rows from first to now, and may look at no others.
	on(first, now int) (marketState, error)
}

// marketState is the market on one date.
type marketState struct {
	// process forecasts the assets that have not matured. It is nil if there are none.
	process tree.Process
	// until returns what then really happened up to a later row.
	until func(next int) (growth, error)
	// warnings are those of the calibration.
	warnings []string
}

// growth is what 1 of money became over a period.
type growth struct {
	// value is what is still in each asset at the end, and paid is what the asset paid out as cash.
	value, paid map[string]float64
	// gain is what 1 of each swap's notional made.
	gain map[string]float64
	cash float64
	// inflation is the growth of the price index less 1, or 0 if there is none.
	inflation float64
	// index is NaN unless the history has an index of its own.
	index float64
}

func marketOf(j *job.Job) (market, error) {
	c := j.Case
	if c.Backtest == nil || c.Generator == nil {
		return nil, j.Faultf("the case has no backtest block; add one, as in recourse init tracking-backtest")
	}
	switch process := c.Generator.Process.(type) {
	case *credit.Process:
		if c.Backtest.Roles != nil || c.Backtest.Economy != nil {
			config := process.Config()
			if len(config.Forecasts)+len(config.Crashes) > 0 {
				j.Warn("The forecasts and crashes are views held on the case's own date, so the backtest leaves them out.")
			}
			config.Forecasts, config.Crashes = nil, nil
			return &bondMarket{c.Backtest, config}, nil
		}
	case *history.Process:
		if c.Backtest.Roles == nil && c.Backtest.Economy == nil {
			return tableMarket{c.Backtest}, nil
		}
	}
	return nil, j.Faultf("the generator is not of the kind for which the backtest block was read; load a case that has both")
}
