package study

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/report"
)

const (
	// beyondChance is how many standard errors a difference must be to count as real.
	beyondChance = 2
	// beyondDoubt is how many standard errors the mean of luck must be from 0 to show
	// that the process's expectations are wrong.
	beyondDoubt = 5
)

// checkedFigure is a figure as the tree promised it, and as fresh scenarios give it.
type checkedFigure struct {
	InSample      report.Number `json:"in_sample"`
	Mean          report.Number `json:"mean"`
	StandardError report.Number `json:"standard_error"`
}

// outOfSampleJSON is the plan's record on fresh scenarios. Its own figure is the objective.
type outOfSampleJSON struct {
	checkedFigure
	Wealth checkedFigure `json:"expected_wealth"`
	// PlainWealth is estimated without the control variate.
	PlainWealth checkedFigure `json:"expected_wealth_uncontrolled"`
	// Recourse is the gain in the objective over the best plan that never rebalances.
	Recourse *checkedFigure `json:"value_of_recourse,omitempty"`
	Risks    []checkedRisk  `json:"risks"`

	Paths      int `json:"paths"`
	PathsDrawn int `json:"paths_drawn"`
	Resolves   int `json:"resolves"`
	Infeasible int `json:"infeasible_resolves"`
	// InfeasibleChance is the probability of meeting an infeasible re-solve on a path.
	InfeasibleChance float64 `json:"infeasible_probability"`

	wealth risk.Sample
}

// checkedRisk is one risk at one date.
type checkedRisk struct {
	Name       string        `json:"name"`
	Time       float64       `json:"time"`
	Confidence float64       `json:"confidence"`
	Limit      report.Number `json:"limit"`
	VaR        checkedFigure `json:"var"`
	CVaR       checkedFigure `json:"cvar"`
	Chance     checkedFigure `json:"loss_probability"`
	Status     limitFinding  `json:"status"`
	unit       portfolio.Unit
	rounding   float64
}

// limitFinding is how a CVaR on fresh scenarios stands against its limit.
type limitFinding string

const (
	limitHolds   limitFinding = "holds"
	limitUnclear limitFinding = "unclear"
	limitBroken  limitFinding = "broken"
	noLimit      limitFinding = "no_limit"
	// limitByNode is a trader's limit, which holds node by node and says nothing of the CVaR over all paths.
	limitByNode limitFinding = "by_node"
)

// outcomeSample is the outcomes of one plan. Standard errors hold only if they are independent.
type outcomeSample struct {
	outcomes    []pathOutcome
	independent bool
}

func (s outcomeSample) of(value func(pathOutcome) float64) risk.Sample {
	var sample risk.Sample
	for _, o := range s.outcomes {
		sample.Values, sample.Weights = append(sample.Values, value(o)), append(sample.Weights, o.Weight)
	}
	return sample
}

func (s outcomeSample) wealth() risk.Sample {
	return s.of(func(o pathOutcome) float64 { return o.Wealth })
}

func (s outcomeSample) losses(figure int) risk.Sample {
	return s.of(func(o pathOutcome) float64 { return o.Losses[figure] })
}

func (s outcomeSample) beside(inSample float64, fresh risk.Estimate) checkedFigure {
	if !s.independent {
		fresh.StandardError = math.NaN()
	}
	return checkedFigure{report.Number(inSample), report.Number(fresh.Value), report.Number(fresh.StandardError)}
}

// expectedWealth uses luck as a control variate: wealth less a multiple of luck has
// the same mean and far less noise. If luck does not average 0, the control is
// unsound and is not used.
func (s outcomeSample) expectedWealth(rounding float64) (mean risk.Estimate, sound bool) {
	wealth, luck := s.wealth(), s.of(func(o pathOutcome) float64 { return o.Luck })
	if bias := luck.Mean(); math.Abs(bias.Value) > beyondDoubt*bias.StandardError+rounding {
		return wealth.Mean(), false
	}
	if luck.StandardDeviation().Value <= rounding {
		return wealth.Mean(), true
	}
	// The variance of a weighted mean sums the squares of the weights, so the best multiple does too.
	squares := s.of(func(o pathOutcome) float64 { return o.Weight * o.Weight }).Values
	_, multiple := stat.LinearRegression(luck.Values, wealth.Values, squares, false)
	return s.of(func(o pathOutcome) float64 { return o.Wealth - multiple*o.Luck }).Mean(), true
}

