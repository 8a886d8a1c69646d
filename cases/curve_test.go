package cases

import (
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree/curve"
)

func parseCurve(t *testing.T, block string) (*curve.Curve, error) {
	t.Helper()
	doc, err := settings.Parse("case.yaml", []byte("curve: "+block), nil)
	if err != nil {
		t.Fatal(err)
	}
	c := readCurve(doc.Root().Key("curve"))
	return c, doc.Err()
}

func TestEveryFormOfACurveGivesItsDiscountFactor(t *testing.T) {
	for block, want := range map[string]float64{
		"4%": 1 / 1.04 / 1.04,
		"{zero: {2y: -1%, 6m: 0}, compounding: continuous}":   math.Exp(0.02),
		"{par: {1y: 4%, 24m: 4%}, compounding: semiannual}":   math.Pow(1.02, -4),
		"{forward: {1: 0.02, 2: 300bp}, compounding: simple}": 1 / 1.02 / 1.03,
		"{discount: {1y: 1.01, 2y: 1.02}}":                    1.02,
	} {
		if c, err := parseCurve(t, block); err != nil {
			t.Errorf("%s: %v", block, err)
		} else if got := c.Discount(2); math.Abs(got-want) > 1e-14 {
			t.Errorf("%s: got %v, want %v", block, got, want)
		}
	}
}

func TestAnUnclearCurveIsRefused(t *testing.T) {
	for block, want := range map[string]string{
		"{1y: 4%}":         "it has no quotes",
		"swaps.csv":        "does not say what its quotes are",
		"{zero: {1y: 4%}}": "compounding: is required",
		"{par: {1y: 4%}, compounding: continuous}":       "as often as they pay coupons",
		"{zero: {1y: 4%, 12m: 5%}, compounding: annual}": "listed twice",
		"{discount: {1y: 96}}":                           "no curve",
	} {
		if _, err := parseCurve(t, block); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", block, err, want)
		}
	}
}
