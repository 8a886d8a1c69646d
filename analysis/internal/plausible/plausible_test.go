package plausible

import "testing"

func TestPercentHasAnExponentOnlyForAbsurdFigures(t *testing.T) {
	for x, want := range map[float64]string{-0.02: "-2%", 0.12345: "12.3%", 9.996: "1,000%", 12.34: "1,234%", 2e10: "2e+12%"} {
		if got := percent(x); got != want {
			t.Errorf("percent(%v) is %s, want %s", x, got, want)
		}
	}
}
