package cases

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

var (
	// agencyRating matches a grade, a notch, and the end of a range such as CCC/C or Caa-C.
	agencyRating = regexp.MustCompile(`^(AAA|AA|A|BBB|BAA|BB|BA|B|CCC|CAA|CC|CA|C)([+−123-]?)(?:(?:/|-|–| TO )C)?$`)
	agencyGrades = map[string]int{"AAA": 0, "AA": 1, "A": 2, "BBB": 3, "BAA": 3, "BB": 4, "BA": 4, "B": 5, "CCC": 6, "CAA": 6, "CC": 7, "CA": 7, "C": 8}
)

// agencyRank places a rating on the agencies' common scale, on which BBB+ and Baa1 are equal and the best
// is least. It is -1 for any other name.
func agencyRank(rating string) int {
	match := agencyRating.FindStringSubmatch(strings.ToUpper(rating))
	if match == nil {
		return -1
	}
	return 3*agencyGrades[match[1]] + 1 + map[string]int{"+": -1, "1": -1, "-": 1, "−": 1, "3": 1}[match[2]]
}

func onAgencyScale(ratings []string) bool {
	return !slices.ContainsFunc(ratings, func(r string) bool { return agencyRank(r) < 0 })
}

func byAgencyRank(a, b string) int { return cmp.Compare(agencyRank(a), agencyRank(b)) }

// conformMatrix spells the ratings of a labelled matrix as the spreads do, and puts its rows from best to
// worst, with default last.
func conformMatrix(v settings.Value, m settings.Matrix, names []string) settings.Matrix {
	respell := func(labels []string) []string {
		spelt := slices.Clone(labels)
		for i, label := range labels {
			same := func(name string) bool { return agencyRank(label) >= 0 && byAgencyRank(name, label) == 0 }
			if k := slices.IndexFunc(names, same); k >= 0 && !slices.Contains(names, label) && !slices.Contains(spelt, names[k]) {
				spelt[i] = names[k]
			}
		}
		return spelt
	}
	m.RowLabels, m.ColumnLabels = respell(m.RowLabels), respell(m.ColumnLabels)
	rated := withoutDefault(m.RowLabels)
	if !onAgencyScale(rated) || slices.IsSortedFunc(rated, byAgencyRank) || len(m.RowLabels) != len(m.Cells) {
		return m
	}
	if m.ColumnLabels == nil {
		v.Errorf("its rows are not from best to worst, so the order of its columns cannot be told; head the columns with their ratings")
		return m
	}
	order := make([]int, len(m.Cells))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order[:len(rated)], func(i, j int) int { return byAgencyRank(rated[i], rated[j]) })
	return v.Reorder(m, order)
}

// requireBestFirst refuses a matrix without labels unless the spreads, whose order it follows, run from best to worst.
func requireBestFirst(v settings.Value, ratings []credit.Rating) {
	const typicalTerm = 5
	compare := func(a, b credit.Rating) int { return byAgencyRank(a.Name, b.Name) }
	if !onAgencyScale(ratingNames(ratings)) {
		if slices.ContainsFunc(ratings, func(r credit.Rating) bool { return r.Spread == nil }) {
			return
		}
		compare = func(a, b credit.Rating) int {
			return cmp.Compare(a.Spread.Zero(typicalTerm, curve.Continuous), b.Spread.Zero(typicalTerm, curve.Continuous))
		}
	}
	if !slices.IsSortedFunc(ratings, compare) {
		v.Errorf("it has no labels, so its rows follow the spreads, which are not from best to worst: %s; label its rows, or list the spreads as %s",
			strings.Join(ratingNames(ratings), ", "), strings.Join(ratingNames(slices.SortedStableFunc(slices.Values(ratings), compare)), ", "))
	}
}

// addWithdrawn gives a matrix the column of withdrawn ratings that its publisher left out: what each row lacks.
func addWithdrawn(v settings.Value, matrix [][]float64, ratings int) {
	const rounding, mostWithdrawn = 0.005, 0.5
	sums, whole := make([]float64, len(matrix)), 1.0
	for i, row := range matrix {
		if len(row) != ratings+1 {
			return
		}
		for _, p := range row {
			sums[i] += p
		}
		if sums[i] > 100*(1-mostWithdrawn) {
			whole = 100
		}
	}
	if len(sums) == 0 || slices.Min(sums) >= whole*(1-rounding) {
		return
	}
	for i := range matrix {
		if matrix[i] = append(matrix[i], 0); sums[i] >= whole*(1-mostWithdrawn) { // A row that lacks more is left to be refused.
			matrix[i][ratings+1] = max(whole-sums[i], 0)
		}
	}
	v.Warnf("what each row lacks, up to %s, is taken as withdrawn ratings", wording.Percent(1-slices.Min(sums)/whole))
}
