// Package quoted tells which columns of a history make up which curve, and how their yields are quoted.
package quoted

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Convention says how yields are quoted.
type Convention struct {
	// Par tells par yields from those of zero-coupon bonds.
	Par bool
	// Compounding is a value of curve.Compounding: the times a year, 0 for continuous or -1 for simple.
	Compounding int
}

// These codes of publishers show a convention. HQM is the US Treasury's curve of corporate bonds rated AAA to A.
var (
	treasuryCode = regexp.MustCompile(`^(H15/H15/)?RIFLGFC[MY]\d|^D?(GS|FII)\d|^Long Interest Rate$`) // the last is Shiller's
	spotCode     = regexp.MustCompile(`\bSR_\d|^SVENY\d`)                                             // the ECB's and the Federal Reserve's fitted curves
	hqmCode      = regexp.MustCompile(`^HQMCB\d`)
)

// headerOf returns a column's name without the file that a join may have put in front.
func headerOf(c series.Column) string { return c.Name[strings.LastIndex(c.Name, ":")+1:] }

// published returns the convention that a column's code shows, or nil.
func published(c series.Column) *Convention {
	const continuous, semiannual = 0, 2
	switch header := headerOf(c); {
	case treasuryCode.MatchString(header):
		return &Convention{Par: true, Compounding: semiannual}
	case spotCode.MatchString(header):
		return &Convention{Compounding: continuous}
	case hqmCode.MatchString(header):
		return &Convention{Par: strings.HasSuffix(header, "P"), Compounding: semiannual}
	}
	return nil
}

// Curve is the columns of one curve: the default-free one, or a rating's.
type Curve struct {
	Rating string
	// Spreads says that the columns hold spreads, and not yields.
	Spreads bool
	Convention
	// Columns are in order of maturity.
	Columns []series.Column
}

// Remedies say, for a message, how the user chooses columns and states their convention.
type Remedies struct{ choose, state string }

// These are the remedies on the command line and in a case file.
var (
	ByFlags = Remedies{"with --columns", "--quotes par or zero, and --compounding"}
	ByKeys  = Remedies{"under columns", "quotes: par or zero, and compounding"}
)

// OneCurve returns the curve that some columns of yields make. If no convention is stated, their headers must show it.
func OneCurve(columns []series.Column, stated *Convention, r Remedies) (yields Curve, err error) {
	for _, c := range columns {
		switch convention := cmp.Or(stated, published(c)); {
		case c.Maturity == 0:
			return yields, c.Errorf("its header shows no maturity; put one such as 5y in it, or list the others %s", r.choose)
		case convention == nil:
			return yields, r.unstated(c)
		case len(yields.Columns) > 0 && yields.Columns[0].IsReal() != c.IsReal():
			return yields, c.Errorf("of it and %s, one is a real yield and one a nominal; list those of one kind %s", yields.Columns[0].Name, r.choose)
		case yields.add(Curve{Convention: *convention}, c) != nil:
			return yields, c.Errorf("another column has its maturity, or is quoted differently; list the yields of one curve %s", r.choose)
		}
	}
	return yields, nil
}

func (r Remedies) unstated(c series.Column) error {
	return c.Errorf("nothing says how its yields are quoted; give %s (the ECB's spot rates are zero and continuous)", r.state)
}

// add inserts a column, which must be of the same kind as those before it.
func (t *Curve) add(kind Curve, c series.Column) error {
	if len(t.Columns) == 0 {
		*t = kind
	} else if other := t.Columns[0]; t.Spreads != kind.Spreads || t.Convention != kind.Convention || other.Maturity == 0 || c.Maturity == 0 {
		return c.Errorf("it and %s are both for %s, but are quoted differently or lack a maturity; keep one with --columns", other.Name, t.Name())
	}
	if len(t.Columns) > 0 && t.Columns[0].IsReal() != c.IsReal() {
		return c.Errorf("of it and %s, one is a real yield and one a nominal; keep those of one kind with --columns", t.Columns[0].Name)
	}
	place, taken := slices.BinarySearchFunc(t.Columns, c, func(a, b series.Column) int { return cmp.Compare(a.Maturity, b.Maturity) })
	if taken {
		return c.Errorf("it and %s are both for %s at %s; keep one with --columns, or give one to a rating with --yields", t.Columns[place].Name, t.Name(), units.FormatTime(c.Maturity))
	}
	t.Columns = slices.Insert(t.Columns, place, c)
	return nil
}

// Name returns words such as "the BBB curve".
func (t *Curve) Name() string { return "the " + cmp.Or(t.Rating, "default-free") + " curve" }

// IsHQM reports whether the curve is the US Treasury's corporate one, whose yields are monthly averages.
func (t *Curve) IsHQM() bool { return hqmCode.MatchString(t.Columns[0].Name) }

// Row returns the quotes that a row has. A spread without a maturity is put at one year, which makes a flat curve.
func (t *Curve) Row(row int) (maturities, quotes []float64) {
	for _, c := range t.Columns {
		if !math.IsNaN(c.Values[row]) {
			maturities, quotes = append(maturities, cmp.Or(c.Maturity, 1)), append(quotes, c.Values[row])
		}
	}
	return maturities, quotes
}

// Locate turns an error in the quotes of a date into a fault in their file. It returns nil for nil.
func (t *Curve) Locate(date time.Time, err error) error {
	if err == nil {
		return nil
	}
	return fault.Place{File: t.Columns[0].File, Spot: units.FormatDate(date)}.Errorf("%v", err)
}

// IsTreasury reports whether a column's code is that of a US Treasury yield.
func IsTreasury(c series.Column) bool { return treasuryCode.MatchString(headerOf(c)) }
