package magnitude

import (
	"math"
	"testing"
)

func TestQuantilesIgnoreSignsZerosAndInfinities(t *testing.T) {
	var c Counter
	for _, x := range []float64{0, 0, 0, math.Inf(-1), 0.3, -5, 1000} {
		c.Add(x)
	}
	if c.Count() != 3 || c.Quantile(0) != 0.25 || c.Median() != 4 || c.Quantile(1) != 512 {
		t.Errorf("count %d, from %v through %v to %v", c.Count(), c.Quantile(0), c.Median(), c.Quantile(1))
	}
}

func TestStandInsForInfinityAreNotTypical(t *testing.T) {
	var b Bounds
	b.AddRow(1, 1)
	for range 100 {
		b.AddColumn(0, 1e12)
	}
	if got := b.Typical(); got > 100 {
		t.Errorf("the typical value is %v, for a problem that demands 1", got)
	}
}
