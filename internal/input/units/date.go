package units

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Order says which comes first in a date such as 03/04/2025.
type Order byte

// The orders of a date. Under AnyOrder an ambiguous date is refused.
const (
	AnyOrder Order = iota
	DayFirst
	MonthFirst
)

// ErrNoToday is wrapped by the error for a date that cannot be turned into a time, because today is
// not known.
var ErrNoToday = errors.New("but today's date is not given")

const (
	defaultFirstYear = 1969
	maxDateLength    = 48 // Longer text is not matched against the patterns below.
)

var (
	clock      = regexp.MustCompile(`[t ,]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d:?\d\d)?$`)
	weekday    = regexp.MustCompile(`^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* +`)
	ordinal    = regexp.MustCompile(`(\d)(st|nd|rd|th)\b`)
	dateFields = regexp.MustCompile(`^(\d+|\pL+)[-/., ]*(\d+|\pL+)?[-/., ]*(\d+)?\.?$`)
)

// dateText is a date in pieces, before day and month are told apart.
type dateText struct {
	year, month, day string
	swappable        bool // the day and the month are both numbers, and may be the other way round
	dotted           bool
}

// Date reads 2025-04-03, 3 April 2025, Apr 3, 2025, 03/04/2025, 20250403 and
// their like, and a spreadsheet's five-digit day number. A month such as Apr-53
// or 1953-04 is its first day. A time of day is dropped.
func (n Notation) Date(text string) (time.Time, error) {
	d, ok := splitDate(text)
	if !ok {
		return time.Time{}, fmt.Errorf("%s is not a date; write it as 2030-06-30", Quote(text))
	}
	year, month, day := n.fullYear(d.year), atoi(d.month), atoi(d.day)
	if d.swappable && day != month {
		order := cmp.Or(n.Dates, d.order())
		if order == AnyOrder && d.dotted {
			order = DayFirst // Countries that write dates with dots put the day first.
		}
		if order == AnyOrder && day <= 12 {
			return time.Time{}, fmt.Errorf("%s is ambiguous: %w", Quote(text), ErrDateOrder)
		}
		if order == MonthFirst {
			day, month = month, day
		}
	}
	if month < 1 || month > 12 || day < 1 || day > lastDay(year, time.Month(month)) {
		return time.Time{}, fmt.Errorf("%s is not in the calendar: there is no day %d in month %d of %d", Quote(text), day, month, year)
	}
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC), nil
}

// ParseDate reads a date whose order of day and month is unambiguous, as on a command line.
func ParseDate(text string) (time.Time, error) { return Notation{}.Date(text) }

// IsDate reports whether text has the form of a date.
func IsDate(text string) bool {
	_, ok := splitDate(text)
	return ok
}

// OrderOf returns the order that a date proves its source to use: DayFirst for
// 30/06/2025, but AnyOrder for 03/04/2025 and for all that is not such a date.
func OrderOf(text string) Order {
	if strings.Count(text, "/")+strings.Count(text, "-")+strings.Count(text, ".") < 2 {
		return AnyOrder
	}
	d, _ := splitDate(text)
	return d.order()
}

// SpreadsheetDay returns the date of a day number in Excel's 1900 system.
func SpreadsheetDay(number int) time.Time {
	return time.Date(1899, time.December, 30+number, 0, 0, 0, 0, time.UTC)
}

func (d dateText) order() Order {
	switch first, second := atoi(d.day), atoi(d.month); {
	case d.swappable && first > 12 && first <= 31 && second <= 12:
		return DayFirst
	case d.swappable && second > 12 && second <= 31 && first <= 12:
		return MonthFirst
	}
	return AnyOrder
}

