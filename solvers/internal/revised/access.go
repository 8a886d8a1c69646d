package revised

// SetBounds changes the bounds of variable j.
func (e *Engine) SetBounds(j int, lower, upper float64) {
	lower, upper = lower/e.units.value[j], upper/e.units.value[j]
	e.given.lower[j], e.given.upper[j], e.lower[j], e.upper[j] = lower, upper, lower, upper
}

// Objective returns the value at the basis of the function that is minimised:
// the problem's objective without its constant, negated if it is a maximisation.
func (e *Engine) Objective() float64 { return e.objective * e.units.objective }

// Values writes the value of each variable, as far as x has room.
func (e *Engine) Values(x []float64) {
	for i, j := range e.basic {
		e.x[j] = e.slots[i].value
	}
	for j := range x {
		x[j] = e.x[j] * e.units.value[j]
	}
}

// ReducedCost returns the rate at which Objective changes with variable j.
func (e *Engine) ReducedCost(j int) float64 { return e.d[j] * e.units.objective / e.units.value[j] }

// TableauRow calls visit with the coefficient a of each nonbasic variable k in
// the equation x[j] + sum of a x[k] = 0, for a variable j that is basic after a solve.
func (e *Engine) TableauRow(j int, visit func(k int, a float64)) {
	for i, variable := range e.basic {
		if int(variable) != j {
			continue
		}
		e.factor.SolveLeaving(i, e.inverseRow)
		e.rows.combine(e.inverseRow, e.pivotRow)
		for _, k := range e.pivotRow.Index {
			visit(int(k), e.pivotRow.Value[k]*e.units.value[j]/e.units.value[k])
		}
	}
}

// TypicalSize returns the size that the scaling expects variable j to have.
func (e *Engine) TypicalSize(j int) float64 { return typicalBound * e.units.value[j] }
