package guarantee

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/internal/sampling"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

const (
	// probabilityTolerance keeps rounding in a sum of probabilities from breaching the limit.
	probabilityTolerance = 1e-12
	// valueTolerance is the part of the guarantee that rounding may miss without a shortfall. The report's histogram allows the same.
	valueTolerance = 1e-9
)

// Outcome is how a portfolio fares. Standard errors hold for independent paths.
type Outcome struct {
	Name string
	// Units holds the units held of each of [Market.Assets].
	Units []float64
	// Return is the mean over scenarios of the yearly compound return on what is invested.
	Return     risk.Estimate
	FinalValue risk.Estimate
	// VaR and CVaR are of the guarantee less the final value, so below 0 is safe.
	VaR, CVaR            risk.Estimate
	ShortfallProbability risk.Estimate
	// Policyholder and Insurer are the expected shares of the final value, and
	// TopUp is what the insurer expects to add to it to meet the guarantee.
	Policyholder, Insurer, TopUp risk.Estimate
	// Passes says that the shortfall probability is within the limit, and
	// Marginal that it is within sampling error of the limit, on either side.
	Passes, Marginal bool
}

// Judge returns the outcome of holding some units of each asset.
func (m *Market) Judge(name string, units []float64) Outcome {
	s, guarantee := m.settings, m.settings.Guarantee()
	values := m.FinalValues(units)
	scratch := make([]float64, len(values.Values))
	of := func(f func(value float64) float64) risk.Sample {
		for i, value := range values.Values {
			scratch[i] = f(value)
		}
		return m.sample(scratch)
	}
	payoff := s.payoff()
	o := Outcome{
		Name: name, Units: units,
		FinalValue:           values.Mean(),
		ShortfallProbability: values.LowerPartialMoment(0, guarantee*(1-valueTolerance)),
		TopUp:                values.LowerPartialMoment(1, guarantee),
		Return:               of(m.yearlyReturn).Mean(),
		Policyholder:         of(payoff).Mean(),
		Insurer:              of(func(value float64) float64 { return value - payoff(value) }).Mean(),
	}
	losses := of(func(value float64) float64 { return guarantee - value })
	o.VaR, o.CVaR = losses.Tail(s.Confidence)

	margin := s.ShortfallLimit - o.ShortfallProbability.Value
	atLimit := sampling.ProbabilityError(s.ShortfallLimit, m.Scenarios())
	o.Passes = margin >= -probabilityTolerance
	o.Marginal = sampling.Guarantee.Covers(margin, max(o.ShortfallProbability.StandardError, atLimit))
	return o
}

func (m *Market) yearlyReturn(value float64) float64 {
	return math.Exp(math.Log(max(value, 0)/m.settings.Invested())/m.settings.Term) - 1
}

// Comparison is the outcome of each of some strategies.
type Comparison struct {
	// Outcomes are in the order of the strategies.
	Outcomes []Outcome
	// Ranking lists their indices: the acceptable ones from the highest expected
	// return down, and then the others from the lowest shortfall probability up.
	Ranking []int
	// Lead is by how much the best one's expected return exceeds that of the
	// next acceptable one on the same scenarios. MarginalLead says that this is
	// less than its sampling error. Both are zero without two acceptable strategies.
	Lead         risk.Estimate
	MarginalLead bool
}

// Best returns the acceptable strategy with the highest expected return, if there is one.
func (c *Comparison) Best() (best Outcome, ok bool) {
	if len(c.Ranking) == 0 || !c.Outcomes[c.Ranking[0]].Passes {
		return Outcome{}, false
	}
	return c.Outcomes[c.Ranking[0]], true
}

// Compare judges and ranks strategies, on at most so many threads; 0 means one for each core.
func (m *Market) Compare(ctx context.Context, strategies []Strategy, threads int) (*Comparison, error) {
	c := &Comparison{Outcomes: make([]Outcome, len(strategies)), Ranking: make([]int, len(strategies))}
	err := parallel.Chunks(ctx, threads, len(strategies), 1, func(_, i, _ int) error {
		units, err := m.Buy(strategies[i])
		if err == nil {
			c.Outcomes[i], c.Ranking[i] = m.Judge(strategies[i].Name, units), i
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(c.Ranking, func(i, j int) int { return prefer(c.Outcomes[i], c.Outcomes[j]) })
	if len(strategies) > 1 && c.Outcomes[c.Ranking[1]].Passes {
		c.Lead = m.Lead(c.Outcomes[c.Ranking[0]].Units, c.Outcomes[c.Ranking[1]].Units)
		c.MarginalLead = sampling.Guarantee.Covers(c.Lead.Value, c.Lead.StandardError)
	}
	return c, nil
}

// prefer is negative if a ranks above b.
func prefer(a, b Outcome) int {
	switch {
	case a.Passes && b.Passes:
		return cmp.Compare(b.Return.Value, a.Return.Value)
	case a.Passes:
		return -1
	case b.Passes:
		return 1
	}
	return cmp.Compare(a.ShortfallProbability.Value, b.ShortfallProbability.Value)
}

// Lead returns by how much one portfolio's expected return exceeds another's.
// They share their scenarios, so the error is far below that of either return.
func (m *Market) Lead(units, other []float64) risk.Estimate {
	gaps, others := m.FinalValues(units), m.FinalValues(other).Values
	for i, value := range gaps.Values {
		gaps.Values[i] = m.yearlyReturn(value) - m.yearlyReturn(others[i])
	}
	return gaps.Mean()
}
