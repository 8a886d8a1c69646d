package creditfit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/tree/credit"
)

const (
	// fastestReversion bounds the estimate, at a half-life of under three months.
	fastestReversion = 3.0
	// reversionPrecision is the step to which a fitted mean reversion is rounded.
	reversionPrecision = 1e-3
	// unitRootLimit is Dickey and Fuller's 5% point: a t statistic above it could come from a random walk.
	unitRootLimit = -2.86
	// poorVolatilityFit is the relative error in one maturity's volatility that deserves a warning.
	poorVolatilityFit = 0.25
	// negligibleDeviation is a standard deviation of changes that is only rounding error.
	negligibleDeviation = 1e-12
)

// hullWhiteFit is the Hull-White process that best explains how one curve has moved.
type hullWhiteFit struct {
	credit.Dynamics
	// shocks is proportional to the change of the process in each step.
	shocks []float64
	// method says in words how it was found, and each warning is the end of a sentence.
	method   string
	warnings []string
}

// fitHullWhite fits the changes into the rows listed in steps, each dt years long.
//
// In the model, the zero yield of maturity τ moves by B(τ)/τ times the short
// rate. So the mean reversion a shows in how volatility falls with maturity, which
// a few years of history measure well and which is what decides the risk of a bond.
// Only where maturities are lacking is a taken from the drift of the level.
func fitHullWhite(paths []zeroPath, steps []int, dt float64) (fit hullWhiteFit) {
	// Money-market yields follow policy rather than the curve, and carry little price risk.
	if long := slices.DeleteFunc(slices.Clone(paths), func(p zeroPath) bool { return p.maturity < 1 }); spansMaturities(long) {
		paths = long
	}
	changes, deviations := make([][]float64, len(paths)), make([]float64, len(paths))
	for j, p := range paths {
		for _, row := range steps {
			changes[j] = append(changes[j], p.values[row]-p.values[row-1])
		}
		deviations[j] = stat.StdDev(changes[j], nil)
	}
	switch {
	case floats.Max(deviations) < negligibleDeviation:
		return hullWhiteFit{method: "It never moves in this history.", warnings: []string{"the history shows no change at all."}}
	case spansMaturities(paths):
		fit.reversionFromMaturities(paths, deviations)
	default:
		fit.reversionFromDrift(paths[0], changes[0], steps, dt)
	}

	a := fit.MeanReversion
	loadings, scale := fitScale(deviations, paths, a)
	fit.Volatility = scale / math.Sqrt(reversion.Duration(a, dt)) // a stationary process changes with variance σ² B(dt)
	fit.shocks = make([]float64, len(steps))
	misfits := make([]float64, len(paths))
	for j := range paths {
		floats.AddScaled(fit.shocks, loadings[j], changes[j])
		misfits[j] = math.Abs(deviations[j]/(scale*loadings[j]) - 1)
	}
	if j := floats.MaxIdx(misfits); misfits[j] > poorVolatilityFit {
		fit.warnf("one factor cannot fit every maturity: at %s the yearly volatility was %.0f bp, and the model gives %.0f bp. Use --columns to fit the maturities that you hold.",
			units.FormatTime(paths[j].maturity), 1e4*deviations[j]/math.Sqrt(dt), 1e4*scale*loadings[j]/math.Sqrt(dt))
	}
	return fit
}

func spansMaturities(paths []zeroPath) bool {
	return len(paths) > 1 && paths[len(paths)-1].maturity >= 2*paths[0].maturity
}

func (fit *hullWhiteFit) reversionFromMaturities(paths []zeroPath, deviations []float64) {
	// The unknown is an angle, which keeps the mean reversion within its bounds and spaces small values closely.
	speedAt := func(angle float64) float64 { return fastestReversion * math.Pow(math.Sin(angle), 2) }
	misfit := func(angle []float64) float64 {
		loadings, scale := fitScale(deviations, paths, speedAt(angle[0]))
		floats.Scale(scale, loadings)
		return floats.Distance(loadings, deviations, 2)
	}
	// The misfit may have several local minima, so the search starts from the best of some even angles.
	angles := floats.Span(make([]float64, 32), 0, math.Pi/2)
	angle := slices.MinFunc(angles, func(a, b float64) int { return cmp.Compare(misfit([]float64{a}), misfit([]float64{b})) })
	stop := &optimize.Settings{Converger: &optimize.FunctionConverge{Relative: 1e-12, Iterations: 20}}
	if best, err := optimize.Minimize(optimize.Problem{Func: misfit}, []float64{angle}, stop, &optimize.NelderMead{SimplexSize: angles[1] / 2}); err == nil {
		angle = best.X[0] // the search fails only if the misfit is not a number
	}
	fit.MeanReversion = math.Round(speedAt(angle)/reversionPrecision) * reversionPrecision
	fit.method = fmt.Sprintf("Fitted to the volatilities of maturities from %s to %s.", units.FormatTime(paths[0].maturity), units.FormatTime(paths[len(paths)-1].maturity))
	if fit.MeanReversion == 0 {
		fit.warnf("mean reversion is not identified, because volatility does not fall with maturity. It is set to 0, which moves the curve in parallel.")
	} else if fit.MeanReversion >= fastestReversion {
		fit.warnf("mean reversion is not identified, because volatility falls with maturity as fast as noise would. It is capped at %g.", fastestReversion)
	}
}

// reversionFromDrift regresses each change on the level before it, whose slope is exp(-a dt) - 1.
func (fit *hullWhiteFit) reversionFromDrift(p zeroPath, changes []float64, steps []int, dt float64) {
	levels := make([]float64, len(steps))
	for i, row := range steps {
		levels[i] = p.values[row-1]
	}
	fit.method = "Mean reversion is from the drift of the level, for want of a range of maturities."
	rho := stat.Correlation(levels, changes, nil)
	if _, slope := stat.LinearRegression(levels, changes, nil, false); slope < 0 {
		fit.MeanReversion = min(-math.Log1p(max(slope, -1))/dt, fastestReversion)
	}
	if t := rho * math.Sqrt(float64(len(steps)-2)/(1-rho*rho)); !(t < unitRootLimit) {
		fit.warnf("mean reversion is not identified: the history cannot be told from a random walk, so %.3g is little more than a guess. Add other maturities, or a longer history.", fit.MeanReversion)
	} else if fit.MeanReversion == fastestReversion {
		fit.warnf("mean reversion is not identified, because the changes reverse as fast as noise would. It is capped at %g; try a lower --frequency.", fastestReversion)
	}
	if p.maturity == 0 {
		fit.warnf("the header shows no maturity, so it is taken for the spread of very short bonds, and that of a 5-year bond moves %.0f%% as much. If it is an index, put its duration in the header, as in \"spread BBB 7y\".", 100*loading(fit.MeanReversion, 5))
	}
}

// fitScale returns each path's loading under mean reversion a, and the multiple of them that is nearest to the deviations.
func fitScale(deviations []float64, paths []zeroPath, a float64) (loadings []float64, scale float64) {
	for _, p := range paths {
		loadings = append(loadings, loading(a, p.maturity))
	}
	return loadings, floats.Dot(loadings, deviations) / floats.Dot(loadings, loadings)
}

// loading returns B(τ)/τ, the move of a zero yield for a move of 1 in the short rate. It is 1 at a maturity of 0.
func loading(a, maturity float64) float64 { return reversion.Duration(a*maturity, 1) }

func (fit *hullWhiteFit) warnf(format string, args ...any) {
	fit.warnings = append(fit.warnings, fmt.Sprintf(format, args...))
}
