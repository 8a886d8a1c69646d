// Package units reads numbers, rates, times and dates as people type them, and
// writes them back the same way. What could be read in two ways is an error.
package units

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Mark is a decimal mark.
type Mark byte

// The decimal marks. Under AnyMark an ambiguous number is refused.
const (
	AnyMark Mark = 0
	Point   Mark = '.'
	Comma   Mark = ','
)

// Notation holds what is known of how one source writes numbers and dates.
// The zero value assumes nothing, and so refuses 1,234 and 03/04/2025.
type Notation struct {
	Decimal Mark
	Dates   Order
	// FirstYear starts the hundred years in which a two-digit year lies; 0 means 1969.
	FirstYear int
}

// An error that wraps one of these goes away once the notation is stated.
var (
	ErrDecimalMark = errors.New("its point or comma may mark decimals or separate thousands")
	ErrDateOrder   = errors.New("the day or the month may come first")
)

// Scale is the unit of a rate, as the power of ten that divides it.
type Scale int

// The units of a rate.
const (
	Bare        Scale = 0
	Percent     Scale = 2
	BasisPoints Scale = 4
)

// Number reads a finite number without a unit. It may have thousands
// separators, a currency sign, or an accountant's brackets for a minus.
func (n Notation) Number(text string) (float64, error) {
	if x, ok := n.Plain([]byte(text)); ok {
		return x, nil
	}
	return n.scaled(text, text, Bare)
}

// Rate reads 4%, 10bp or 0.04 as a fraction. A number without a unit is taken
// to be in the unit assumed; written is the unit that the text itself has.
func (n Notation) Rate(text string, assumed Scale) (x float64, written Scale, err error) {
	if x, ok := n.plainScaled([]byte(text), assumed); ok {
		return x, Bare, nil
	}
	number, written := cutScale(text)
	if written != Bare {
		assumed = written
	}
	x, err = n.scaled(text, number, assumed)
	return x, written, err
}

// ParseRate reads a rate that has a decimal point, as on a command line.
func ParseRate(text string) (float64, error) {
	x, _, err := Typed(text).Rate(text, Bare)
	return x, err
}

// Typed returns the notation of a text from a case file or a command line. A point is the decimal mark
// there, and a comma is accepted only where it is unambiguous.
func Typed(text string) Notation {
	if strings.Contains(text, ",") {
		return Notation{}
	}
	return Notation{Decimal: Point}
}

// IsNumber reports whether text is a number or a rate in some notation.
func IsNumber(text string) bool {
	if _, ok := (Notation{Decimal: Point}).Plain([]byte(text)); ok || text == "" {
		return ok
	}
	number, _ := cutScale(text)
	point, comma := interpretations(number)
	return point != "" || comma != ""
}

// MarkOf returns the decimal mark that a number, rate or time proves its
// source to use: Comma for 1,5 and 1.234.567, but AnyMark for 12 and 1,234.
func MarkOf(text string) Mark {
	if !strings.ContainsAny(text, ".,") {
		return AnyMark
	}
	if _, ok := (Notation{Decimal: Point}).Plain([]byte(text)); ok && len(text)-strings.IndexByte(text, '.') != len(".000") {
		return Point
	}
	number, _ := cutScale(text)
	if count, _, ok := cutPeriod(number); ok {
		number = count
	}
	switch point, comma := interpretations(number); {
	case point != "" && comma == "":
		return Point
	case comma != "" && point == "":
		return Comma
	}
	return AnyMark
}

// scaled reads the number within text and divides it by a power of ten. It moves
// the exponent rather than dividing, so that 4.1% and 0.041 are the same float.
func (n Notation) scaled(text, number string, scale Scale) (float64, error) {
	plain, err := n.plain(text, number)
	if err != nil {
		return 0, err
	}
	if scale != Bare {
		plain = shift(plain, -int(scale))
	}
	x, err := strconv.ParseFloat(plain, 64)
	if err != nil || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s is too large a number", Quote(text))
	}
	return x, nil
}

// shift multiplies a number in Go's syntax by a power of ten.
func shift(plain string, power int) string {
	digits, exponent, _ := strings.Cut(plain, "e")
	e, _ := strconv.Atoi(exponent) // It is 0 if there is no exponent.
	return digits + "e" + strconv.Itoa(e+power)
}

