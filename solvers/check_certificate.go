package solvers

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// checkFarkas checks that the rows, weighted by the certificate, demand more than
// the column bounds can supply.
func checkFarkas(p *modeling.Problem, certificate []float64) error {
	if len(certificate) == 0 {
		return nil
	}
	if err := checkVector("multipliers", certificate, p.Rows()); err != nil {
		return err
	}
	var demand, supply, size float64
	y := make([]float64, len(certificate))
	for i, multiplier := range certificate {
		if bound := duality.HeldBound(multiplier, p.RowLower[i], p.RowUpper[i]); !math.IsInf(bound, 0) {
			y[i] = multiplier
			demand += multiplier * bound
			size += math.Abs(multiplier * bound)
		}
	}
	weights, terms := duality.CombineRows(p, y)
	reach := proofReach * magnitude.TypicalValue(p)
	for j, weight := range weights {
		bound := duality.HeldBound(-weight, p.ColLower[j], p.ColUpper[j])
		switch {
		case math.Abs(weight) <= cancellation*terms[j] && math.Abs(bound) > reach:
		case math.IsInf(bound, 0):
			supply += math.Abs(weight) * reach
		default:
			supply += weight * bound
			size += math.Abs(weight * bound)
		}
	}
	if !(demand-supply > proofMargin*size) {
		return fmt.Errorf("the certificate does not prove infeasibility: its rows demand %g and the columns can supply %g", demand, supply)
	}
	return nil
}

// checkRay checks that the certificate, less any part that runs into a column
// bound, improves the objective and runs into no row.
func checkRay(p *modeling.Problem, certificate []float64) error {
	if len(certificate) == 0 {
		return nil
	}
	if err := checkVector("entries in the ray", certificate, p.Cols()); err != nil {
		return err
	}
	var slope, size float64
	ray := make([]float64, len(certificate))
	for j, step := range certificate {
		if math.IsInf(duality.HeldBound(-step, p.ColLower[j], p.ColUpper[j]), 0) {
			ray[j] = step
			slope += p.Cost[j] * step
			size += math.Abs(p.Cost[j] * step)
		}
	}
	if !(duality.Sense(p)*slope < -cancellation*size) {
		return fmt.Errorf("the ray does not improve the objective: its slope is %g", slope)
	}
	longest := magnitude.Largest(ray)
	for i := range p.RowLower {
		var drift, terms float64
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			drift += value[k] * ray[j]
			terms += math.Abs(value[k] * ray[j])
		}
		bounded := !math.IsInf(duality.HeldBound(-drift, p.RowLower[i], p.RowUpper[i]), 0)
		if bounded && math.Abs(drift) > tolerance*terms+cancellation*longest*magnitude.Largest(value) {
			return fmt.Errorf("the ray runs into row %s", p.RowName(i))
		}
	}
	return nil
}
