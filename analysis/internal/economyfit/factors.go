package economyfit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/analysis/internal/longrun"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/tree/credit"
)

const (
	// fastestReversion bounds the estimates, at a half-life of under three months.
	fastestReversion = 3.0
	// Each factor reverts at least twice as fast as the one before, and by leastGap more. Two
	// that were alike would fit the curve by huge volatilities that cancel each other.
	leastGap = 0.05
	// sizeWeight trades the fit of the changes against that of the sizes: a
	// standard deviation that is out by 30% counts as much as twice the unexplained variance.
	sizeWeight = 10
	// exactFit is the unexplained share of variance below which nothing is gained.
	exactFit = 1e-8
	// largeVolatility is one that only factors which cancel each other have. Beyond it the misfit rises steeply.
	largeVolatility = 0.1
	// poorVolatilityFit is the relative error in one maturity's volatility that deserves a warning.
	poorVolatilityFit = 0.25
)

// curveMoves is what the factors of one curve must explain.
//
// The zero yield of maturity τ moves by B(τ)/τ times each factor. So, given the mean reversions, each change of the
// curve gives the changes of the factors by least squares. The same mean reversions decide how widely yields
// vary in the long run, and those that fit the changes best are as a rule too slow for that. The misfit counts both.
type curveMoves struct {
	yields
	dt     float64
	groups []group
	// deviations has each maturity's standard deviation in the history, which the model's should
	// equal after horizon years. It is nil if the history is too short to show it.
	deviations []float64
	horizon    float64
}

// group is the changes into some rows, on which the same maturities were quoted.
type group struct {
	rows, maturities []int
	// changes has a column for each row, and scatter is its product with its transpose.
	changes, scatter *mat.Dense
}

// factorFit is what some mean reversions make of a curve's moves.
type factorFit struct {
	// covariance is that of the factors' shocks in a year.
	covariance *mat.Dense
	// unexplained is a share of the variance of changes, and volatility has each maturity's over the history's, or NaN.
	unexplained float64
	volatility  []float64
}

// fitCurve returns the factors of a curve, slowest first, and records their shocks and method.
func (e *Fit) fitCurve(key string, y yields, factors int) ([]credit.Dynamics, error) {
	m := e.movesOf(y, factors)
	changes, size := m.count(), 0.0
	for _, g := range m.groups {
		size += g.scatter.Trace()
	}
	switch {
	case changes < fewestChanges:
		return nil, e.tooShort(y.name)
	case changes < enoughChanges:
		e.warnf("With %d changes of %s, its volatilities have a standard error of about %.0f%% of themselves.", changes, y.name, 100/math.Sqrt(2*float64(changes)))
	}
	if size < 1e-20 { // only rounding error
		e.warnf("For %s, the history shows no change at all.", y.name)
		e.Methods[key], e.shocks = "It never moves in this history.", append(e.shocks, slices.Repeat([]shock{{}}, factors)...)
		return make([]credit.Dynamics, factors), nil
	}
	speeds := m.bestReversions(factors)
	fit, fitted := m.fit(speeds), make([]credit.Dynamics, factors)
	for i, a := range speeds {
		fitted[i] = credit.Dynamics{MeanReversion: a, Volatility: math.Sqrt(fit.covariance.At(i, i))}
	}
	shocks := m.shocks(speeds, e.history.Len())
	e.shocks = append(e.shocks, shocks...)
	if e.Methods[key] = fmt.Sprintf("From %s", e.span(shocks[0].values)); len(y.maturities) == 1 {
		e.Methods[key] += ". With one maturity, the mean reversion is fitted to its standard deviation in the history."
		return fitted, nil
	}
	e.Methods[key] += fmt.Sprintf(", at maturities from %s to %s. %.1f%% of their variance is explained.",
		units.FormatTime(y.maturities[0]), units.FormatTime(slices.Max(y.maturities)), 100*(1-fit.unexplained))
	worst := 0
	for j, ratio := range fit.volatility {
		if cmp.Less(math.Abs(fit.volatility[worst]-1), math.Abs(ratio-1)) { // NaN is least
			worst = j
		}
	}
	if ratio := fit.volatility[worst]; math.Abs(ratio-1) > poorVolatilityFit {
		e.warnf("For %s, the model cannot fit every maturity: at %s its volatility is %.0f%% of the history's. Use --columns to fit the maturities that you hold.",
			y.name, units.FormatTime(y.maturities[worst]), 100*ratio)
	}
	return fitted, nil
}

