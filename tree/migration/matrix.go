package migration

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

const (
	// rowTolerance is how far from 1 rounding may leave the sum of a published row.
	rowTolerance = 0.005
	// logTolerance is how nearly the exponential of a matrix's logarithm must give it back.
	logTolerance = 1e-9
	// noticeableMove is the least change to a probability worth telling: half of 0.0001%.
	noticeableMove = 5e-7
)

// Chain is the Markov chain of ratings in continuous time. Its states are the
// ratings, best first, and then default.
type Chain struct{ generator *mat.Dense }

// NewChain finds the generator of a published matrix. The note tells how far that moves the matrix.
func NewChain(m Config) (c Chain, note string, err error) {
	ratings := m.Ratings
	yearly, err := m.yearlyMatrix(ratings)
	if err != nil {
		return c, "", err
	}
	generator, ok := logarithm(yearly)
	if !ok {
		return c, "", fault.Setting("migration.matrix", "no migration in continuous time comes near this matrix; give a one-year matrix whose rows and columns are in the same order")
	}
	regularise(generator)
	c = Chain{generator}
	return c, describeMove(yearly, c.Over(1), append(slices.Clone(ratings), "default")), nil
}

// Over returns the transition matrix for a span of years.
func (c Chain) Over(span float64) *mat.Dense {
	var scaled, p mat.Dense
	scaled.Scale(span, c.generator)
	p.Exp(&scaled)
	p.Apply(func(_, _ int, v float64) float64 { return max(v, 0) }, &p)
	return &p
}

// yearlyMatrix turns a matrix as published into a square one whose rows sum to 1.
func (m Config) yearlyMatrix(ratings []string) (*mat.Dense, error) {
	if err := m.validateMatrix(ratings); err != nil {
		return nil, err
	}
	k := len(ratings)
	yearly := mat.NewDense(k+1, k+1, nil)
	yearly.Set(k, k, 1)
	for i := range k {
		row := yearly.RawRowView(i)
		copy(row, m.Matrix[i])
		if len(m.Matrix[i]) > k+1 {
			m.NotRated.share(row, i, m.Matrix[i][k+1])
		}
		floats.Scale(1/floats.Sum(row), row)
	}
	if yearly.At(0, k) > yearly.At(k-1, k) {
		return nil, fault.Setting("migration.matrix", "%s defaults more often than %s; list the ratings from best to worst", ratings[0], ratings[k-1])
	}
	return yearly, nil
}

// share adds the withdrawn ratings to the row of a rating. Scaling the row to 1 is left to the caller.
func (policy NotRated) share(row []float64, rating int, withdrawn float64) {
	worse := row[rating+1:]
	switch sum := floats.Sum(worse); {
	case policy == Unchanged:
		row[rating] += withdrawn
	case policy == Downgraded && sum > 0:
		floats.Scale(1+withdrawn/sum, worse)
	case policy == Downgraded:
		worse[0] = withdrawn
	}
}

func (m Config) validateMatrix(ratings []string) error {
	const key = "migration.matrix"
	var faults fault.List
	k := len(ratings)
	if k == 0 {
		return fault.Setting(key, "there are no ratings; name them, from best to worst")
	}
	if !faults.Require(len(m.Matrix) == k || len(m.Matrix) == k+1, key, "it has %d rows for %d ratings; give a row for each rating, or switch migration risk off", len(m.Matrix), k) {
		return faults.Err()
	}
	width, whole := len(m.Matrix[0]), 1.0
	if !faults.Require(width == k+1 || width == k+2, key, "it has %d columns for %d ratings; give one for each rating, then default, then not rated if published", width, k) {
		return faults.Err()
	}
	faults.Require(width == k+1 || slices.Contains([]NotRated{Proportional, Unchanged, Downgraded}, m.NotRated), "migration.not_rated",
		"the matrix has a column of withdrawn ratings; say how they fare: proportional, unchanged or downgraded")
	if slices.ContainsFunc(m.Matrix, func(row []float64) bool { return floats.Sum(row) > 50 }) {
		whole = 100
	}
	for i, row := range m.Matrix {
		rowKey := fmt.Sprint(key, ".", i)
		if !faults.Require(len(row) == width, rowKey, "this row has %d entries and the first has %d; give each the same number", len(row), width) {
			continue
		}
		for j, p := range row {
			faults.Require(!(p < 0), fmt.Sprint(rowKey, ".", j), "found %g; give a probability of 0 or more", p)
		}
		sum := floats.Sum(row)
		switch {
		case !(math.Abs(sum/whole-1) <= rowTolerance):
			faults.Add(fault.Setting(rowKey, "this row sums to %.6g, which rounding cannot explain; make it sum to %g, or, if it leaves out withdrawn ratings, set not_rated to say how they fare", sum, whole))
		case i == k:
			faults.Require(row[k] == sum, rowKey, "issuers leave default in this row; remove it, since default is final")
		default:
			faults.Require(row[i] > 0, rowKey, "no issuer keeps the rating %s for a year; list the rows and columns in the same order", ratings[i])
		}
	}
	return faults.Err()
}

// logarithm returns the principal logarithm of q, if it has one, by inverse
// scaling and squaring: roots bring q near the identity, where the series converges fast.
func logarithm(q *mat.Dense) (*mat.Dense, bool) {
	const roots, terms = 6, 30
	root := q
	for range roots {
		var ok bool
		if root, ok = squareRoot(root); !ok {
			return nil, false
		}
	}
	n, _ := q.Dims()
	var gap, term, back mat.Dense
	gap.Sub(identity(n), root)
	log, power := mat.NewDense(n, n, nil), identity(n)
	for k := 1.0; k <= terms; k++ {
		power.Mul(power, &gap)
		term.Scale(-(1<<roots)/k, power)
		log.Add(log, &term)
	}
	if !(mat.Norm(log, 1) < 1<<roots) {
		return nil, false
	}
	back.Exp(log)
	return log, mat.EqualApprox(&back, q, logTolerance)
}

// squareRoot is the iteration of Denman and Beavers.
func squareRoot(a *mat.Dense) (*mat.Dense, bool) {
	const iterations = 12
	n, _ := a.Dims()
	y, z := mat.DenseCopyOf(a), identity(n)
	var inverseY, inverseZ mat.Dense
	for range iterations {
		if inverseY.Inverse(y) != nil || inverseZ.Inverse(z) != nil {
			return nil, false
		}
		y.Add(y, &inverseZ)
		y.Scale(0.5, y)
		z.Add(z, &inverseY)
		z.Scale(0.5, z)
	}
	return y, true
}

func identity(n int) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
}

// regularise sets negative rates of migration to 0 and restores the row's sum on
// the diagonal, as Israel, Rosenthal and Wei propose. No rate of default is lowered.
func regularise(generator *mat.Dense) {
	const roundingError = 1e-12
	n, _ := generator.Dims()
	for i := range n {
		row := generator.RawRowView(i)
		for j := range row {
			if j == i || row[j] < roundingError {
				row[j] = 0
			}
		}
		row[i] = -floats.Sum(row)
	}
}

func describeMove(before, after *mat.Dense, states []string) string {
	var move mat.Dense
	move.Apply(func(i, j int, v float64) float64 { return math.Abs(v - before.At(i, j)) }, after)
	largest := floats.MaxIdx(move.RawMatrix().Data)
	i, j := largest/len(states), largest%len(states)
	if move.At(i, j) < noticeableMove {
		return ""
	}
	return fmt.Sprintf("To serve steps of any length the one-year transition matrix was adjusted, by at most %.4f percentage points (%s to %s: from %.4f%% to %.4f%%).",
		100*move.At(i, j), states[i], states[j], 100*before.At(i, j), 100*after.At(i, j))
}
