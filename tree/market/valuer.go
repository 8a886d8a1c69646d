package market

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// Discount implements [tree.Valuer]. A market without yields has no curve.
func (m *Process) Discount(t float64) (nominal, indexed float64) {
	if m.yields == 0 {
		return 0, 0
	}
	one := instrument.CashFlows{{Time: t, Amount: 1}}
	if _, later := one.Split(0); len(later) == 0 {
		return 1, 0
	}
	l := m.curve.ledger(instrument.Stream{Fixed: one}, 0)
	return l.value(m.start), 0
}

// Revalue implements [tree.Valuer]. A bond index moves as the par bonds that it holds today.
func (m *Process) Revalue(shift instrument.Shift) []float64 {
	var prices []float64
	for _, maturities := range m.ladders[:m.bondIndices()] {
		growth := 0.0
		for _, maturity := range maturities {
			par, flows := m.curve.tenor(maturity), instrument.CashFlows{{Time: maturity, Amount: 1}}
			for date, accrual := range (instrument.Schedule[float64]{End: maturity, Period: 1}).Backward() {
				flows = append(flows, instrument.CashFlow{Time: date, Amount: accrual * par.at(m.start)})
			}
			bond := instrument.Stream{Fixed: flows.Merged()}
			growth += bond.Shifted(m.Discount, shift) / bond.Shifted(m.Discount, instrument.Shift{})
		}
		prices = append(prices, bondIndexStart*growth/float64(len(maturities)))
	}
	for _, log := range m.logIndices(m.start) {
		prices = append(prices, math.Exp(log)*(1+shift.Shares))
	}
	return prices
}

// Valuing implements [tree.Valuer]. A bond index's duration is the mean of its par bonds' at their own yields.
func (m *Process) Valuing(stream *instrument.Stream, durations bool) (tree.Process, error) {
	q := *m
	if q.stream = stream; stream != nil {
		q.layout.Assets = append(slices.Clip(m.layout.Assets), tree.Asset{})
	}
	if durations {
		q.rungs = m.holding(0).ladders[:m.bondIndices()]
		for _, a := range m.layout.Assets[:m.bondIndices()] {
			q.layout.Factors = append(slices.Clip(q.layout.Factors), "duration:"+a.Name)
		}
	}
	return &q, nil
}

func (l *ladder) duration(state []float64) (sum float64) {
	for i := range l.rungs {
		r := &l.rungs[i]
		if y := r.bought.at(state); r.maturity > 1 {
			sum += (1 + y) * r.annuity(y)
		} else {
			sum += r.maturity
		}
	}
	return sum / float64(len(l.rungs))
}

// streamStep is the stream over one step.
type streamStep struct {
	// due holds the payments of each substep, and ends the times between which those run.
	due   []instrument.CashFlows
	ends  []float64
	later ledger
	// moves are the principal moves of the yields over the step, made when first needed.
	moves [][]float64
}

func (m *Process) newStreamStep(from, to float64, substeps []substep) *streamStep {
	if m.stream == nil {
		return nil
	}
	s := &streamStep{ends: []float64{from}, later: m.curve.ledger(*m.stream, to)}
	for j := range substeps {
		s.ends = append(s.ends, s.ends[j]+substeps[j].length)
	}
	s.ends[len(substeps)] = to
	for j := range substeps {
		s.due = append(s.due, m.stream.Fixed.Between(s.ends[j], s.ends[j+1]))
	}
	return s
}

// accrue returns what has been paid, with its interest, after a substep in which cash grows by a factor.
func (s *streamStep) accrue(paid float64, substep int, growth float64) float64 {
	if paid *= growth; len(s.due[substep]) > 0 {
		paid += s.due[substep].Grown(s.ends[substep], s.ends[substep+1], growth)
	}
	return paid
}

// expectStream takes the stream's value by a three-point rule along each principal move of the yields.
// What is paid follows the mean path, with its share of what cash gains by convexity.
func (s *stepper) expectStream(parent, mean *tree.Node) {
	o, cash := s.owed, len(s.ladders)-1
	paid, grown, amounts, shares := 0.0, 1.0, 0.0, 0.0
	end := s.followMean(parent, func(j int, before, after []float64) {
		growth := s.substeps[j].ladderGrowth(&s.substeps[j].ladders[cash], before, after)
		paid, grown = o.accrue(paid, j, growth), grown*growth
		for _, flow := range o.due[j] {
			left := (o.ends[len(o.due)] - flow.Time) / (o.ends[len(o.due)] - o.ends[0])
			amounts, shares = amounts+math.Abs(flow.Amount), shares+math.Abs(flow.Amount)*left*left*(3-2*left)
		}
	})
	if amounts > 0 {
		paid *= math.Pow(mean.CashGrowth/grown, shares/amounts)
	}
	if o.moves == nil {
		loadings := correlation.Factor(correlation.Tabulate(s.yields, s.yields, s.stepCovariances.variance[len(s.substeps)].At))
		o.moves = correlation.Tabulate(len(loadings[0]), s.yields, func(k, i int) float64 { return math.Sqrt(3) * loadings[i][k] })
	}
	centre, moved := o.later.value(end), make([]float64, s.yields)
	value := centre
	for _, move := range o.moves {
		for _, sign := range [...]float64{-1, 1} {
			value += (o.later.value(floats.AddScaledTo(moved, end[:s.yields], sign, move)) - centre) / 6
		}
	}
	mean.Price[len(mean.Price)-1], mean.Flow[len(mean.Flow)-1] = value, paid
}
