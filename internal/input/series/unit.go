package series

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Unit says what a bare number in a column of rates means.
type Unit int

// The units. Unstated leaves it to the file.
const (
	Unstated Unit = iota
	Fractions
	Percent
	BasisPoints
)

func (u Unit) scale() units.Scale {
	return [...]units.Scale{Percent: units.Percent, BasisPoints: units.BasisPoints}[u]
}

// These sizes tell fractions from percent.
const (
	highestFraction   = 0.25  // of a yield
	lowestFraction    = -0.02 // of a yield
	highestPercent    = 30    // a yield's root mean square, above which it may be basis points
	largestReturnSize = 0.3   // a return's root mean square, as a fraction
)

// summary describes the values of a whole column, so that cutting a series short does not change its unit.
type summary struct {
	least, most, squares float64
	count                int
	manyDecimals         bool // some value has more than two decimals
	published            bool // under a publisher's code for percent
}

func summarise(c Column) *summary {
	e := &summary{published: publishedMaturity(c.Name) > 0}
	for _, x := range c.Values {
		if !math.IsNaN(x) {
			e.add(summary{least: x, most: x, squares: x * x, count: 1, manyDecimals: math.Abs(100*x-math.Round(100*x)) > 1e-9})
		}
	}
	return e
}

func (e *summary) add(other summary) {
	if e.count == 0 {
		e.least, e.most = other.least, other.most
	}
	e.least, e.most, e.squares = min(e.least, other.least), max(e.most, other.most), e.squares+other.squares
	e.count, e.manyDecimals, e.published = e.count+other.count, e.manyDecimals || other.manyDecimals, e.published || other.published
}

func (e summary) rootMeanSquare() float64 { return math.Sqrt(e.squares / float64(e.count)) }

func (e summary) yieldUnit() Unit {
	switch {
	case e.rootMeanSquare() > highestPercent:
		return Unstated
	case e.most >= 1:
		return Percent
	case e.most < highestFraction && e.least > lowestFraction && e.manyDecimals:
		return Fractions
	case e.published:
		return Percent
	}
	return Unstated
}

func (e summary) returnUnit() Unit {
	switch {
	case e.least < -1 && e.rootMeanSquare() <= highestPercent: // a return as a fraction cannot be below -1
		return Percent
	case e.rootMeanSquare() <= largestReturnSize:
		return Fractions
	}
	return Unstated
}

// Yields returns the columns, which must all be yields or spreads, as fractions.
// Where neither the file nor an option gave the unit, the size of a file's
// figures must leave no doubt.
func (s *Series) Yields() (*Series, error) { return s.toFractions("yields", summary.yieldUnit) }

// Returns is Yields for the simple returns of each period, which Resample and Join then compound.
func (s *Series) Returns() (*Series, error) {
	converted, err := s.toFractions("returns", summary.returnUnit)
	for i := range converted.Columns {
		converted.Columns[i].isReturn = true
	}
	return converted, err
}

// toFractions decides the unit of each file from the columns that leave it unknown, and converts them.
func (s *Series) toFractions(what string, decide func(summary) Unit) (*Series, error) {
	converted := s.with(slices.Clone(s.Columns))
	var faults fault.List
	for _, first := range converted.Columns {
		var unknown []*Column
		var e summary
		for i, c := range converted.Columns {
			if c.File == first.File && !c.unitKnown {
				unknown, converted.Columns[i].unitKnown = append(unknown, &converted.Columns[i]), true
				e.add(*c.summary)
			}
		}
		switch unit := decide(e); {
		case e.count == 0:
		case unit == Unstated:
			faults.Add(fault.Place{File: first.File}.Errorf(
				"its %s run from %.4g to %.4g, which does not show their unit; set percent to true or false (in a command, --percent), or put (%%) or (bp) in the headers", what, e.least, e.most))
		case unit == Percent:
			converted.notef("%s: the %s run from %.4g to %.4g, and are read as percent", first.File, what, e.least, e.most)
			for _, c := range unknown {
				c.Values = fromPercent(c.Values)
			}
		default:
			converted.notef("%s: the %s run from %.4g to %.4g, and are read as fractions", first.File, what, e.least, e.most)
		}
	}
	return converted, faults.Err()
}

func fromPercent(values []float64) []float64 {
	fractions := make([]float64, len(values))
	for i, x := range values {
		fractions[i] = units.FromPercent(x)
	}
	return fractions
}
