package mpsfile

import (
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

const fixedNumberWidth = 12

// AddField adds text to a line in the card columns of the field with the given
// number, or after a space if the line has passed them.
func AddField(out *modelfile.Text, number int, text string) {
	out.Add(strings.Repeat(" ", max(FixedFields[number].From-out.Width(), 1)), text)
}

// FixedNumber returns x with as many digits as a field can hold.
func FixedNumber(x float64) string {
	if x == 0 {
		return "0"
	}
	text := compact(strconv.FormatFloat(x, 'g', -1, 64))
	for digits := fixedNumberWidth; len(text) > fixedNumberWidth; digits-- {
		text = compact(strconv.FormatFloat(x, 'g', digits, 64))
	}
	return text
}

var shortExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

// compact drops the characters of a number that say nothing.
func compact(number string) string {
	switch {
	case strings.HasPrefix(number, "0."):
		return number[1:]
	case strings.HasPrefix(number, "-0."):
		return "-" + number[2:]
	case strings.Contains(number, "e"):
		return shortExponent.Replace(number)
	}
	return number
}
