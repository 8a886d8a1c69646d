package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

const (
	// creditCoverage is the share of rows in which a column must have a value to be used for the dynamics.
	creditCoverage = 0.9
	// fewestCreditChanges is the least from which to estimate, and amplyManyChanges
	// enough to know a volatility within a tenth.
	fewestCreditChanges = 10
	amplyManyChanges    = 50
)

// CreditEstimate is the market as a history shows it on its last date.
type CreditEstimate struct {
	// Config has Today, Curve, Rate, Ratings and Correlation. The prices of risk are 0.
	Config          credit.Config
	Notes, Warnings []string

	span string
	// curves are as on the last date, and fits has one for each of them.
	curves []termStructure
	row    int
	fits   []hullWhiteFit
}

// Credit estimates the credit generator's market from a history of yields and spreads, as fractions.
func Credit(history *series.Series, columns CreditColumns) (*CreditEstimate, error) {
	if history.Dates == nil || history.Step() == 0 {
		return nil, fault.Errorf("the history has no regular dates; give it a column of dates, or make it regular with --frequency")
	}
	all, err := columns.sort(history)
	if err != nil {
		return nil, err
	}
	complete, err := history.DropSparse(creditCoverage).Complete()
	if err != nil {
		return nil, err
	}
	e := &CreditEstimate{Notes: slices.Clone(complete.Notes), span: describeRows(complete), curves: all}
	e.Config.Today = complete.Dates[complete.Len()-1]
	if err := e.fitDynamics(complete); err != nil {
		return nil, err
	}
	if len(complete.Columns) < len(history.Columns) {
		e.Notes = append(e.Notes, "a dropped column still shapes today's curve, if it has a value today")
	}
	e.row = slices.IndexFunc(history.Dates, e.Config.Today.Equal)
	curves, err := curvesOn(all, e.row, e.Config.Today)
	if err != nil {
		return nil, err
	}
	e.Config.Curve, e.Config.Rate = curves[0], e.fits[0].Dynamics
	for k := 1; k < len(all); k++ {
		e.Config.Ratings = append(e.Config.Ratings, credit.Rating{Name: all[k].rating, Spread: curves[k], Dynamics: e.fits[k].Dynamics})
	}
	e.review(complete)
	return e, nil
}

func (e *CreditEstimate) fitDynamics(s *series.Series) error {
	var steps []int
	for row := 1; row < s.Len(); row++ {
		if s.Follows(row) {
			steps = append(steps, row)
		}
	}
	if len(steps) < fewestCreditChanges {
		return fault.Errorf("the history has %d changes from one row to the next; give at least %d, by a longer history or a higher frequency", len(steps), fewestCreditChanges)
	}
	if len(steps) < amplyManyChanges {
		e.warnf("With %d changes, each volatility has a standard error of about %.0f%% of itself.", len(steps), 100/math.Sqrt(2*float64(len(steps))))
	}
	paths, err := zeroPaths(e.curves, s)
	if err != nil {
		return err
	}
	for k, p := range paths {
		if k > 0 && !e.curves[k].spreads {
			p = e.withinQuotes(e.curves[k], p, paths[0])
		}
		e.fits = append(e.fits, fitHullWhite(p, steps, s.Step()))
	}
	e.Config.Correlation = correlation.Uniform(len(paths), 0)
	for j, a := range e.fits {
		for k, b := range e.fits[:j] {
			if a.Volatility > 0 && b.Volatility > 0 {
				rho := max(-1, min(stat.Correlation(a.shocks, b.shocks, nil), 1))
				e.Config.Correlation[j][k], e.Config.Correlation[k][j] = rho, rho
			}
		}
	}
	return nil
}

// withinQuotes keeps the maturities of a rating's yields that default-free quotes
// surround. At any other, the moves of its spread are partly those of an extrapolation.
func (e *CreditEstimate) withinQuotes(t termStructure, rated, defaultFree []zeroPath) []zeroPath {
	first, last := defaultFree[0].maturity, defaultFree[len(defaultFree)-1].maturity
	within := slices.DeleteFunc(slices.Clone(rated), func(p zeroPath) bool { return p.maturity < first || p.maturity > last })
	if len(within) < len(rated) {
		e.warnf("Default-free yields run only from %s to %s, so beyond them the spread of %s rests on an extrapolation.", units.FormatTime(first), units.FormatTime(last), t.rating)
	}
	if len(within) == 0 {
		return rated
	}
	return within
}

