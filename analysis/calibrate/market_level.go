package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/analysis/internal/longrun"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/reversion"
)

// matchLevels gives each yield the history's mean as its long-run level, unless the regressions
// can be trusted. A regression's level is the mean plus the history's trend over the mean reversion, so
// it may lie anywhere if that reversion is weak. All the yields are treated alike, to keep the curve's shape.
func (e *marketFitter) matchLevels(history *series.Series, yields []series.Column) {
	if !slices.ContainsFunc(e.Factors, func(f FactorFit) bool { return f.weakReversion }) {
		return
	}
	for i, c := range yields {
		y := &e.Config.Yields[i]
		mean, variance := stat.MeanVariance(c.Values, nil)
		y.MeanReversion = y.Volatility * y.Volatility / (2 * variance)
		if kept := keptAfterAYear(history, c, variance); longrun.Shows(history) && kept > 0 && kept < 1 {
			y.MeanReversion = -math.Log(kept)
		}
		y.Theta = y.MeanReversion * mean
	}
}

// keptAfterAYear returns the autocorrelation of a yield over a year, from the size of its yearly changes.
// Short yields move in runs, so the change from one row to the next shows too little of their reversion.
func keptAfterAYear(history *series.Series, c series.Column, variance float64) float64 {
	const leeway = 0.1 // years, beyond which there is a gap between two rows
	lag, squares, pairs := int(math.Round(1/history.Step())), 0.0, 0.0
	for row := lag; row < history.Len(); row++ {
		if math.Abs(units.Years(history.Dates[row-lag], history.Dates[row])-1) < leeway {
			change := c.Values[row] - c.Values[row-lag]
			squares, pairs = squares+change*change, pairs+1
		}
	}
	return 1 - squares/pairs/(2*variance)
}

// warnOfInversion compares how often the model and the history have the shortest yield above the longest.
func (e *marketFitter) warnOfInversion(yields []series.Column) {
	const years, tolerated = 10, 0.15
	last := len(yields) - 1
	if last < 1 {
		return
	}
	seen := 0.0
	for row, short := range yields[0].Values {
		if short > yields[last].Values[row] {
			seen += 1 / float64(len(yields[0].Values))
		}
	}
	all := e.Config.Yields
	mean := func(i int) float64 {
		return all[i].Start*math.Exp(-all[i].MeanReversion*years) + all[i].Theta*reversion.Duration(all[i].MeanReversion, years)
	}
	covariance := func(i, k int) float64 {
		return e.Config.Correlation[i][k] * all[i].Volatility * all[k].Volatility * reversion.Duration(all[i].MeanReversion+all[k].MeanReversion, years)
	}
	expected := distuv.UnitNormal.CDF((mean(0) - mean(last)) / math.Sqrt(covariance(0, 0)+covariance(last, last)-2*covariance(0, last)))
	if expected > seen+tolerated {
		e.Warnings = append(e.Warnings, fmt.Sprintf("In %d years the model has %s above %s on %.0f%% of paths, against %.0f%% of the history's rows, since each yield reverts on its own. "+
			"Where the slope of the curve matters, use a shorter horizon or calibrate lmm.", years, all[0].Name, all[last].Name, 100*expected, 100*seen))
	}
}
