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

// Sizes that tell fractions from percent.
const (
	highestFraction = 0.25  // of a yield
	lowestFraction  = -0.02 // of a yield
	highestPercent  = 30    // a yield's root mean square, above which it may be basis points
	widestReturn    = 0.3   // a return's root mean square, as a fraction
)

// extent sums up the values of a whole column, so that cutting a series short does not change its unit.
type extent struct {
	least, most, squares float64
	count                int
	fine                 bool // some value has more than two decimals
	published            bool // under a publisher's code for percent
}

func extentOf(c Column) *extent {
	e := &extent{published: publishedMaturity(c.Name) > 0}
	for _, x := range c.Values {
		if !math.IsNaN(x) {
			e.add(extent{least: x, most: x, squares: x * x, count: 1, fine: math.Abs(100*x-math.Round(100*x)) > 1e-9})
		}
	}
	return e
}

func (e *extent) add(other extent) {
	if e.count == 0 {
		e.least, e.most = other.least, other.most
	}
	e.least, e.most, e.squares = min(e.least, other.least), max(e.most, other.most), e.squares+other.squares
	e.count, e.fine, e.published = e.count+other.count, e.fine || other.fine, e.published || other.published
}

func (e extent) size() float64 { return math.Sqrt(e.squares / float64(e.count)) }

func (e extent) yieldUnit() Unit {
	switch {
	case e.size() > highestPercent:
		return Unstated
	case e.most >= 1:
		return Percent
	case e.most < highestFraction && e.least > lowestFraction && e.fine:
		return Fractions
	case e.published:
		return Percent
	}
	return Unstated
}

func (e extent) returnUnit() Unit {
	switch {
	case e.least < -1 && e.size() <= highestPercent: // no more than all can be lost
		return Percent
	case e.size() <= widestReturn:
		return Fractions
	}
	return Unstated
}

// Yields returns the columns, which must all be yields or spreads, as fractions.
// Where neither the file nor an option gave the unit, the size of a file's
// figures must leave no doubt.
func (s *Series) Yields() (*Series, error) { return s.settle("yields", extent.yieldUnit) }

// Returns is Yields for the simple returns of each period, which Resample and Join then compound.
func (s *Series) Returns() (*Series, error) {
	settled, err := s.settle("returns", extent.returnUnit)
	for i := range settled.Columns {
		settled.Columns[i].compound = true
	}
	return settled, err
}

func (s *Series) settle(what string, decide func(extent) Unit) (*Series, error) {
	settled := s.with(slices.Clone(s.Columns))
	var faults fault.List
	for _, first := range settled.Columns {
		var open []*Column
		var e extent
		for i, c := range settled.Columns {
			if c.File == first.File && !c.settled {
				open, settled.Columns[i].settled = append(open, &settled.Columns[i]), true
				e.add(*c.extent)
			}
		}
		switch unit := decide(e); {
		case e.count == 0:
		case unit == Unstated:
			faults.Add(fault.Place{File: first.File}.Errorf(
				"its %s run from %.4g to %.4g, which does not show their unit; set percent to true or false (in a command, --percent), or put (%%) or (bp) in the headers", what, e.least, e.most))
		case unit == Percent:
			settled.notef("%s: the %s run from %.4g to %.4g, and are read as percent", first.File, what, e.least, e.most)
			for _, c := range open {
				c.Values = fromPercent(c.Values)
			}
		default:
			settled.notef("%s: the %s run from %.4g to %.4g, and are read as fractions", first.File, what, e.least, e.most)
		}
	}
	return settled, faults.Err()
}

func fromPercent(values []float64) []float64 {
	fractions := make([]float64, len(values))
	for i, x := range values {
		fractions[i] = units.FromPercent(x)
	}
	return fractions
}
