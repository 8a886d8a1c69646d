package study

import (
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// BenchmarkTrust checks a portfolio of all 16 bonds on trees that are deep or wide.
func BenchmarkTrust(b *testing.B) {
	for name, branching := range map[string]string{
		"paper": "[2x5,1,2x5,1,2x5,1]", "111111 trading nodes": "[2x5,2x5,2x5,2x5,2x5,2]", "wide root": "[200x200,1,1,1,1,1]", "wide nodes": "[10x20,10x20,1,1,1,1]",
	} {
		b.Run(name, func(b *testing.B) {
			s, err := Open(b.Context(), testenv.Root(b, "cases", "examples", "alm-multistage", "case.yaml"), []string{"scenarios.branching=" + branching}, nil, Options{Threads: 1})
			if err != nil {
				b.Fatal(err)
			}
			t, err := s.tree(b.Context())
			if err != nil {
				b.Fatal(err)
			}
			program, err := s.Case.Model.(cases.Portfolio).Program(t)
			if err != nil {
				b.Fatal(err)
			}
			even := slices.Repeat([]float64{0.05}, len(t.Assets()))
			plan := program.Follow(func(int, portfolio.Arrival) []float64 { return even })
			for b.Loop() {
				if _, err := s.judgeTrust(b.Context(), program, plan); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