// zeroPath is the history of a continuously compounded zero yield, or spread, at one maturity.
type zeroPath struct {
	maturity float64
	values   []float64
}

// zeroPaths returns the paths of each curve, from those of its columns that s still has.
func zeroPaths(all []termStructure, s *series.Series) ([][]zeroPath, error) {
	kept, paths := slices.Clone(all), make([][]zeroPath, len(all))
	for k, t := range all {
		kept[k].columns = nil
		for _, c := range t.columns {
			if i := slices.Index(s.Names(), c.Name); i >= 0 {
				kept[k].columns, paths[k] = append(kept[k].columns, s.Columns[i]), append(paths[k], zeroPath{maturity: c.Maturity})
			}
		}
		if paths[k] == nil {
			return nil, fault.Errorf("%s has values on too few of the dates; choose dates that it covers with --from and --to", t.name())
		}
	}
	for row, date := range s.Dates {
		curves, err := curvesOn(kept, row, date)
		if err != nil {
			return nil, err
		}
		for k, c := range curves {
			for j, maturity := range c.Maturities() {
				paths[k][j].values = append(paths[k][j].values, c.Zero(maturity, curve.Continuous))
			}
		}
	}
	return paths, nil
}

// curvesOn returns the default-free curve in a row, and then each rating's spread.
func curvesOn(all []termStructure, row int, date time.Time) ([]*curve.Curve, error) {
	curves := make([]*curve.Curve, len(all))
	for k, t := range all {
		maturities, quotes := t.quotes(row)
		c, err := t.quoting.curve(maturities, quotes)
		if err == nil && k > 0 && !t.spreads {
			c, err = t.spreadOver(c, curves[0])
		}
		if err != nil {
			return nil, fault.Place{File: t.columns[0].File, Spot: units.FormatDate(date)}.Errorf("%v", err)
		}
		curves[k] = c
	}
	return curves, nil
}

// quotes returns the figures that a row has. A spread without a maturity holds for all.
func (t *termStructure) quotes(row int) (maturities, quotes []float64) {
	for _, c := range t.columns {
		if !math.IsNaN(c.Values[row]) {
			maturities, quotes = append(maturities, cmp.Or(c.Maturity, 1)), append(quotes, c.Values[row])
		}
	}
	return maturities, quotes
}

// spreadOver compares like with like: the default-free curve is first quoted as
// the rating is, so that a rating with few maturities gains no spread from interpolation.
func (t *termStructure) spreadOver(rated, defaultFree *curve.Curve) (*curve.Curve, error) {
	maturities := rated.Maturities()
	yields := make([]float64, len(maturities))
	for j, maturity := range maturities {
		yields[j] = t.quoting.quote(defaultFree, maturity)
	}
	alike, err := t.quoting.curve(maturities, yields)
	if err != nil {
		return nil, err
	}
	return credit.SpreadOver(rated, alike)
}

// review warns of what the estimate cannot vouch for.
func (e *CreditEstimate) review(s *series.Series) {
	if rating := e.curves[0].rating; rating != "" {
		e.warnf("The only yields are those of %s, so they are taken as default-free. For a spread, add a file of government yields.", rating)
	}
	for k, t := range e.curves {
		for _, doubt := range e.fits[k].doubts {
			e.warnf("For %s, %s", t.name(), doubt)
		}
		if k > 0 && hqmCode.MatchString(t.columns[0].Name) && s.Frequency == series.Monthly && e.Config.Today.Day() != 1 {
			e.warnf("HQM yields are monthly averages, and are set against yields at the end of each month. That overstates the spread's volatility and makes it move against rates: use monthly averages for both.")
		}
	}
	for _, r := range e.Config.Ratings {
		if i := slices.IndexFunc(r.Spread.Maturities(), func(t float64) bool { return r.Spread.Zero(t, curve.Continuous) < 0 }); i >= 0 {
			e.warnf("Today's spread of %s is negative at %s. Check whether its columns hold yields or spreads, and how they are quoted.", r.Name, units.FormatTime(r.Spread.Maturities()[i]))
		}
	}
}

func (e *CreditEstimate) warnf(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}
