// Package calibrate estimates the settings of a generator from files of market
// history. [Economy], [Market], [Credit] and [LMM] each return a configuration for their
// generator, with what shows how far to trust it. Package report/calibration
// writes an estimate as a case.
//
// An error names the setting at fault as the command recourse calibrate spells
// it, so --columns stands for History.Columns. Rates are fractions, and times are in years.
package calibrate

import (
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree/curve"
)

// Sample describes the rows from which a model was estimated.
type Sample struct {
	// From and To are the dates of the first row and the last.
	From, To time.Time
	Rows     int
	// Frequency is daily, weekly, monthly, quarterly or yearly, and Step is the years from one row to the next.
	Frequency string
	Step      float64
	// Changes counts the changes from one row to the next. One across a gap is not used.
	Changes int
	// Notes say how the files were read, and what was dropped.
	Notes []string
}

func sampleOf(s *series.Series) Sample {
	return Sample{s.Dates[0], s.Dates[s.Len()-1], s.Len(), s.Frequency.String(), s.Step(), len(s.Steps()), s.Notes}
}

// Quoting says how yields are quoted.
type Quoting struct {
	// Par tells par yields from those of zero-coupon bonds.
	Par         bool
	Compounding curve.Compounding
}

// convention checks a quoting, which may be nil. The flag is the one that gives its compounding.
func (q *Quoting) convention(flag string) (*quoted.Convention, error) {
	switch {
	case q == nil:
		return nil, nil
	case q.Par && q.Compounding < curve.Annual:
		return nil, fault.Errorf("par yields compound as often as they pay coupons; give %s annual, semiannual, quarterly or monthly", flag)
	}
	return &quoted.Convention{Par: q.Par, Compounding: int(q.Compounding)}, nil
}

// Quotes are the yields of one date, as the history has them.
type Quotes struct {
	Quoting
	Maturities, Yields []float64
}

func quotesIn(c quoted.Curve, row int) Quotes {
	maturities, yields := c.Row(row)
	return Quotes{Quoting{c.Par, curve.Compounding(c.Compounding)}, maturities, yields}
}

func (q Quotes) curve() (*curve.Curve, error) {
	return curve.FromYields(q.Maturities, q.Yields, q.Par, q.Compounding)
}
