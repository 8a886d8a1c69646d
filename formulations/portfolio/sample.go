package portfolio

import "github.com/recourse-alm/recourse/formulations/risk"

// Risk returns the loss, at the horizon, of which the objective is a function.
func (o Objective) Risk() Risk { return o.risk }

// Measure returns the objective's value on a sample of the losses of [Objective.Risk].
func (o Objective) Measure(losses risk.Sample) risk.Estimate {
	if o.tail {
		return losses.CVaR(o.risk.Confidence)
	}
	scores := losses
	scores.Values = make([]float64, len(losses.Values))
	for i, loss := range losses.Values {
		scores.Values[i] = o.perLoss*loss + o.perExcess*max(loss, 0)
	}
	return scores.Mean()
}

// IsCVaR reports whether the objective is the CVaR of its loss, and not an expectation.
func (o Objective) IsCVaR() bool { return o.tail }
