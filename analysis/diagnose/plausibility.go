package diagnose

import (
	"github.com/recourse-alm/recourse/analysis/internal/plausible"
	"github.com/recourse-alm/recourse/tree"
)

// Plausibility returns a warning for each kind of figure, such as rates, spreads or
// returns, that leaves its plausible range in a tree or a sample of paths. Factors are
// known by their names, and rates names any others that are interest rates.
// Every analysis gives these warnings for the tree of its case.
func Plausibility(t *tree.Tree, rates ...string) []string {
	return plausible.Check(t, rates).Warnings
}
