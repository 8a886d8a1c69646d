package calibrate

import (
	"strings"

	"github.com/recourse-alm/recourse/internal/fault"
	"github.com/recourse-alm/recourse/internal/series"
	"github.com/recourse-alm/recourse/tree/curve"
)

// Curves returns the curve of each row of a dated history of one curve's
// yields, with none missing. If quoting is nil, the headers must show it. The
// remedies of its faults name the keys of a case.
func Curves(history *series.Series, quoting *Quoting) ([]*curve.Curve, error) {
	var yields termStructure
	for _, c := range history.Columns {
		at := fault.Place{File: c.File, Spot: "column " + c.Name}
		q := CreditColumns{Quoting: quoting}.quotingOf(c.Name[strings.LastIndex(c.Name, ":")+1:], false)
		switch {
		case c.Maturity == 0:
			return nil, at.Errorf("its header shows no maturity; put one such as 5y in it, or list the others under columns")
		case q == nil:
			return nil, at.Errorf("nothing says how its yields are quoted; give quotes: par or zero, and compounding (the ECB's spot rates are zero and continuous)")
		case yields.add(termStructure{quoting: *q}, c) != nil:
			return nil, at.Errorf("another column has its maturity, or is quoted differently; list the yields of one curve under columns")
		}
	}
	curves := make([]*curve.Curve, history.Len())
	for row := range curves {
		var err error
		if curves[row], err = yields.curveOn(history, row); err != nil {
			return nil, err
		}
	}
	return curves, nil
}
