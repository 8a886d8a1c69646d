package issuers

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// A pool's table covers the climates within poolReach of 0, at poolSteps for each unit.
	poolReach = 6
	poolSteps = 128
)

// Pool is very many small issuers of one class, spread over the whole market. As in Vasicek's
// large portfolio, the share of them that ends a step in each class depends on the climate alone.
type Pool struct {
	barrier []float64
	loading float64
	// value is that of a holding in each class, from 1 to default.
	value []float64
	table []float64
}

// Pool returns that of a class over a span. It takes the value of a holding that ends in each class, default too.
func (m *Model) Pool(class int, span float64, value []float64) *Pool {
	p := &Pool{barrier: m.transitions(span)[class].barrier, loading: m.poolLoading(), value: value}
	for k := range 2*poolReach*poolSteps + 1 {
		p.table = append(p.table, p.Mean(float64(k)/poolSteps-poolReach, 0))
	}
	return p
}

// poolLoading returns that of a pool's issuers on the climate.
func (m *Model) poolLoading() float64 {
	_, loading := m.copula.climate()
	return floats.Dot(m.copula.broad, loading)
}

// Mean returns the pool's mean value, in a climate of a mean and a standard deviation.
func (p *Pool) Mean(climate, deviation float64) float64 {
	mean, deviation := p.value[1], deviationGiven(p.loading, deviation)
	for class := 2; class < len(p.value); class++ {
		mean += (p.value[class] - p.value[class-1]) * distuv.UnitNormal.CDF((p.barrier[class]-p.loading*climate)/deviation)
	}
	return mean
}

// Value returns the pool's value in a climate.
func (p *Pool) Value(climate float64) float64 {
	x := (climate + poolReach) * poolSteps
	if k := int(x); x > 0 && k < len(p.table)-1 {
		return p.table[k] + (x-float64(k))*(p.table[k+1]-p.table[k])
	}
	return p.Mean(climate, 0)
}
