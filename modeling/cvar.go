package modeling

// CVaR builds the conditional value at risk of a loss, in the linear form of
// Rockafellar and Uryasev:
//
//	zeta + sum of p y / (1 - confidence),   y >= loss - zeta,   y >= 0,   zeta free
//
// The expression is never below the CVaR, and reaches it for the best zeta and
// y. So it may be minimised or limited from above, and nothing else. Where a
// limit is slack its value is arbitrary: measure the losses themselves.
type CVaR struct {
	scope      Scope
	excessName string
	rowName    string
	zeta       Var
	tail       float64
	sum        Expr
}

// CVaR starts a CVaR at a confidence in [0, 1). It adds the variable
// NAME_zeta; each outcome adds a variable NAME_excess and a row NAME_tail.
func (s Scope) CVaR(name string, confidence float64) *CVaR {
	if !(confidence >= 0 && confidence < 1) {
		s.model.fail("CVaR %s has confidence %v, which is not in [0, 1)", name, confidence)
	}
	c := &CVaR{scope: s, excessName: name + "_excess", rowName: name + "_tail", tail: 1 - confidence}
	c.zeta = s.Var(name+"_zeta", Free)
	c.sum.Add(1, c.zeta)
	return c
}

// Outcome adds the loss at a node (or [Linking]). The probabilities of all the
// outcomes must sum to 1.
func (c *CVaR) Outcome(node int, probability float64, loss Linear) {
	s := c.scope
	s.node = int32(node)
	excess := s.Var(c.excessName, NonNegative)
	s.Constrain(c.rowName, s.model.scratch.Reset().Add(-1, loss).Add(1, c.zeta).Add(1, excess).AtLeast(0))
	c.sum.Add(probability/c.tail, excess)
}

// Expr returns the CVaR of the outcomes added so far, as a new expression.
func (c *CVaR) Expr() *Expr { return Sum(&c.sum) }
