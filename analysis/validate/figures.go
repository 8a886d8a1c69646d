package validate

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/analysis/internal/rules"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
)

// beyondDoubt is how many standard errors the mean of the control variate must be from 0
// to show that the process's expectations are wrong.
const beyondDoubt = 5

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

func (s outcomeSample) beside(inSample float64, fresh risk.Estimate) analysis.Figure {
	if !s.independent {
		fresh.StandardError = math.NaN()
	}
	return rules.Beside(inSample, fresh)
}

// expectedWealth uses a control variate: wealth less a multiple of it has the same
// mean and far less noise. A control that does not average 0 is unsound, and is not used.
func (s outcomeSample) expectedWealth(rounding float64) (mean risk.Estimate, sound bool) {
	wealth, control := s.wealth(), s.of(func(o pathOutcome) float64 { return o.Control })
	if bias := control.Mean(); math.Abs(bias.Value) > beyondDoubt*bias.StandardError+rounding {
		return wealth.Mean(), false
	}
	if control.StandardDeviation().Value <= rounding {
		return wealth.Mean(), true
	}
	// The variance of a weighted mean sums the squares of the weights, so the best multiple does too.
	squares := s.of(func(o pathOutcome) float64 { return o.Weight * o.Weight }).Values
	_, multiple := stat.LinearRegression(control.Values, wealth.Values, squares, false)
	return s.of(func(o pathOutcome) float64 { return o.Wealth - multiple*o.Control }).Mean(), true
}

func (s outcomeSample) objective(p *portfolio.Program) risk.Estimate {
	if p.Objective.IsWealth() {
		mean, _ := s.expectedWealth(p.Rounding(portfolio.Money))
		return mean
	}
	return p.Objective.Measure(s.losses(len(s.outcomes[0].Losses) - 1))
}

// outOfSample measures the plan on the paths that were followed.
func (v *validation) outOfSample(j *job.Job, all followed, independent bool) *analysis.OutOfSample {
	program, sample := v.plan.Program, outcomeSample{all.Plan, independent}
	wealth, sound := sample.expectedWealth(program.Rounding(portfolio.Money))
	if !sound {
		j.Warnf("On the fresh paths the assets did not return, on average, what the generator expects of them. Expected wealth is therefore a plain average, and less precise; more --paths will tell whether that was chance.")
	}
	objective, promised := sample.objective(program), v.promise.Wealth
	fresh := &analysis.OutOfSample{
		Objective:      sample.beside(v.promise.Objective, objective),
		ExpectedWealth: sample.beside(promised, wealth), PlainWealth: sample.beside(promised, sample.wealth().Mean()),
		Risks: v.checkRisks(sample), FinalWealth: sample.wealth(), Against: v.Against,
		Paths: len(all.Plan), PathsDrawn: all.Drawn, Resolves: all.Resolves, Infeasible: all.Infeasible, Carried: v.multipliers != nil,
	}
	if job.TraderView(j.Case) {
		rules.SpareTraderLimits(fresh.Risks)
	}
	total := 0.0
	for _, o := range all.Plan {
		total += o.Weight
	}
	fresh.InfeasibleProbability = all.InfeasibleWeight / total
	if len(all.Held) > 0 {
		// The two plans met the same paths, so taking their errors as independent errs on the safe side.
		held := outcomeSample{all.Held, independent}.objective(program)
		gain := risk.Estimate{Value: v.plan.Program.Gain(held.Value, objective.Value), StandardError: math.Hypot(held.StandardError, objective.StandardError)}
		figure := sample.beside(v.plan.Program.Gain(v.held.Objective().Value, fresh.Objective.InSample), gain)
		fresh.Recourse = &figure
	}
	return fresh
}

func (v *validation) checkRisks(sample outcomeSample) []analysis.CheckedRisk {
	checked, promised := []analysis.CheckedRisk{}, v.promise.Risks
	for _, r := range v.plan.Program.Risks {
		rounding := v.plan.Program.Rounding(r.Unit)
		for range r.Stages {
			in, losses := promised[len(checked)], sample.losses(len(checked))
			valueAtRisk, cvar := losses.Tail(r.Confidence)
			chance := losses.LowerPartialMoment(0, rounding)
			chance.Value = max(1-chance.Value, 0)
			c := analysis.CheckedRisk{
				Name: in.Name, Time: in.Time, Confidence: r.Confidence, Limit: r.Limit, Unit: r.Unit,
				VaR:             sample.beside(in.VaR, valueAtRisk),
				CVaR:            sample.beside(in.CVaR, cvar),
				LossProbability: sample.beside(in.LossProbability, chance),
			}
			c.Finding = c.CVaR.Against(r.Limit + rounding)
			checked = append(checked, c)
		}
	}
	return checked
}