func (s outcomeSample) objective(p *portfolio.Program) risk.Estimate {
	if maximisesWealth(p) {
		mean, _ := s.expectedWealth(roundingIn(p, portfolio.Money))
		return mean
	}
	return p.Objective.Measure(s.losses(len(s.outcomes[0].Losses) - 1))
}

// outOfSample measures the plan on the paths that were followed.
func (v *validation) outOfSample(s *Study, all followed, independent bool) *outOfSampleJSON {
	program, sample := v.view.Program, outcomeSample{all.Plan, independent}
	wealth, sound := sample.expectedWealth(roundingIn(program, portfolio.Money))
	if !sound {
		s.warnf("On the fresh paths the assets did not return, on average, what the generator expects of them. Expected wealth is therefore a plain average, and less precise; more --paths will tell whether that was chance.")
	}
	objective, promised := sample.objective(program), v.view.finalWealth().Mean().Value
	j := &outOfSampleJSON{
		checkedFigure: sample.beside(v.view.Plan.Objective().Value, objective),
		Wealth:        sample.beside(promised, wealth), PlainWealth: sample.beside(promised, sample.wealth().Mean()),
		Risks: v.checkRisks(sample, s.portfolioSettings().TraderView), wealth: sample.wealth(),
		Paths: len(all.Plan), PathsDrawn: all.Drawn, Resolves: all.Resolves, Infeasible: all.Softened,
	}
	total := 0.0
	for _, o := range all.Plan {
		total += o.Weight
	}
	j.InfeasibleChance = all.SoftenedWeight / total
	if len(all.Held) > 0 {
		// The two plans met the same paths, so taking their errors as independent errs on the safe side.
		held := outcomeSample{all.Held, independent}.objective(program)
		gain := risk.Estimate{Value: v.gain(held.Value, objective.Value), StandardError: math.Hypot(held.StandardError, objective.StandardError)}
		figure := sample.beside(v.gain(v.heldObjective, float64(j.InSample)), gain)
		j.Recourse = &figure
	}
	return j
}

func (v *validation) checkRisks(sample outcomeSample, traderView bool) []checkedRisk {
	checked, promised := []checkedRisk{}, v.view.risks()
	for _, r := range v.view.Risks {
		rounding := roundingIn(v.view.Program, r.Unit)
		for k := range r.Stages {
			in, losses := promised[len(checked)], sample.losses(len(checked))
			chance := losses.LowerPartialMoment(0, rounding)
			chance.Value = max(1-chance.Value, 0)
			c := checkedRisk{
				Name: in.Name, Time: in.Time, Confidence: r.Confidence, Limit: report.Number(r.Limit), unit: r.Unit, rounding: rounding,
				VaR:    sample.beside(float64(in.VaR), losses.VaR(r.Confidence)),
				CVaR:   sample.beside(float64(in.CVaR), losses.CVaR(r.Confidence)),
				Chance: sample.beside(float64(in.Chance), chance),
			}
			if c.Status = findLimit(c.CVaR, r.Limit+rounding); c.Status != noLimit && traderView && k > 0 {
				c.Status = limitByNode
			}
			checked = append(checked, c)
		}
	}
	return checked
}

func findLimit(cvar checkedFigure, limit float64) limitFinding {
	switch excess, noise := float64(cvar.Mean)-limit, cvar.noise(); {
	case math.IsInf(limit, 1):
		return noLimit
	case excess > noise:
		return limitBroken
	case excess > -noise:
		return limitUnclear
	}
	return limitHolds
}

// noise returns how far the fresh figure may be from the truth by chance, or 0 if that is unknown.
func (f checkedFigure) noise() float64 {
	if math.IsNaN(float64(f.StandardError)) {
		return 0
	}
	return beyondChance * float64(f.StandardError)
}
