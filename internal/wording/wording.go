// Package wording writes numbers and lists for a sentence, so that warnings and reports show them alike.
package wording

import (
	"strings"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// Plural writes a count with its noun: "1 asset", "3 assets".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Times writes a few times in full, and many by their ends.
func Times(times []float64) string {
	const most = 8
	if len(times) > most {
		return units.FormatTime(times[0]) + " to " + units.FormatTime(times[len(times)-1])
	}
	names := make([]string, len(times))
	for i, time := range times {
		names[i] = units.FormatTime(time)
	}
	return strings.Join(names, ", ")
}

// List joins items as "a, b and c".
func List(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// Capitalised starts a text, which must not be empty, with a capital.
func Capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }
