package migration

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/creditdata"
)

func yearly(t *testing.T, c Config, ratings []string) *mat.Dense {
	matrix, err := c.yearlyMatrix(ratings)
	if err != nil {
		t.Fatal(err)
	}
	return matrix
}

func TestPublishedMatricesGetValidGeneratorsNearThem(t *testing.T) {
	withdrawals := creditdata.Read(t, "transition/sp_1981-2016.csv", 2, 0)[:7]
	for name, m := range map[string]Config{
		"Jarrow, Lando and Turnbull": {Matrix: creditdata.Read(t, "transition/JLT.csv", 1, 0)},
		"CreditMetrics":              {Matrix: creditdata.Read(t, "transition/creditmetrics-1997-sp.csv", 1, 1)},
		"S&P, proportional":          {Matrix: withdrawals, NotRated: Proportional},
		"S&P, unchanged":             {Matrix: withdrawals, NotRated: Unchanged},
	} {
		m.Ratings = creditdata.Ratings
		c, note, err := NewChain(m)
		if err != nil || note == "" {
			t.Fatalf("%s: note %q, error %v", name, note, err)
		}
		if !mat.EqualApprox(c.Over(1), yearly(t, m, creditdata.Ratings), 2e-3) {
			t.Errorf("%s moved too far: %s", name, note)
		}
		for i := range 8 {
			if sum := floats.Sum(c.Over(1.0 / 365).RawRowView(i)); !(math.Abs(sum-1) <= 1e-13) {
				t.Errorf("%s: a day's row sums to %v", name, sum)
			}
		}
	}
}

func TestPoliciesForWithdrawnRatings(t *testing.T) {
	for policy, want := range map[NotRated][]float64{
		Proportional: {0.875, 0.1, 0.025}, Unchanged: {0.9, 0.08, 0.02}, Downgraded: {0.7, 0.24, 0.06},
	} {
		m := Config{Matrix: [][]float64{{70, 8, 2, 20}, {10, 60, 20, 10}}, NotRated: policy}
		if got := yearly(t, m, []string{"high", "low"}).RawRowView(0); !floats.EqualApprox(got, want, 1e-15) {
			t.Errorf("%s gives %v, want %v", policy, got, want)
		}
	}
}

func TestAMatrixWithoutALogarithmIsRefused(t *testing.T) {
	_, _, err := NewChain(Config{Matrix: [][]float64{{0.1, 0.9, 0}, {0.8, 0.1, 0.1}}, Ratings: []string{"high", "low"}})
	if !fault.Is(err) {
		t.Errorf("got %v", err)
	}
}
