package units

import (
	"math"
	"strconv"
	"time"
)

const (
	wholeTolerance = 1e-6 // how near a count of months or days must be to a whole number
	shownDigits    = 6    // significant digits of a rate or time for people to read
	maxQuoteLength = 60   // characters of a user's text that a message repeats
)

// FormatTime writes years as 10d, 2w, 6m, 12m, 18m, 2y, 30m or 5.5y.
func FormatTime(years float64) string {
	isWhole := func(x float64) bool { return math.Abs(x-math.Round(x)) < wholeTolerance }
	months, days := years*12, years*DaysPerYear
	switch {
	case years == 0:
		return "0"
	case isWhole(years) && math.Abs(years) > 1.5:
		return rounded(years) + "y"
	case isWhole(months) && (math.Abs(years) < 3 || !isWhole(years*2)):
		return rounded(months) + "m"
	case isWhole(days/7) && math.Abs(years) < 1:
		return rounded(days/7) + "w"
	case isWhole(days) && math.Abs(years) < 1:
		return rounded(days) + "d"
	}
	return rounded(years) + "y"
}

// FormatRate writes a fraction as a percentage, such as 1.3%.
func FormatRate(x float64) string { return rounded(100*x) + "%" }

// FormatDate writes a date as 2030-06-30.
func FormatDate(date time.Time) string { return date.Format(time.DateOnly) }

// ExactPercent writes a fraction as the percentage that reads back as the same float.
func ExactPercent(x float64) string {
	exact := shift(strconv.FormatFloat(x, 'e', -1, 64), int(Percent))
	if percent, err := strconv.ParseFloat(exact, 64); err == nil && FromPercent(percent) == x {
		return strconv.FormatFloat(percent, 'f', -1, 64) + "%"
	}
	return exact + "%"
}

// Quote writes a user's text for a message, cut short if it is long.
func Quote(text string) string {
	count := 0
	for at := range text {
		if count++; count > maxQuoteLength {
			return strconv.Quote(text[:at] + "…")
		}
	}
	return strconv.Quote(text)
}

func rounded(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', shownDigits-1, 64), 64) // FormatFloat writes only what ParseFloat reads.
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// SpellTime is [FormatTime] with the unit in words, for a reader who might take 18m for millions.
func SpellTime(years float64) string {
	text := FormatTime(years)
	number := text[:len(text)-1]
	word, known := map[string]string{"d": " day", "w": " week", "m": " month", "y": " year"}[text[len(number):]]
	switch {
	case !known:
		return text
	case number == "1":
		return number + word
	}
	return number + word + "s"
}
