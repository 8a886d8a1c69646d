package study

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/tree"
)

// holdingsRisk is what may become of today's cash and holdings if nothing is
// traded and no liability is paid.
type holdingsRisk struct {
	Value float64   `json:"value"`
	Risk  []riskRow `json:"risk"`

	wealth   []float64 // at each node
	invested bool
}

// riskRow measures the loss from today's value at one date and confidence.
type riskRow struct {
	Time       float64 `json:"time"`
	Confidence float64 `json:"confidence"`
	MeanLoss   float64 `json:"mean_loss"`
	VaR        float64 `json:"var"`
	CVaR       float64 `json:"cvar"`
	// The standard errors are null unless the scenarios are independent paths.
	VaRError  report.Number `json:"var_standard_error"`
	CVaRError report.Number `json:"cvar_standard_error"`
}

// holdingsRisk returns nil unless the case has an alm or tracking block.
func (s *Study) holdingsRisk(ctx context.Context, t *tree.Tree, confidences []float64) (*holdingsRisk, error) {
	model, ok := s.Case.Model.(cases.Portfolio)
	if !ok {
		return nil, nil
	}
	program, err := model.Program(t)
	if err != nil {
		return nil, err
	}
	program.Payment = nil
	plan := program.Follow(func(_ int, arrival portfolio.Arrival) []float64 { return arrival.Holdings })
	h := &holdingsRisk{Value: program.InitialWealth(), wealth: plan.Wealth}
	for _, trade := range plan.Trades {
		h.invested = h.invested || trade.Before != 0
	}
	g := s.Case.Generator
	independent := g != nil && g.Paths > 0 && len(g.Stresses) == 0
	for stage := 1; stage <= t.Horizon() && ctx.Err() == nil; stage++ {
		losses := sampleAt(t, stage, func(node int) float64 { return h.Value - h.wealth[node] })
		losses.Paired = independent && g.Antithetic
		for _, confidence := range confidences {
			h.Risk = append(h.Risk, measureLosses(losses, t.Times()[stage], confidence, independent))
		}
	}
	if h.invested {
		s.doubtThinTails(t, confidences)
	}
	return h, ctx.Err()
}

func measureLosses(losses risk.Sample, time, confidence float64, independent bool) riskRow {
	atRisk, tail := losses.VaR(confidence), losses.CVaR(confidence)
	if !independent {
		atRisk.StandardError, tail.StandardError = math.NaN(), math.NaN()
	}
	return riskRow{
		Time: time, Confidence: confidence, MeanLoss: losses.Mean().Value, VaR: atRisk.Value, CVaR: tail.Value,
		VaRError: report.Number(atRisk.StandardError), CVaRError: report.Number(tail.StandardError),
	}
}

// doubtThinTails names the last date at which too few nodes lie in the farthest tail.
func (s *Study) doubtThinTails(t *tree.Tree, confidences []float64) {
	highest := slices.Max(confidences)
	wanted := int(math.Round(fewestInTail / (1 - highest)))
	for stage := t.Horizon(); stage > 0; stage-- {
		if nodes := len(t.Probabilities(stage)); nodes < wanted {
			s.warnf("Up to %s there are at most %s, too few for a %s VaR or CVaR, which may be far too low. That takes %s or more, such as scenarios.paths gives.",
				units.FormatTime(t.Times()[stage]), plural(nodes, "outcome"), units.FormatRate(highest), count(wanted))
			return
		}
	}
}
