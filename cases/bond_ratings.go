package cases

import (
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
)

const noteRatings = "these ratings have no spread of their own, and are taken as shown"

var (
	// agencyHeader matches the folded header of one agency's ratings.
	agencyHeader = regexp.MustCompile(`^(rating|rtg)?(sp|sandp|standardpoors|standardandpoors|moodys?|fitch|dbrs)(rating|rtg)?$`)
	// ratingMarks are what agencies add to a rating: a watch, an outlook, or that it is provisional, unsolicited or structured.
	ratingMarks = regexp.MustCompile(`\s*(/?\*[-+]?|\((?i:p|sf|exp|stable|neg\w*|pos\w*)\))\s*|(u|sf)$`)
	dbrsNotches = strings.NewReplacer(" (high)", "+", " (low)", "-", "(high)", "+", "(low)", "-", "–", "-")
)

// readRating returns the rating, among those that have a spread, that a bond's own stands for.
func (l *bondList) readRating(row settings.Value) string {
	var rating string
	if len(l.names) > 0 && len(l.agencies) > 0 && (!l.columns["rating"] || isBlank(row.Key("rating"))) {
		var given []string
		for _, j := range l.agencies {
			if cell := row.Cells()[j]; !isBlank(cell) {
				given = append(given, cell.Text(""))
			}
			row.Cells()[j].Use()
		}
		rating = strings.Join(given, "/")
	}
	if rating == "" {
		rating = requiredIf(len(l.names) > 0, row.Key("rating")).Text("")
	}
	if strings.EqualFold(rating, defaultFree) {
		return ""
	}
	if rating == "" || slices.Contains(l.names, rating) {
		return rating
	}
	name := nearestRating(splitRank(rating), l.names)
	if name == "" {
		return rating // The generator refuses it.
	}
	l.note(noteRatings, rating+" = "+name)
	return name
}

// splitRank is agencyRank for a bond's rating, which may have marks, or be those of several
// agencies. Then the worse of two counts, and the middle one of three.
func splitRank(rating string) int {
	var ranks []int
	for part := range strings.SplitSeq(ratingMarks.ReplaceAllString(dbrsNotches.Replace(rating), ""), "/") {
		switch rank := agencyRank(strings.ReplaceAll(part, " ", "")); {
		case rank >= 0:
			ranks = append(ranks, rank)
		case !slices.Contains(withdrawnLabels, table.Fold(part)):
			return -1
		}
	}
	if slices.Sort(ranks); len(ranks) == 0 {
		return -1
	}
	return ranks[len(ranks)/2]
}

// nearestRating returns the name that has a rank or, failing that, the only one of its letter grade, or else "".
// The grades below CCC count as that one, as they do in the agencies' matrices.
func nearestRating(rank int, names []string) string {
	const notches = 3
	grade := func(rank int) int { return rank / notches }
	for _, alike := range []func(other int) bool{
		func(other int) bool { return other == rank },
		func(other int) bool { return grade(other) == grade(rank) },
		func(other int) bool { return grade(other) >= agencyGrades["CCC"] && grade(other) < grade(rank) },
	} {
		found := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return agencyRank(name) < 0 || !alike(agencyRank(name)) })
		if rank >= 0 && len(found) == 1 {
			return found[0]
		}
	}
	return ""
}