// plain rewrites a number in Go's syntax.
func (n Notation) plain(text, number string) (string, error) {
	point, comma := interpretations(number)
	switch {
	case point == "" && comma == "":
		return "", fmt.Errorf("%s is not a number", Quote(text))
	case n.Decimal == Point && point == "":
		return "", fmt.Errorf("%s is not a number with a decimal point", Quote(text))
	case n.Decimal == Comma && comma == "":
		return "", fmt.Errorf("%s is not a number with a decimal comma", Quote(text))
	case n.Decimal == Comma || point == "":
		return comma, nil
	case n.Decimal == Point || comma == "" || comma == point:
		return point, nil
	}
	return "", fmt.Errorf("%s is ambiguous: %w", Quote(text), ErrDecimalMark)
}

// interpretations rewrites a number in Go's syntax twice: as read with a decimal point, and as read
// with a decimal comma. Each is "" if the number is not valid that way.
func interpretations(number string) (point, comma string) {
	sign, body := cutSign(number)
	exponent := ""
	if at := strings.IndexAny(body, "eE"); at >= 0 {
		body, exponent = body[:at], "e"+body[at+1:]
		if _, err := strconv.ParseInt(exponent[1:], 10, 16); err != nil {
			return "", ""
		}
	}
	read := func(mark, separator string) string {
		whole, fraction, _ := strings.Cut(body, mark)
		if !allDigits(whole) {
			if exponent != "" {
				return ""
			}
			if whole = stripThousands(whole, separator); whole == "" {
				return ""
			}
		}
		if !allDigits(fraction) || whole+fraction == "" {
			return ""
		}
		return sign + whole + "." + fraction + exponent
	}
	return read(".", ","), read(",", ".")
}

// grouped matches digits in thousands, or in lakhs and crores.
var grouped = regexp.MustCompile(`^[1-9](\d{0,2}(_\d{3})+|\d?(_\d\d)+_\d{3})$`)

// stripThousands drops the separators from a whole number, or returns "" if they are misplaced.
func stripThousands(whole, separator string) string {
	if len(whole) < len("1,000") || !allDigits(whole[:1]) || !allDigits(whole[len(whole)-3:]) {
		return ""
	}
	whole = strings.Map(func(r rune) rune {
		if r == rune(separator[0]) || r == '\'' || r == '’' || unicode.IsSpace(r) {
			return '_'
		}
		return r
	}, whole)
	if !grouped.MatchString(whole) {
		return ""
	}
	return strings.ReplaceAll(whole, "_", "")
}

// cutSign takes the sign and any currency sign off a number.
func cutSign(number string) (sign, body string) {
	trim := func(s string) string {
		return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Sc, r) })
	}
	body = trim(width.Narrow.String(number))
	if len(body) > 2 && body[0] == '(' && body[len(body)-1] == ')' {
		return "-", trim(body[1 : len(body)-1])
	}
	for _, minus := range []string{"-", "−", "–"} {
		if rest, ok := strings.CutPrefix(body, minus); ok {
			return "-", trim(rest)
		}
	}
	if rest, ok := strings.CutSuffix(body, "-"); ok { // Ledgers print the minus last.
		return "-", trim(rest)
	}
	return "", trim(strings.TrimPrefix(body, "+"))
}

func cutScale(text string) (number string, scale Scale) {
	text = strings.TrimSpace(text)
	if inner, ok := strings.CutSuffix(text, "%)"); ok {
		return inner + ")", Percent
	}
	if number, ok := strings.CutSuffix(text, "%"); ok {
		return number, Percent
	}
	for _, unit := range []string{"bp", "bps"} {
		if at := len(text) - len(unit); at > 0 && strings.EqualFold(text[at:], unit) {
			return text[:at], BasisPoints
		}
	}
	return text, Bare
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}

// FromPercent returns the fraction that x would be read as if it were written with %.
func FromPercent(x float64) float64 {
	fraction, err := strconv.ParseFloat(shift(strconv.FormatFloat(x, 'e', -1, 64), -int(Percent)), 64)
	if err != nil {
		return x // It is NaN or infinite.
	}
	return fraction
}
