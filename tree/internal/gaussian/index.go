package gaussian

import "slices"

// Share is a total-return index with a walk of its own. In the real world it is expected
// to grow at the short rate plus Premium, which is compounded continuously.
type Share struct{ Volatility, Premium float64 }

// Fund holds equal values of a class's zero-coupon bonds of some maturities, and rolls them continuously.
// It earns the class's spread, and bears no default.
type Fund struct {
	Class      int
	Maturities []float64
}

// An index earns the discount rate of a class, a premium, and a multiple of some factors' shocks.
// Its logarithm loses half the variance of those shocks.
type index struct {
	class    int
	premium  float64
	exposure []weighted
}

// weighted is a weight on one of a numbered list, of factors or of shocks.
type weighted struct {
	place  int
	weight float64
}

func (m *Model) addIndices(c Config) {
	for _, share := range c.Shares {
		m.indices = append(m.indices, index{Government, share.Premium, []weighted{{m.addWalk(share.Volatility), 1}}})
	}
	for _, fund := range c.Funds {
		x := index{class: fund.Class}
		if fund.Class == m.Real() {
			x.class = Government // the real rate and inflation together are the short rate
		}
		for _, accrual := range m.accrual[fund.Class] {
			mean := 0.0
			for _, maturity := range fund.Maturities {
				mean += m.earlier(accrual, maturity).end / float64(len(fund.Maturities))
			}
			x.exposure = append(x.exposure, weighted{accrual.factor, -mean})
		}
		m.indices = append(m.indices, x)
	}
}

// logGrowth returns that of an index between two times, as a constant and a form.
func (m *Model) logGrowth(x index, from, to float64) (constant float64, random form) {
	random = slices.Clone(m.accrual[x.class])
	for _, e := range x.exposure { // σ dW is dx + a x dt
		random = append(random, term{factor: e.place, end: e.weight, integral: e.weight * m.factors[e.place].MeanReversion})
	}
	return m.centralAccrual(x.class, from, to) + (x.premium-quadratic(x.exposure, x.exposure, m.covariance)/2)*(to-from), random
}

// quadratic returns the covariance of two weighted sums.
func quadratic(first, second []weighted, covariance [][]float64) float64 {
	return sumPairs(first, second, func(x, y weighted) float64 { return x.weight * y.weight * covariance[x.place][y.place] })
}
