package issuers

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree/migration"
)

func TestSectorsAndMatricesGiveTheirCorrelations(t *testing.T) {
	issuers := []Issuer{{Name: "a", Sector: "oil"}, {Name: "b", Sector: "oil"}, {Name: "c", Sector: "banks"}}
	for name, m := range map[string]migration.Config{
		"two numbers": {Correlation: 0.1, SectorCorrelation: 0.5},
		"by sector":   {Groups: []string{"banks", "oil"}, GroupCorrelation: [][]float64{{0.3, 0.1}, {0.1, 0.5}}},
		"by issuer":   {Groups: []string{"c", "b", "a"}, GroupCorrelation: [][]float64{{1, 0.1, 0.1}, {0.1, 1, 0.5}, {0.1, 0.5, 1}}},
	} {
		c, _, err := newCopula(m, issuers)
		if err != nil {
			t.Fatal(err)
		}
		loadings := mat.NewDense(c.shocks(), 3, nil)
		for j := range c.shocks() {
			unit := make([]float64, c.shocks())
			unit[j] = 1
			c.correlate(loadings.RawRowView(j), unit)
		}
		var got mat.Dense
		got.Mul(loadings.T(), loadings)
		if !mat.EqualApprox(&got, mat.NewDense(3, 3, []float64{1, 0.5, 0.1, 0.5, 1, 0.1, 0.1, 0.1, 1}), 1e-12) {
			t.Errorf("%s gives\n%v", name, mat.Formatted(&got))
		}
	}
}

func TestAnIssuerNeedsOneOfTheRatings(t *testing.T) {
	for class := range 3 {
		_, _, err := New(migration.Config{Ratings: []string{"only"}, Matrix: [][]float64{{0.9, 0.1}}}, []Issuer{{Class: class}}, false)
		if fault.Is(err) == (class == 1) {
			t.Errorf("class %d gives %v", class, err)
		}
	}
}