// movesOf groups the changes that have at least as many maturities as there are factors.
func (e *Fit) movesOf(y yields, factors int) *curveMoves {
	m := &curveMoves{yields: y, dt: e.history.Step()}
	for _, row := range e.history.Steps() {
		var quoted []int
		for j, path := range y.values {
			if !math.IsNaN(path[row] - path[row-1]) {
				quoted = append(quoted, j)
			}
		}
		if len(quoted) < factors {
			continue
		}
		i := slices.IndexFunc(m.groups, func(g group) bool { return slices.Equal(g.maturities, quoted) })
		if i < 0 {
			i, m.groups = len(m.groups), append(m.groups, group{maturities: quoted})
		}
		m.groups[i].rows = append(m.groups[i].rows, row)
	}
	for i := range m.groups {
		g := &m.groups[i]
		g.changes, g.scatter = mat.NewDense(len(g.maturities), len(g.rows), nil), new(mat.Dense)
		g.changes.Apply(func(j, k int, _ float64) float64 {
			path := y.values[g.maturities[j]]
			return path[g.rows[k]] - path[g.rows[k]-1]
		}, g.changes)
		g.scatter.Mul(g.changes, g.changes.T())
	}
	changes := m.count()
	if years := float64(changes) * m.dt; years >= longrun.LeastHistory || len(y.maturities) == 1 {
		m.horizon = min(Horizon, years/2)
		for _, path := range y.values {
			deviation := math.NaN()
			if known := present(path); len(known) >= changes*3/4 {
				deviation = stat.StdDev(known, nil)
			}
			m.deviations = append(m.deviations, deviation)
		}
	}
	return m
}

// loading returns B(τ)/τ, the move of a zero yield for a move of 1 in a factor. It is 1 at a maturity of 0.
func loading(a, maturity float64) float64 { return reversion.Duration(a*maturity, 1) }

// regression returns the loadings of a group's maturities, and the matrix that turns their changes into the factors'.
func (m *curveMoves) regression(g group, speeds []float64) (loadings, inverse *mat.Dense) {
	loadings, inverse = mat.NewDense(len(g.maturities), len(speeds), nil), new(mat.Dense)
	loadings.Apply(func(j, i int, _ float64) float64 { return loading(speeds[i], m.maturities[g.maturities[j]]) }, loadings)
	var normal mat.Dense
	normal.Mul(loadings.T(), loadings)
	_ = inverse.Solve(&normal, loadings.T()) // an ill-conditioned answer is still the best there is
	return loadings, inverse
}

func (m *curveMoves) fit(speeds []float64) factorFit {
	k, count := len(speeds), 0
	f := factorFit{covariance: mat.NewDense(k, k, nil)}
	explained, total := make([]float64, len(m.maturities)), make([]float64, len(m.maturities))
	for _, g := range m.groups {
		loadings, inverse := m.regression(g, speeds)
		var scatter mat.Dense
		scatter.Product(inverse, g.scatter, inverse.T())
		f.covariance.Add(f.covariance, &scatter)
		for j, place := range g.maturities {
			explained[place] += mat.Inner(loadings.RowView(j), &scatter, loadings.RowView(j))
			total[place] += g.scatter.At(j, j)
		}
		count += len(g.rows)
	}
	f.unexplained = max(1-floats.Sum(explained)/floats.Sum(total), 0)
	// What is unexplained is risk all the same, so the factors are scaled up to the history's volatility on average.
	ratios := floats.DivTo(make([]float64, len(total)), explained, total)
	scale := 1 / stat.GeometricMean(slices.DeleteFunc(present(ratios), func(x float64) bool { return math.IsInf(x, 0) }), nil)
	for _, ratio := range ratios {
		f.volatility = append(f.volatility, math.Sqrt(scale*ratio))
	}
	f.covariance.Apply(func(i, j int, x float64) float64 { // a stationary factor changes with variance σ² B(dt)
		return x * scale / float64(count) / m.kept / math.Sqrt(reversion.Duration(speeds[i], m.dt)*reversion.Duration(speeds[j], m.dt))
	}, f.covariance)
	return f
}

