package economyfit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// shock is proportional to the change of a factor over the span rows that end at each row, and NaN where that is not known.
// A shock without values is independent of the others.
type shock struct {
	values []float64
	span   int
}

// correlate returns the correlations of shocks whose histories differ in length. After the leading ones, each is regressed
// on those with longer histories, as in Stambaugh (1997). So each uses all its rows, and the matrix is valid.
func correlate(shocks []shock, leading int) [][]float64 {
	order, counts := make([]int, len(shocks)), make([]int, len(shocks))
	for i, s := range shocks {
		order[i], shocks[i] = i, s.standardised()
		if s.span == 1 { // one of a longer span cannot explain any other, and comes last
			counts[i] = len(present(shocks[i].values))
		}
	}
	slices.SortStableFunc(order[leading:], func(i, j int) int { return cmp.Compare(counts[j], counts[i]) })
	loadings := correlation.Uniform(len(shocks), 0) // on independent shocks
	var earlier []shock
	var places []int
	for _, i := range order {
		slopes, residual := regress(shocks[i], earlier)
		loadings[i][i] = residual
		for k, slope := range slopes {
			floats.AddScaled(loadings[i], slope, loadings[places[k]])
		}
		if counts[i] > 0 {
			earlier, places = append(earlier, shocks[i]), append(places, i)
		}
	}
	return correlation.FromLoadings(loadings)
}

func (s shock) standardised() shock {
	mean, deviation := stat.PopMeanStdDev(present(s.values), nil)
	if !(deviation > 1e-12) { // it is only rounding error
		return shock{span: 1}
	}
	values := slices.Clone(s.values)
	floats.AddConst(-mean, values)
	floats.Scale(1/deviation, values)
	return shock{values, s.span}
}

// regress returns the slopes of a shock on as many of the others as share enough rows with it, and the deviation that is left.
func regress(y shock, others []shock) (slopes []float64, residual float64) {
	const rowsPerSlope = 3
	for ; len(others) > 0; others = others[:len(others)-1] {
		var xs, ys []float64
		for row := y.span; row < len(y.values); row++ {
			x := make([]float64, len(others))
			for k, other := range others {
				x[k] = floats.Sum(other.values[row-y.span+1:row+1]) / math.Sqrt(float64(y.span))
			}
			if !floats.HasNaN(x) && !math.IsNaN(y.values[row]) {
				xs, ys = append(xs, x...), append(ys, y.values[row])
			}
		}
		if len(ys) < rowsPerSlope*len(others)*y.span {
			continue
		}
		x := mat.NewDense(len(ys), len(others), xs)
		var solution, fitted mat.VecDense
		if solution.SolveVec(x, mat.NewVecDense(len(ys), ys)) == nil {
			fitted.MulVec(x, &solution)
			return solution.RawVector().Data, max(floats.Distance(fitted.RawVector().Data, ys, 2)/math.Sqrt(float64(len(ys)-len(others))), 1e-6)
		}
	}
	return nil, 1
}
