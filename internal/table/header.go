package table

import (
	"errors"
	"regexp"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"

	"github.com/recourse-alm/recourse/internal/units"
)

// Fold reduces a name to its letters and digits in lower case, so that
// "Day Count" and day_count are the same.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

var headerUnit = regexp.MustCompile(`(?i)[\s_,]*(?:[(\[]\s*(?:in\s+)?(%|pct|percent|bps?)(?:\s*p\.?a\.?)?\s*[)\]]|(?:\bin\s+)?(%)|[\s_](?:in[\s_])?(pct|percent|bps?))$`)

// CutUnit splits a header such as "Coupon (%)" or spread_bp into name and unit.
func CutUnit(header string) (name string, scale units.Scale) {
	match := headerUnit.FindStringSubmatch(header)
	if match == nil {
		return header, units.Bare
	}
	name = strings.TrimSuffix(header, match[0])
	if strings.HasPrefix(strings.ToLower(match[1]+match[3]), "bp") {
		return name, units.BasisPoints
	}
	return name, units.Percent
}

// longestName bounds the work of comparing names.
const longestName = 100

// Nearest returns the known name that is most like name, and whether it is so
// near that name is probably a slip for it.
func Nearest(name string, known []string) (nearest string, slip bool) {
	folded := Fold(name[:min(len(name), longestName)])
	best := -1
	for _, candidate := range known {
		if d := distance(folded, Fold(candidate)); best < 0 || d < best {
			nearest, best = candidate, d
		}
	}
	return nearest, best >= 0 && best <= min(len(folded), len(nearest))/4
}

// distance counts the edits between two names; swapping two neighbouring letters is one.
func distance(a, b string) int {
	for i := 0; len(a) == len(b) && i+1 < len(a); i++ {
		if a[i] != b[i] && a[:i]+string(a[i+1])+string(a[i])+a[i+2:] == b {
			return 1
		}
	}
	return levenshtein.ComputeDistance(a, b)
}

// Remedy names the setting that settles an ambiguous cell, as the end of a
// message. It is empty for other errors.
func Remedy(err error) string {
	switch {
	case errors.Is(err, units.ErrDecimalMark):
		return "; put decimal: point or decimal: comma beside this table's file: in the case"
	case errors.Is(err, units.ErrDateOrder):
		return "; put date_order: dmy or date_order: mdy beside this table's file: in the case"
	}
	return ""
}
