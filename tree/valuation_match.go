package tree

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// Matching corrects each asset by a factor of its own, so liabilities that were corrected as one more
// would drift from a portfolio of several bonds with the same cash flows. Where there is such a portfolio,
// they take its corrections instead.

const (
	// mostHedgeBonds bounds the search for that portfolio, whose cost is the cube.
	mostHedgeBonds = 600
	// hedgeTolerance is the share of the liabilities' moves that the portfolio may miss.
	hedgeTolerance = 1e-4
)

type holding struct {
	asset int
	units float64
}

// replicate returns the default-free bonds that have a stream's cash flows, or nil. They are those
// that are worth as much as the stream on any curve, which is tried on curves with many random waves.
func replicate(p Valuer, s instrument.Stream) []holding {
	last := 0.0
	for _, flow := range slices.Concat(s.Fixed, s.Indexed) {
		last = max(last, flow.Time)
	}
	var bonds []int
	reached := false
	today, wider := p.Revalue(instrument.Shift{}), p.Revalue(instrument.Shift{Spreads: 0.01})
	for i, a := range p.Layout().Assets {
		if a.Maturity > 0 && a.Maturity <= last+years.Instant && today[i] > 0 && wider[i] == today[i] {
			bonds, reached = append(bonds, i), reached || a.Maturity >= last-years.Instant
		}
	}
	if !reached || len(bonds) > mostHedgeBonds {
		return nil
	}
	random := rand.New(rand.NewPCG(1, 1))
	wave := func() func(float64) float64 {
		const height, fastest = 0.1, 60
		speed, phase := fastest*random.Float64(), 2*math.Pi*random.Float64()
		return func(t float64) float64 { return height * math.Sin(speed*t+phase) / max(t, years.Instant) }
	}
	curves := 2*len(bonds) + 8
	prices, values := mat.NewDense(curves, len(bonds), nil), make([]float64, curves)
	for row := range curves {
		shift := instrument.Shift{Rates: wave(), Inflation: wave()}
		revalued := p.Revalue(shift)
		for k, i := range bonds {
			if finite(revalued[i]) {
				prices.Set(row, k, revalued[i]/today[i])
			}
		}
		values[row] = s.Shifted(p.Discount, shift)
	}
	const singular = 1e-10
	var svd mat.SVD
	if !svd.Factorize(prices, mat.SVDThin) || svd.Rank(singular) == 0 {
		return nil
	}
	var amounts, fitted mat.VecDense
	svd.SolveVecTo(&amounts, mat.NewVecDense(curves, values), svd.Rank(singular))
	fitted.MulVec(prices, &amounts)
	if !(floats.Distance(fitted.RawVector().Data, values, math.Inf(1)) <= hedgeTolerance*(slices.Max(values)-slices.Min(values))) {
		return nil
	}
	hedge := make([]holding, len(bonds))
	for k, i := range bonds {
		hedge[k] = holding{i, amounts.AtVec(k) / today[i]}
	}
	return hedge
}

// liabilityMatcher matches the last asset of a family, which is the liabilities.
type liabilityMatcher struct {
	hedge []holding
	// value and paid are the process's own figures for each child, less those of the hedge.
	value, paid []float64
	// owed says that something is left to pay.
	owed bool
}

func (m *liabilityMatcher) hedgeOf(n *Node) (value, paid float64) {
	for _, h := range m.hedge {
		value, paid = value+h.units*n.Price[h.asset], paid+h.units*n.Flow[h.asset]
	}
	return value, paid
}

// remember is called before the assets are matched.
func (m *liabilityMatcher) remember(family []Node) {
	m.value, m.paid, m.owed = m.value[:0], m.paid[:0], false
	for c := range family {
		last := len(family[c].Price) - 1
		value, paid := m.hedgeOf(&family[c])
		m.value, m.paid = append(m.value, family[c].Price[last]-value), append(m.paid, family[c].Flow[last]-paid)
		m.owed = m.owed || family[c].Price[last] != 0
	}
}

// match is called after that, with the parent's prices in the process and in the tree, and the expected child.
func (m *liabilityMatcher) match(own, treePrice []float64, expected *Node, family []Node) {
	last, units := len(own)-1, 1.0
	if m.hedge == nil {
		if ratio := treePrice[last] / own[last]; isCorrection(ratio) {
			units = ratio
		}
		matchSigned(m.value, expected.Price[last], family)
		matchSigned(m.paid, expected.Flow[last], family)
	}
	for c := range family {
		value, paid := m.hedgeOf(&family[c])
		family[c].Price[last], family[c].Flow[last] = 0, units*m.paid[c]+paid
		if m.owed {
			family[c].Price[last] = units*m.value[c] + value
		}
	}
}

// isCorrection tells a ratio that corrects a figure from one between figures that premiums have brought close to 0.
func isCorrection(ratio float64) bool { return ratio > 0.5 && ratio < 2 }

// matchSigned gives figures a mean: by scaling them, or by shifting them where that would not do.
func matchSigned(figures []float64, mean float64, family []Node) {
	sample := 0.0
	for c, x := range figures {
		sample += family[c].Probability * x
	}
	if ratio := mean / sample; isCorrection(ratio) {
		floats.Scale(ratio, figures)
	} else {
		floats.AddConst(mean-sample, figures)
	}
}
