package wording

import (
	"math"
	"strconv"
	"strings"
)

// Dash stands for a number that does not exist.
const Dash = "–"

// Negligible is the size of a solver's round-off, which earns no decimals.
const Negligible = 1e-9

// Count writes a whole number: 12,500.
func Count(n int) string { return Grouped(float64(n), 0) }

// Percent writes a fraction: 4.20%.
func Percent(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Dash
	}
	return Grouped(v*100, PercentDecimals(math.Abs(v))) + "%"
}

// Money writes an amount with the decimals that suit amounts of the given size.
func Money(amount, size float64) string { return Grouped(amount, MoneyDecimals(math.Abs(size))) }

// PercentDecimals returns the decimals of the percentage for a fraction of this size.
func PercentDecimals(size float64) int { return Decimals(size*100, 2, 2, 4) }

// MoneyDecimals returns the decimals of an amount of this size.
func MoneyDecimals(size float64) int {
	if size < 1e5 {
		return Decimals(size, 3, 2, 4)
	}
	return 0
}

// Decimals returns the decimals, from least to most, that give a number of
// this size so many significant digits.
func Decimals(size float64, digits, least, most int) int {
	if !(size > Negligible) || math.IsInf(size, 0) {
		return least
	}
	whole := int(math.Floor(math.Log10(size))) + 1
	return max(least, min(most, digits-whole))
}

// Grouped writes a number with commas between thousands, and never as -0.
func Grouped(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Dash
	}
	digits := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	whole := len(digits)
	if decimals > 0 {
		whole -= decimals + 1
	}
	var text strings.Builder
	if v < 0 && strings.Trim(digits, "0.") != "" {
		text.WriteByte('-')
	}
	for i := range len(digits) {
		if i > 0 && i < whole && (whole-i)%3 == 0 {
			text.WriteByte(',')
		}
		text.WriteByte(digits[i])
	}
	return text.String()
}
