package policy

import "testing"

// BenchmarkSavings fits the ten-year savings plan in full, whose true optimum is 162.49.
func BenchmarkSavings(b *testing.B) {
	s := settingsFor(Adaptive, yearly(market, 10, 1), savingsPlan(0.15))
	s.Quick = false
	for b.Loop() {
		result, err := Fit(b.Context(), s)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(result.Fresh.Objective.Value, "wealth")
		b.ReportMetric(100*result.Fresh.Risks[0].CVaR.Value, "%CVaR")
	}
}
