package cases

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree"
)

// ALM is the alm block.
type ALM struct{ alm.Settings }

// Block implements [Model].
func (*ALM) Block() string { return "alm" }

// Program implements [Portfolio].
func (m *ALM) Program(t *tree.Tree) (*portfolio.Program, error) { return alm.New(t, m.Settings) }

// With implements [Portfolio].
func (m *ALM) With(edit func(*portfolio.Settings)) Portfolio {
	edited := *m
	edit(&edited.Settings.Settings)
	return &edited
}

func (m *ALM) check(t *tree.Tree) error {
	_, err := m.Program(t)
	return err
}

func readALM(v settings.Value, c *Case) Model {
	m := &ALM{alm.Settings{Settings: readPortfolio(v, c)}}
	if v.Key("liabilities").Exists() {
		m.Liabilities = c.readLiabilities(v)
	}
	if b := v.Key("benchmark"); b.Exists() {
		m.Benchmark = &alm.Benchmark{Return: b.Key("return").Required().Rate(0), Dates: readTimes(b.Key("dates"))}
		m.Benchmark.GrowsPayments = b.Key("payments_grow_at").Choice("cash", "cash", "benchmark") == "benchmark"
		m.Benchmark.Confidence, m.Benchmark.CVaRLimit = readCVaR(b, settings.Value.Loss)
		if math.IsInf(m.Benchmark.CVaRLimit, 1) {
			b.Warnf("there is no cvar_limit, so the shortfall is measured but not limited")
		}
	}
	if u := v.Key("utility"); u.Exists() {
		m.Utility = &alm.Utility{
			Target:           u.Key("target").Required().Number(0),
			SurplusReward:    u.Key("surplus_reward").Required().Number(0),
			ShortfallPenalty: u.Key("shortfall_penalty").Required().Number(math.MaxFloat64),
		}
	}
	if f := v.Key("funding"); f.Exists() {
		m.Funding = &alm.Funding{Floor: f.Key("floor").Required().Ratio(1), Dates: readTimes(f.Key("dates"))}
		m.Funding.Confidence, m.Funding.CVaRLimit = readCVaR(f, settings.Value.Loss)
		if math.IsInf(m.Funding.CVaRLimit, 1) {
			f.Warnf("there is no cvar_limit, so the fall below the floor is measured but not limited")
		}
	}
	if paid := v.Key("contributions"); paid.Exists() {
		m.Contributions = &portfolio.Contributions{Dates: readTimes(paid.Key("dates")), Max: paid.Key("max").Number(math.Inf(1))}
		m.ContributionCost = readOptional(paid.Key("cost"), settings.Value.Ratio)
	}
	m.Objective = alm.Objective(v.Key("objective").Choice("max_wealth", "max_wealth", "max_funding_ratio", "min_contributions"))
	return m
}