func splitDate(text string) (dateText, bool) {
	if _, err := time.Parse(time.DateOnly, text); err == nil {
		return dateText{year: text[:4], month: text[5:7], day: text[8:]}, true
	}
	text = strings.ToLower(strings.Join(strings.Fields(text), " "))
	if len(text) > maxDateLength {
		return dateText{}, false
	}
	if allDigits(text) {
		return splitDigits(text)
	}
	if IsNumber(text) {
		return dateText{}, false
	}
	text = ordinal.ReplaceAllString(weekday.ReplaceAllString(clock.ReplaceAllString(text, ""), ""), "$1")
	f := dateFields.FindStringSubmatch(strings.ReplaceAll(text, " de ", " "))
	if f == nil {
		return dateText{}, false
	}
	d := arrange(f[1], f[2], f[3])
	d.dotted = strings.Count(text, ".") >= 2
	short := func(s string) bool { return allDigits(s) && (len(s) == 1 || len(s) == 2) }
	return d, allDigits(d.year) && (len(d.year) == 2 || len(d.year) == 4) && short(d.month) && short(d.day)
}

// splitDigits reads 20250403, or a spreadsheet's 45750.
func splitDigits(text string) (dateText, bool) {
	if len(text) == 5 && text[0] != '0' {
		text = SpreadsheetDay(atoi(text)).Format("20060102")
	}
	if len(text) != 8 || text < "1600" || text > "2400" {
		return dateText{}, false
	}
	return dateText{year: text[:4], month: text[4:6], day: text[6:]}, true
}

// arrange says which of two or three fields is the year, the month and the day.
func arrange(a, b, c string) dateText {
	switch {
	case c == "" && monthNumber(a) != "":
		return dateText{year: b, month: monthNumber(a), day: "1"}
	case c == "" && len(a) == 4:
		return dateText{year: a, month: cmp.Or(monthNumber(b), b), day: "1"}
	case c == "" && len(b) == 4:
		return dateText{year: b, month: a, day: "1"}
	case len(a) == 4 && b == "m": // Statistical offices write 2025M04.
		return dateText{year: a, month: c, day: "1"}
	case monthNumber(a) != "":
		return dateText{year: c, month: monthNumber(a), day: b}
	case len(a) == 4:
		return dateText{year: a, month: cmp.Or(monthNumber(b), b), day: c}
	case monthNumber(b) != "":
		return dateText{year: c, month: monthNumber(b), day: a}
	case foreignMonth(b) != "": // Only a whole date counts, since "Set 10" is a name.
		return dateText{year: c, month: foreignMonth(b), day: a}
	}
	return dateText{year: c, month: b, day: a, swappable: true}
}

// monthNumber returns the number of the month whose English name starts with word, or "".
func monthNumber(word string) string {
	for month := time.January; month <= time.December && len(word) >= 3 && word[0] > '9'; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), word) {
			return strconv.Itoa(int(month))
		}
	}
	return ""
}

// foreignMonths names each month in German, French, Spanish, Italian, Dutch and Portuguese.
var foreignMonths = [...]string{
	"januar jänner janvier enero gennaio januari janeiro", "februar février fevrier febrero febbraio februari fevereiro",
	"märz mrz mars marzo maart mrt março", "avril abril aprile", "mai mayo maggio mei maio", "juni juin junio giugno junho",
	"juli juillet julio luglio julho", "août aout agosto augustus", "septembre septiembre settembre setembro",
	"oktober octobre octubre ottobre outubro", "novembre noviembre novembro", "dezember décembre diciembre dicembre dezembro",
}

// foreignMonth returns the number of the only month that has a name that starts with word, or "".
func foreignMonth(word string) (number string) {
	for i, names := range foreignMonths {
		if len(word) >= 3 && strings.Contains(" "+names, " "+word) {
			if number != "" {
				return ""
			}
			number = strconv.Itoa(i + 1)
		}
	}
	return number
}

func (n Notation) fullYear(digits string) int {
	if len(digits) > 2 {
		return atoi(digits)
	}
	first := cmp.Or(n.FirstYear, defaultFirstYear)
	return first + ((atoi(digits)-first)%100+100)%100
}

// atoi returns 0 for text that is not a number, and 0 is not a valid day or month.
func atoi(digits string) int {
	i, _ := strconv.Atoi(digits)
	return i
}
