// Package guarantee chooses how to invest the premium of a contract that
// promises a minimum return, after Sun.
//
// A strategy buys assets of a tree today and holds them to the contract's term;
// what they pay on the way earns the cash rate. A [Market] holds what each
// asset is worth by then in each scenario. [Market.Compare] judges listed
// strategies on it, and [Market.Program] is the linear program for the best mix.
package guarantee

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Cash names the bank account wherever an asset may be named. A unit costs 1.
const Cash = "cash"

// Contract is a single-premium policy with a minimum return and a share in the profit.
type Contract struct {
	Premium float64
	// Costs is the part of the premium that is not invested, as a fraction.
	Costs float64
	// Term is in years, and is a date of the tree.
	Term float64
	// GuaranteedRate is compounded yearly on what is invested.
	GuaranteedRate float64
	// Participation is the policyholder's share of the investment profit. The
	// policyholder gets the sum invested plus that share, or the guarantee if it is more.
	Participation float64
}

// Invested returns the premium less costs.
func (c Contract) Invested() float64 { return c.Premium * (1 - c.Costs) }

// Guarantee returns the least that the policyholder is paid at the term.
func (c Contract) Guarantee() float64 { return c.Invested() * math.Pow(1+c.GuaranteedRate, c.Term) }

// payoff returns what the policyholder is paid, as a function of the final
// value. The insurer keeps the rest, or makes up the difference.
func (c Contract) payoff() func(value float64) float64 {
	invested, guarantee := c.Invested(), c.Guarantee()
	return func(value float64) float64 {
		return max(guarantee, invested+c.Participation*(value-invested))
	}
}

// Settings are the contract and the insurer's rules for investing its premium.
type Settings struct {
	Contract
	// ShortfallLimit is the highest acceptable probability of ending below the guarantee.
	ShortfallLimit float64
	// Confidence is that of the VaR and CVaR of the guarantee less the final value.
	Confidence float64
	// IdleProceeds names assets whose payments earn no interest until the term.
	IdleProceeds []string
	// Antithetic says that the scenarios come in antithetic pairs, which standard errors allow for.
	Antithetic bool
}

func (s Settings) validate(faults *fault.List) {
	faults.Require(s.Premium > 0 && !math.IsInf(s.Premium, 0), "premium", "found %g; give the single premium, above 0", s.Premium)
	faults.Require(s.Costs >= 0 && s.Costs < 1, "costs", "found %g; give the part of the premium that is not invested, such as 20%%", s.Costs)
	faults.Require(math.Abs(s.GuaranteedRate) < 1, "guaranteed_rate", "found %g; give a yearly rate such as 2.25%%", s.GuaranteedRate)
	faults.Require(s.Participation >= 0 && s.Participation <= 1, "participation", "found %g; give a share from 0 to 100%%", s.Participation)
	if faults.Require(s.ShortfallLimit >= 0 && s.ShortfallLimit < 1, "shortfall_limit", "found %g; give a probability such as 3%%", s.ShortfallLimit) {
		faults.Require(s.Confidence > 0 && s.Confidence < 1, "confidence", "found %g; give a probability above 0 and below 1, such as 97%%", s.Confidence)
	}
}

func item(list string, i int) string { return fmt.Sprint(list, ".", i) }
