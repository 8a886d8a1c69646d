package report

import (
	"github.com/recourse-alm/recourse/analysis/backtest"
	"github.com/recourse-alm/recourse/report/internal/replay"
)

// Backtest reports on the replay with the case's own seed, beside the performance of any others.
func Backtest(r *backtest.Result) *Report { return &Report{replay.New(r)} }
