package mpsfile

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// infiniteFrom is the magnitude from which a bound stands for infinity.
const infiniteFrom = 1e20

// FixedFields are the card columns, from 0, of the six fields of fixed MPS.
var FixedFields = [6]struct{ From, To int }{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// sequenceColumn is where a punched card's serial number begins.
const sequenceColumn = 72

// SplitFree appends the words of a line to fields.
func SplitFree(fields [][]byte, line []byte) [][]byte {
	for i := 0; i < len(line); i++ {
		from := i
		for i < len(line) && line[i] > ' ' {
			i++
		}
		if i > from {
			fields = append(fields, line[from:i])
		}
	}
	return fields
}

// SplitFixed appends the fields of a line that are not blank, taken by their
// card columns. It fails if anything stands between the fields.
func SplitFixed(fields [][]byte, line []byte) ([][]byte, bool) {
	line = line[:min(len(line), sequenceColumn)]
	end := 0
	for number, f := range FixedFields {
		from, to := min(f.From, len(line)), min(f.To, len(line))
		if !blank(line[end:from]) {
			return fields, false
		}
		field := bytes.TrimSpace(line[from:to])
		if len(field) > 0 {
			if field[0] == '$' && (number == 2 || number == 4) { // the rest is a comment
				return fields, true
			}
			fields = append(fields, field)
		}
		end = to
	}
	return fields, blank(line[end:])
}

func blank(text []byte) bool { return len(bytes.TrimLeft(text, " ")) == 0 }

// ParseNumber reads a decimal number or an infinity, also as Fortran writes
// them: 1.5D+02 and 1.5+02 are 150.
func ParseNumber(field []byte) (float64, error) {
	x, err := strconv.ParseFloat(string(field), 64)
	if err != nil && !math.IsInf(x, 0) {
		x, err = strconv.ParseFloat(withExponentLetter(string(field)), 64)
	}
	if err != nil && !math.IsInf(x, 0) || math.IsNaN(x) || bytes.IndexByte(field, '_') >= 0 {
		return 0, fmt.Errorf("%.40q is not a number; write one such as -1.5 or 2e-3", field)
	}
	return x, nil
}

func withExponentLetter(number string) string {
	if at := strings.IndexAny(number, "dD"); at > 0 {
		return number[:at] + "e" + number[at+1:]
	}
	if at := strings.LastIndexAny(number, "+-"); at > 0 && strings.Contains(number[:at], ".") {
		return number[:at] + "e" + number[at:]
	}
	return number
}

// AsBound turns a huge number into the infinity that it stands for.
func AsBound(x float64) float64 {
	if math.Abs(x) >= infiniteFrom {
		return math.Copysign(math.Inf(1), x)
	}
	return x
}
