package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Backtest replays the case through its history, once for each of some seeds
// that count up from the case's. The report is on the first, beside the spread of all.
func (s *Study) Backtest(ctx context.Context, seeds int, spread Spread) (*Result, error) {
	model, err := s.portfolioModel("backtest")
	if err != nil {
		return nil, err
	}
	if s.Case.Backtest == nil {
		return nil, s.faultf("the case has no backtest block; add one, as in recourse init tracking-backtest")
	}
	records, interim, err := taskSet[backtest.Record]{
		command: "backtest", settings: fmt.Sprint(seeds), count: seeds,
		do: func(ctx context.Context, task *Study, k int) (backtest.Record, error) {
			if seeds == 1 {
				task = s // with all the cores, and its progress shown
			}
			return backtest.Run(ctx, s.Case.Backtest, task.backtestJob(ctx, model, uint64(k)))
		},
	}.run(ctx, s, spread)
	if err != nil || interim != nil {
		return interim, err
	}
	v := backtestView{Record: records[0], all: records, seed: s.Case.Generator.Seed, index: "Index", liabilityLimit: math.Inf(1)}
	if m, ok := model.(*cases.ALM); ok {
		v.index = map[bool]string{true: "Benchmark", false: "Cash"}[m.Benchmark != nil]
		if m.Liabilities != nil {
			v.liabilityLimit = m.Liabilities.CVaRLimit
		}
	}
	s.checkBacktest(v)
	r, err := s.backtestReport(ctx, v)
	if err != nil {
		return nil, err
	}
	return newResult(solvers.Optimal, r, v.json(s.warningList()))
}

func (s *Study) backtestJob(ctx context.Context, model cases.Portfolio, later uint64) backtest.Job {
	job := backtest.Job{
		Generator: *s.Case.Generator, Solve: s.solveFunc(ctx),
		Progress: func(date string, done, of int) { s.progress("Deciding at %s, date %d of %d", date, done+1, of) },
	}
	job.Generator.Seed, job.Generator.Threads = job.Generator.Seed+later, s.Threads
	switch m := model.(type) {
	case *cases.ALM:
		job.ALM = &m.Settings
	case *cases.Tracking:
		job.Tracking = &m.Settings
	}
	return job
}

// backtestView is the record of the case's own seed, beside those of all the seeds.
type backtestView struct {
	backtest.Record
	all  []backtest.Record
	seed uint64
	// index names what the portfolio is compared with.
	index          string
	liabilityLimit float64
}

func (v backtestView) infeasibleDates() []string {
	dates := []string{}
	for _, d := range v.Dates {
		if d.Infeasible {
			dates = append(dates, d.Label)
		}
	}
	return dates
}

func (s *Study) checkBacktest(v backtestView) {
	if dates := v.infeasibleDates(); len(dates) > 0 {
		const most = 4
		shown := slices.Clone(dates[:min(len(dates), most)])
		if len(dates) > most {
			shown = append(shown, fmt.Sprint(len(dates)-most, " more"))
		}
		s.warnf("No plan met the limits on %s of %d, so the holdings were kept: %s.", plural(len(dates), "date"), len(v.Dates)-1, sentenceList(shown))
	}
	for _, doubt := range v.Doubts {
		s.notes = append(s.notes, "Calibration at "+v.Dates[0].Label+": "+doubt)
	}
	if slices.ContainsFunc(v.Assets, func(a tree.Asset) bool { return a.Rating != "" }) {
		s.warn("Rated bonds are priced on their rating's curve throughout, so none defaults or is downgraded. That flatters their returns.")
	}
}

type performanceJSON struct {
	Seed          uint64        `json:"seed"`
	Return        report.Number `json:"return"`
	IndexReturn   report.Number `json:"index_return"`
	Volatility    report.Number `json:"volatility"`
	TrackingError report.Number `json:"tracking_error"`
	Turnover      report.Number `json:"turnover"`
	Costs         report.Number `json:"costs"`
}

type periodJSON struct {
	Date      string  `json:"date"`
	Portfolio float64 `json:"portfolio"`
	Index     float64 `json:"index"`
	Paid      float64 `json:"paid,omitempty"`
	// Status is absent at the end, where nothing is decided.
	Status solvers.Status `json:"status,omitempty"`
	Cost   float64        `json:"cost"`
	Cash   float64        `json:"cash"`
	Values report.Named   `json:"values"`
}

type breachesJSON struct {
	Name     string  `json:"name"`
	Horizon  float64 `json:"horizon"`
	Limit    float64 `json:"limit"`
	Trials   int     `json:"trials"`
	Count    int     `json:"count"`
	Expected float64 `json:"expected"`
}

type backtestJSON struct {
	Status solvers.Status `json:"status"`
	performanceJSON
	Breaches   []breachesJSON    `json:"breaches"`
	Infeasible []string          `json:"infeasible_dates"`
	Periods    []periodJSON      `json:"periods"`
	Seeds      []performanceJSON `json:"seeds"`
	Warnings   []string          `json:"warnings"`
}

func (v backtestView) json(warnings []string) backtestJSON {
	j := backtestJSON{Status: solvers.Optimal, Breaches: []breachesJSON{}, Infeasible: v.infeasibleDates(), Warnings: warnings}
	for k, record := range v.all {
		p := record.Performance()
		j.Seeds = append(j.Seeds, performanceJSON{
			v.seed + uint64(k), report.Number(p.Return), report.Number(p.IndexReturn), report.Number(p.Volatility),
			report.Number(p.TrackingError), report.Number(p.Turnover), report.Number(p.Costs),
		})
	}
	j.performanceJSON = j.Seeds[0]
	for _, b := range v.Breaches(v.liabilityLimit) {
		j.Breaches = append(j.Breaches, breachesJSON{b.Name, b.Years, b.Limit, b.Trials, b.Count, b.Expected})
	}
	for k, d := range v.Dates {
		period := periodJSON{Date: d.Label, Portfolio: d.Portfolio, Index: d.Index, Paid: d.Paid, Cost: d.Cost, Cash: d.Cash}
		if k < len(v.Dates)-1 {
			period.Status = map[bool]solvers.Status{false: solvers.Optimal, true: solvers.Infeasible}[d.Infeasible]
		}
		for i, a := range v.Assets {
			period.Values.Add(a.Name, d.Values[i])
		}
		j.Periods = append(j.Periods, period)
	}
	return j
}
