package correlation

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

var abc = []string{"A", "B", "C"}

func product(f [][]float64) [][]float64 {
	return Tabulate(len(f), len(f), func(i, j int) float64 { return floats.Dot(f[i], f[j]) })
}

func TestRepairGivesHighamsAnswer(t *testing.T) {
	got, note, err := Resolve([][]float64{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}}, abc, true)
	if err != nil {
		t.Fatal(err)
	}
	want := [][]float64{{1, 0.7607, 0.1573}, {0.7607, 1, 0.7607}, {0.1573, 0.7607, 1}} // Higham (2002)
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 5e-5)); diff != "" {
		t.Error(diff)
	}
	if !strings.Contains(note, "largest change is 0.24") {
		t.Errorf("note: %s", note)
	}
	if _, note, err := Resolve(got, abc, false); err != nil || note != "" {
		t.Errorf("the repaired matrix is not accepted as it is: %q, %v", note, err)
	}
}

func TestRefusals(t *testing.T) {
	for want, m := range map[string][][]float64{
		"eigenvalue is -0.41; correct it, or set repair_correlation": {{1, 1, 0}, {1, 1, 1}, {0, 1, 1}},
		"2 rows for 3":           Uniform(2, 0),
		"row of B has 2 entries": {{1, 0, 0}, {0, 1}, {0, 0, 1}},
		"A has correlation 100":  {{100, 0, 0}, {0, 100, 0}, {0, 0, 100}},
		"A and B has size NaN":   Uniform(3, math.NaN()),
		"0.5 above the diagonal": {{1, 0.5, 0}, {0.4, 1, 0}, {0, 0, 1}},
	} {
		if _, _, err := Resolve(m, abc, false); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestFactorsMultiplyBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := 1 + random.IntN(12)
		rank := 1 + random.IntN(n)
		c := FromLoadings(Tabulate(n, rank, func(_, _ int) float64 { return random.NormFloat64() }))
		if _, _, err := Resolve(c, make([]string, n), false); err != nil {
			t.Fatal(err)
		}
		f := Factor(c)
		if diff := cmp.Diff(c, product(f), cmpopts.EquateApprox(0, 1e-11)); diff != "" || len(f[0]) != rank {
			t.Fatalf("rank %d, %d columns: %s", rank, len(f[0]), diff)
		}
		if diff := cmp.Diff(c, product(Cholesky(c)), cmpopts.EquateApprox(0, 1e-7)); diff != "" {
			t.Fatal(diff)
		}
	}
}

func TestFactorPutsTheLargestVarianceFirst(t *testing.T) {
	got := Factor([][]float64{{1, 0, 0}, {0, 0, 0}, {0, 0, 9}})
	if diff := cmp.Diff([][]float64{{0, 1}, {0, 0}, {3, 0}}, got); diff != "" {
		t.Error(diff)
	}
}
