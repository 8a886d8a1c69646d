package calibrate

import (
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree/curve"
)

// Curves returns the curve of each row of a dated history of one curve's
// yields, with none missing. If quoting is nil, the headers must show it. The
// remedies of its faults name the keys of a case.
func Curves(history *series.Series, quoting *Quoting) ([]*curve.Curve, error) {
	yields, err := oneCurve(history.Columns, quoting, keyRemedies)
	if err != nil {
		return nil, err
	}
	curves := make([]*curve.Curve, history.Len())
	for row := range curves {
		if curves[row], err = yields.curveOn(history, row); err != nil {
			return nil, err
		}
	}
	return curves, nil
}

// remedies say how columns are chosen and their quoting is given: by flags, or by the keys of a case.
type remedies struct{ choose, quote string }

var (
	flagRemedies = remedies{"with --columns", "--quotes par or zero, and --compounding"}
	keyRemedies  = remedies{"under columns", "quotes: par or zero, and compounding"}
)

// oneCurve returns the curve that some columns of yields make.
func oneCurve(columns []series.Column, quoting *Quoting, r remedies) (yields termStructure, err error) {
	for _, c := range columns {
		at := fault.Place{File: c.File, Spot: "column " + c.Name}
		q := CreditColumns{Quoting: quoting}.quotingOf(c.Name[strings.LastIndex(c.Name, ":")+1:], false)
		switch {
		case c.Maturity == 0:
			return yields, at.Errorf("its header shows no maturity; put one such as 5y in it, or list the others %s", r.choose)
		case q == nil:
			return yields, at.Errorf("nothing says how its yields are quoted; give %s (the ECB's spot rates are zero and continuous)", r.quote)
		case yields.add(termStructure{quoting: *q}, c) != nil:
			return yields, at.Errorf("another column has its maturity, or is quoted differently; list the yields of one curve %s", r.choose)
		}
	}
	return yields, nil
}
