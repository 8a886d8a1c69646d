package cases

import (
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/tracking"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree"
)

// Tracking is the tracking block.
type Tracking struct{ tracking.Settings }

// Block implements [Model].
func (*Tracking) Block() string { return "tracking" }

// Program implements [Portfolio].
func (m *Tracking) Program(t *tree.Tree) (*portfolio.Program, error) {
	return tracking.New(t, m.Settings)
}

// With implements [Portfolio].
func (m *Tracking) With(edit func(*portfolio.Settings)) Portfolio {
	edited := *m
	edit(&edited.Settings.Settings)
	return &edited
}

func (m *Tracking) check(t *tree.Tree) error {
	_, err := m.Program(t)
	return err
}

func readTracking(v settings.Value, c *Case) Model {
	m := &Tracking{tracking.Settings{
		Settings:  readPortfolio(v, c),
		Dates:     readTimes(v.Key("dates")),
		Objective: tracking.Objective(v.Key("objective").Choice("max_wealth", "max_wealth", "min_cvar", "min_mad")),
	}}
	m.Confidence, m.CVaRLimit = readCVaR(v, settings.Value.Loss)
	if m.Objective == tracking.MinCVaR {
		v.Key("confidence").Required()
	}
	return m
}
