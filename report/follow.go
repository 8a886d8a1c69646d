package report

import (
	"context"

	"github.com/recourse-alm/recourse/analysis/follow"
	"github.com/recourse-alm/recourse/report/internal/rule"
)

// Follow reports what a saved rule does on a tree.
func Follow(r *follow.Result) *Report { return &Report{rule.Followed{Result: r}} }

// SaveFollowed writes the position at each node to a .csv, .csv.gz or .xlsx file.
func SaveFollowed(ctx context.Context, path string, r *follow.Result) error {
	return rule.Followed{Result: r}.Listing().Write(ctx, path)
}
