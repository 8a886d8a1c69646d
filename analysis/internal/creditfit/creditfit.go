// Package creditfit estimates the credit generator's market from a history that
// is already in memory. A calibration does that once, and a backtest on each date.
package creditfit

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

const (
	// leastCoverage is the share of rows in which a column must have a value to be used for the dynamics.
	leastCoverage = 0.9
	// fewestChanges is the fewest from which anything is estimated.
	fewestChanges = 10
	// enoughChanges gives a volatility a standard error of a tenth of itself.
	enoughChanges = 50
)

// Fit is the market as a history shows it on its last date.
type Fit struct {
	// Config has Today, Curve, Rate, Ratings and Correlation. The prices of risk are 0.
	Config credit.Config
	// Used is the rows and columns from which the dynamics were estimated.
	Used *series.Series
	// Curves has the default-free curve and then each rating's, and Today is the row of their last quotes.
	Curves []quoted.Curve
	Today  int
	// Methods says, for each curve, how its dynamics were estimated.
	Methods  []string
	Warnings []string
	// means has, for each curve, the history's mean at the shortest maturity.
	means []float64
}

// New estimates the market from a history of yields and spreads, as fractions.
func New(history *series.Series, roles quoted.Roles) (*Fit, error) {
	all, err := roles.Curves(history)
	if err != nil {
		return nil, err
	}
	complete, err := history.DropSparse(leastCoverage).Complete()
	if err == nil {
		err = complete.RequireSteps(fewestChanges)
	}
	if err != nil {
		return nil, err
	}
	if len(complete.Columns) < len(history.Columns) {
		complete.Notes = append(complete.Notes, "a dropped column still shapes today's curve, if it has a value today")
	}
	e := &Fit{Used: complete, Curves: all}
	e.Config.Today = complete.Dates[complete.Len()-1]
	e.Today = slices.IndexFunc(history.Dates, e.Config.Today.Equal)
	fits, err := e.fitDynamics(complete)
	if err != nil {
		return nil, err
	}
	curves, err := CurvesOn(all, e.Today, e.Config.Today)
	if err != nil {
		return nil, err
	}
	e.Config.Curve, e.Config.Rate, e.Config.Correlation = curves[0], fits[0].Dynamics, correlations(fits)
	for k := 1; k < len(all); k++ {
		e.Config.Ratings = append(e.Config.Ratings, credit.Rating{Name: all[k].Rating, Spread: curves[k], Dynamics: fits[k].Dynamics})
	}
	e.addWarnings(fits)
	return e, nil
}

// fitDynamics fits a Hull-White process to each curve.
func (e *Fit) fitDynamics(s *series.Series) (fits []hullWhiteFit, err error) {
	steps := s.Steps()
	if len(steps) < enoughChanges {
		e.warnf("With %d changes, each volatility has a standard error of about %.0f%% of itself.", len(steps), 100/math.Sqrt(2*float64(len(steps))))
	}
	paths, err := zeroPaths(e.Curves, s)
	if err != nil {
		return nil, err
	}
	for k, p := range paths {
		if k > 0 && !e.Curves[k].Spreads {
			p = e.withinQuotes(e.Curves[k], p, paths[0])
		}
		fits = append(fits, fitHullWhite(p, steps, s.Step()))
		e.means = append(e.means, stat.Mean(p[0].values, nil))
		e.Methods = append(e.Methods, fits[k].method)
	}
	return fits, nil
}

// correlations returns those of the shocks. A process that never moves is independent of the others.
func correlations(fits []hullWhiteFit) [][]float64 {
	matrix := correlation.Uniform(len(fits), 0)
	for j, a := range fits {
		for k, b := range fits[:j] {
			if a.Volatility > 0 && b.Volatility > 0 {
				rho := max(-1, min(stat.Correlation(a.shocks, b.shocks, nil), 1))
				matrix[j][k], matrix[k][j] = rho, rho
			}
		}
	}
	return matrix
}

