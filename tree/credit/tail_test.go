package credit

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/tree"
)

var tailTable = flag.Bool("tail-table", false, "print the manual's table of tails")

// pool has like bonds of separate issuers, which take some ratings in turn. Only credit is at risk.
func pool(issuers int, ratings ...string) *Process {
	c := agencyMarket()
	c.FreezeRate, c.FreezeSpreads, c.Migration.Correlation, c.Recovery.Mean = true, true, 0.3, 0.4
	for i := range issuers {
		c.Bonds = append(c.Bonds, Bond{Name: fmt.Sprint(i), Rating: ratings[i%len(ratings)], Term: 3, Coupon: 0.05, Frequency: 1})
	}
	return must(New(c))
}

// poolCVaR returns the 99% CVaR of one of each bond at the first date, as a share of the mean value and measured from it.
func poolCVaR(tr *tree.Tree) float64 {
	losses := risk.AtStage(tr, 1, func(node int) float64 { return -floats.Sum(tr.Prices(node)) - floats.Sum(tr.Flows(node)) })
	return 1 - losses.CVaR(0.99).Value/stat.Mean(losses.Values, losses.Weights)
}

// tailRatios returns, in order, the CVaR of a matched tree over the true one on each of some seeds.
func tailRatios(t *testing.T, p *Process, branches, seeds int, truth float64) (ratios []float64) {
	for seed := range uint64(seeds) {
		g := tree.Generator{Process: p, Dates: []float64{1}, Branching: []tree.Branching{{Economic: branches, Credit: 1}}, Seed: seed}
		ratios = append(ratios, poolCVaR(generate(t, g))/truth)
	}
	slices.Sort(ratios)
	return ratios
}

func sampledCVaR(t *testing.T, p *Process, paths int) float64 {
	return poolCVaR(must(tree.Generator{Process: p, Dates: []float64{1}}.Sample(t.Context(), paths, 0)))
}

func TestASmallTreesTailIsNearTheTruth(t *testing.T) {
	for _, issuers := range []int{5, 16, 30, 100} {
		p := pool(issuers, "BBB")
		truth := sampledCVaR(t, p, 10_000)
		for branches, factor := range map[int]float64{10: 3, 50: 2, 200: 1.4, 500: 1.4} {
			if r := tailRatios(t, p, branches, 5, truth); r[0] < 1/factor || r[4] > factor {
				t.Errorf("%d issuers on %d branches: the CVaR is %.2f times the truth", issuers, branches, r)
			}
		}
	}
}

func TestTheTailOfFewIssuersIsNearTheTruthOrDoubted(t *testing.T) {
	for _, rating := range []string{"BBB", "BB", "B"} {
		for _, issuers := range []int{5, 8, 12, 16} {
			p := pool(issuers, rating)
			truth := sampledCVaR(t, p, 4000)
			for _, children := range []int{3, 6, 10, 16, 30, 4 * issuers, 6 * issuers} {
				ratio := tailRatios(t, p, children, 3, truth)[1]
				warned := warns(tree.Generator{Process: p, Dates: []float64{1}, Branching: branches(children)}, "fail together")
				if ratio < 0.6 || ratio > 1.6 && !warned || warned && children >= 4*issuers {
					t.Errorf("%d %s issuers on %d branches: the CVaR is %.2f times the truth, and the warning is %t", issuers, rating, children, ratio, warned)
				}
			}
		}
	}
}

func TestTailTable(t *testing.T) {
	if !*tailTable {
		t.Skip("give -tail-table")
	}
	for _, ratings := range [][]string{{"BBB"}, {"AA", "A", "BBB", "BB", "B"}} {
		for _, issuers := range []int{5, 16, 30, 100, 500} {
			p := pool(issuers, ratings...)
			truth := sampledCVaR(t, p, 40_000)
			row := fmt.Sprintf("| %d %v | %.1f%% |", issuers, ratings, 100*truth)
			for _, branches := range []int{10, 30, 100, 300, 1000} {
				r := tailRatios(t, p, branches, 9, truth)
				row += fmt.Sprintf(" %.2f (%.1f-%.1f) |", r[4], r[0], r[8])
			}
			if fmt.Println(row); issuers == 30 {
				plain := poolCVaR(generate(t, tree.Generator{Process: p, Dates: []float64{1}, Paths: 400_000}))
				fmt.Printf("400,000 plain paths give %.2f%%, and the sample %.2f%%.\n", 100*plain, 100*truth)
			}
		}
	}
}