func (m *curveMoves) misfit(speeds []float64) float64 {
	f := m.fit(speeds)
	var deviations []float64
	for place, deviation := range m.deviations {
		variance, t := 0.0, m.maturities[place]
		for i, a := range speeds {
			for j, b := range speeds {
				variance += f.covariance.At(i, j) * loading(a, t) * loading(b, t) * reversion.Duration(a+b, m.horizon)
			}
		}
		deviations = append(deviations, math.Sqrt(variance)/deviation)
	}
	excess := 0.0
	for i := range speeds {
		excess += max(f.covariance.At(i, i)/(largeVolatility*largeVolatility)-1, 0)
	}
	return math.Log(f.unexplained+exactFit) + excess + sizeWeight*(meanSquaredLog(f.volatility)+meanSquaredLog(deviations))
}

// meanSquaredLog measures how far some ratios are from 1. It leaves out those of which the history shows nothing.
func meanSquaredLog(ratios []float64) float64 {
	sum, count := 0.0, 0.0
	for _, ratio := range ratios {
		if log := math.Log(ratio); !math.IsNaN(log) && !math.IsInf(log, 0) {
			sum, count = sum+log*log, count+1
		}
	}
	return sum / max(count, 1)
}

// bestReversions searches over the square roots of the room that each mean reversion leaves to the one before.
func (m *curveMoves) bestReversions(factors int) []float64 {
	speedsAt := func(roots []float64) []float64 {
		speeds, least := make([]float64, factors), 0.0
		for i, root := range roots {
			speeds[i] = least + root*root
			least = 2*speeds[i] + leastGap
		}
		return speeds
	}
	// A factor that is gone within a row, or well within the shortest maturity, cannot be seen.
	fastest := max(min(fastestReversion, 1/m.dt, fastestReversion/m.maturities[0]), speedsAt(make([]float64, factors))[factors-1]+leastGap)
	var starts [][]float64
	for _, slowest := range []float64{0.03, 0.15, 0.3, 0.6} {
		for _, room := range []float64{0.03, 0.4, 0.8} {
			starts = append(starts, append([]float64{slowest}, slices.Repeat([]float64{room}, factors-1)...))
		}
	}
	speeds := speedsAt(minimize(starts, func(roots []float64) float64 {
		if speeds := speedsAt(roots); speeds[factors-1] <= fastest {
			return m.misfit(speeds)
		}
		return math.Inf(1)
	}))
	for i, a := range speeds {
		speeds[i] = math.Round(1e4*a) / 1e4
	}
	return speeds
}

// minimize returns a local minimum, found from the best of some starts.
func minimize(starts [][]float64, misfit func([]float64) float64) []float64 {
	start := slices.MinFunc(starts, func(a, b []float64) int { return cmp.Compare(misfit(a), misfit(b)) })
	stop := &optimize.Settings{Converger: &optimize.FunctionConverge{Absolute: 1e-7, Iterations: 30}, FuncEvaluations: 2000}
	if best, err := optimize.Minimize(optimize.Problem{Func: misfit}, start, stop, &optimize.NelderMead{SimplexSize: 0.1}); err == nil {
		return best.X
	}
	return start // the search fails only if the misfit is not a number
}

// shocks returns the changes of each factor.
func (m *curveMoves) shocks(speeds []float64, rows int) []shock {
	shocks := make([]shock, len(speeds))
	for i := range shocks {
		shocks[i] = shock{missing(rows), 1}
	}
	for _, g := range m.groups {
		_, inverse := m.regression(g, speeds)
		var changes mat.Dense
		changes.Mul(inverse, g.changes)
		for i := range shocks {
			for k, row := range g.rows {
				shocks[i].values[row] = changes.At(i, k)
			}
		}
	}
	return shocks
}

// count returns the number of changes.
func (m *curveMoves) count() (changes int) {
	for _, g := range m.groups {
		changes += len(g.rows)
	}
	return changes
}

// volatilities returns the yearly one of each maturity, or NaN if it has too few changes.
func (m *curveMoves) volatilities() []float64 {
	volatilities := missing(len(m.maturities))
	for place := range volatilities {
		squares, count := 0.0, 0
		for _, g := range m.groups {
			if j := slices.Index(g.maturities, place); j >= 0 {
				squares, count = squares+g.scatter.At(j, j), count+len(g.rows)
			}
		}
		if count >= fewestChanges {
			volatilities[place] = math.Sqrt(squares / float64(count) / m.dt / m.kept)
		}
	}
	return volatilities
}
