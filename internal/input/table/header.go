package table

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/width"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// Fold reduces a name to its letters and digits in lower case, so that
// "Day Count" and day_count are the same.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, width.Fold.String(name))
}

// Heading is the header of a column, split into its name and any unit that it states.
type Heading struct {
	Name   string
	Scale  units.Scale // the unit of the column's rates
	Period string      // the unit of its times, such as "months", or "" for years
	// Multiple is the unit of its amounts, such as 1000, or 0 if it states none.
	Multiple float64
}

var (
	unitInBrackets = regexp.MustCompile(`^(.*?)[\s_,]*[(\[（]([^()\[\]]*)[)\]）]$`)
	unitAtEnd      = regexp.MustCompile(`^(.*?)(?:(?:[\s_,]+(?i:in[\s_])?)(\pL+|%)|(%))$`)
)

// ParseHeading reads a header such as "Coupon (%)", spread_bp or "Term in months".
func ParseHeading(header string) Heading {
	if factor, name := Multiple(header); factor > 0 && name != "" {
		h := Heading{Name: name, Multiple: factor}
		if Fold(header) == Fold(name)+"m" { // Of a time, m is months.
			h.Period = "months"
		}
		return h
	}
	if match := unitInBrackets.FindStringSubmatch(header); match != nil {
		if h, ok := Unit(match[2]); ok {
			h.Name = match[1]
			return h
		}
	}
	// Without brackets, "1 Month" and "Bund EUR" are names.
	if match := unitAtEnd.FindStringSubmatch(header); match != nil && !units.IsNumber(match[1]) && !currency.MatchString(match[2]) {
		if h, ok := Unit(match[2] + match[3]); ok && (h.Scale != units.Bare || strings.HasSuffix(Fold(header), "s") || strings.Contains(header, " in ")) {
			h.Name = match[1]
			return h
		}
	}
	h, _ := Unit(header) // The header may be only a unit, such as "Month" or "%".
	h.Name = header
	return h
}

// Unit reads a unit on its own, as in a row of units, and reports whether text is one.
func Unit(text string) (h Heading, ok bool) {
	if factor, rest := Multiple(text); factor > 0 && Fold(rest) == "" {
		return Heading{Multiple: factor}, true
	}
	word := strings.TrimPrefix(Fold(strings.ReplaceAll(text, "%", "pct")), "in")
	for _, yearly := range []string{"pa", "peryear", "perannum"} {
		word = strings.TrimSuffix(word, yearly)
	}
	switch word = strings.TrimSuffix(word, "s"); word {
	case "pct", "percent", "prozent", "procent", "pourcent":
		return Heading{Scale: units.Percent}, true
	case "bp", "basispoint":
		return Heading{Scale: units.BasisPoints}, true
	case "day", "week", "month", "quarter":
		return Heading{Period: word + "s"}, true
	}
	// Other spellings of a period count if they are more than a letter.
	if years, ok := units.Tenor("1 " + strings.TrimPrefix(Fold(text), "in")); ok && len(word) > 1 {
		return Heading{Period: map[float64]string{1.0 / 12: "months", 7.0 / units.DaysPerYear: "weeks", 1.0 / units.DaysPerYear: "days"}[years]}, true
	}
	return Heading{}, word == "year" || currency.MatchString(strings.Trim(text, "()[]"))
}

// maxNameLength bounds the work of comparing names.
const maxNameLength = 100

// Nearest returns the known name that is most like name, and whether it is so near that name is
// probably a mistyping of it.
func Nearest(name string, known []string) (nearest string, typo bool) {
	folded := Fold(name[:min(len(name), maxNameLength)])
	best := -1
	for _, candidate := range known {
		if d := distance(folded, Fold(candidate)); best < 0 || d < best {
			nearest, best = candidate, d
		}
	}
	return nearest, best >= 0 && best <= min(len(folded), len(nearest))/4
}

// distance is the edit distance between two names. A single swap of neighbouring letters counts as one
// edit.
func distance(a, b string) int {
	for i := 0; len(a) == len(b) && i+1 < len(a); i++ {
		if a[i] != b[i] && a[:i]+string(a[i+1])+string(a[i])+a[i+2:] == b {
			return 1
		}
	}
	return levenshtein.ComputeDistance(a, b)
}