// withinQuotes keeps a rating's maturities that lie within the range of the default-free
// quotes. At any other, the moves of its spread are partly those of an extrapolation.
func (e *Fit) withinQuotes(t quoted.Curve, rated, defaultFree []zeroPath) []zeroPath {
	first, last := defaultFree[0].maturity, defaultFree[len(defaultFree)-1].maturity
	within := slices.DeleteFunc(slices.Clone(rated), func(p zeroPath) bool { return p.maturity < first || p.maturity > last })
	if len(within) < len(rated) {
		e.warnf("Default-free yields run only from %s to %s, so beyond them the spread of %s rests on an extrapolation.", units.FormatTime(first), units.FormatTime(last), t.Rating)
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
func zeroPaths(all []quoted.Curve, s *series.Series) ([][]zeroPath, error) {
	kept, paths := slices.Clone(all), make([][]zeroPath, len(all))
	for k, t := range all {
		kept[k].Columns = nil
		for _, c := range t.Columns {
			if i := slices.Index(s.Names(), c.Name); i >= 0 {
				kept[k].Columns, paths[k] = append(kept[k].Columns, s.Columns[i]), append(paths[k], zeroPath{maturity: c.Maturity})
			}
		}
		if paths[k] == nil {
			return nil, fault.Errorf("%s has values on too few of the dates; choose dates that it covers with --from and --to", t.Name())
		}
	}
	for row, date := range s.Dates {
		curves, err := CurvesOn(kept, row, date)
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

// CurvesOn returns the default-free curve in a row, and then each rating's spread.
func CurvesOn(all []quoted.Curve, row int, date time.Time) ([]*curve.Curve, error) {
	curves := make([]*curve.Curve, len(all))
	for k, t := range all {
		maturities, quotes := t.Row(row)
		c, err := curve.FromYields(maturities, quotes, t.Par, curve.Compounding(t.Compounding))
		if err == nil && k > 0 && !t.Spreads {
			c, err = spreadOver(c, curves[0], t.Par, curve.Compounding(t.Compounding))
		}
		if err != nil {
			return nil, t.Locate(date, err)
		}
		curves[k] = c
	}
	return curves, nil
}

// spreadOver returns a rating's spread. The default-free curve is first quoted as
// the rating is, so that a rating with few maturities gains no spread from interpolation.
func spreadOver(rated, defaultFree *curve.Curve, par bool, compounding curve.Compounding) (*curve.Curve, error) {
	maturities := rated.Maturities()
	yields := make([]float64, len(maturities))
	for j, maturity := range maturities {
		if par {
			yields[j] = defaultFree.Par(0, maturity, int(compounding))
		} else {
			yields[j] = defaultFree.Zero(maturity, compounding)
		}
	}
	requoted, err := curve.FromYields(maturities, yields, par, compounding)
	if err != nil {
		return nil, err
	}
	return credit.SpreadOver(rated, requoted)
}

// addWarnings adds a warning for each weakness of the estimate.
func (e *Fit) addWarnings(fits []hullWhiteFit) {
	if rating := e.Curves[0].Rating; rating != "" {
		e.warnf("The only yields are those of %s, so they are taken as default-free. For a spread, add a file of government yields.", rating)
	}
	for k, t := range e.Curves {
		for _, warning := range fits[k].warnings {
			e.warnf("For %s, %s", t.Name(), warning)
		}
		if k > 0 && t.IsHQM() && e.Used.Frequency == series.Monthly && e.Config.Today.Day() != 1 {
			e.warnf("HQM yields are monthly averages, and are set against yields at the end of each month. That overstates the spread's volatility and makes it move against rates: use monthly averages for both.")
		}
	}
	for _, r := range e.Config.Ratings {
		if i := slices.IndexFunc(r.Spread.Maturities(), func(t float64) bool { return r.Spread.Zero(t, curve.Continuous) < 0 }); i >= 0 {
			e.warnf("Today's spread of %s is negative at %s. Check whether its columns hold yields or spreads, and how they are quoted.", r.Name, units.FormatTime(r.Spread.Maturities()[i]))
		}
	}
}

func (e *Fit) warnf(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}
