package units

import (
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"
)

func date(text string) time.Time {
	d, _ := time.Parse(time.DateOnly, text)
	return d
}

func TestRates(t *testing.T) {
	for text, want := range map[string]float64{
		"4%": 0.04, "4.1 %": 0.041, "10bp": 0.001, "-2.5 BPS": -0.00025, "0.04": 0.04, ".5": 0.5, "5.": 5, "+1e-3": 0.001, "1,5E+2%": 1.5,
		"4,5%": 0.045, "0,125": 0.125, "1,234.5": 1234.5, "1.234,5": 1234.5, "1,234,567": 1234567, "1.234.567": 1234567, "12,34,567": 1234567,
		"1 234,5": 1234.5, "1\u202f234": 1234, "1'234.5": 1234.5, "1_000": 1000, "(1,200.50)": -1200.5, "(2%)": -0.02, "−3": -3, "3-": -3,
		"$1,000.00": 1000, "-€5": -5, "5 €": 5, "１２": 12,
	} {
		if got, _, err := (Notation{}).Rate(text, Bare); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-", ".", "%", "NaN", "Inf", ".inf", "1e999", "0x10", "1,23,4", "1 2", "--1", "1e", "12abc", "1.2.3", "-1-", "0.1234:6789", "0.1234/6789"} {
		if got, _, err := Typed(text).Rate(text, Bare); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestAmbiguousNumbers(t *testing.T) {
	for text, want := range map[string][2]float64{"1,234": {1234, 1.234}, "12.500": {12.5, 12500}} {
		if _, err := (Notation{}).Number(text); !errors.Is(err, ErrDecimalMark) || MarkOf(text) != AnyMark {
			t.Errorf("%q: got %v", text, err)
		}
		for i, mark := range []Mark{Point, Comma} {
			if got, err := (Notation{Decimal: mark}).Number(text); err != nil || got != want[i] {
				t.Errorf("%q with %c: got %v, %v", text, mark, got, err)
			}
		}
	}
	if got, err := (Notation{Decimal: Comma}).Number("1.5"); err == nil {
		t.Errorf("1.5 among decimal commas was read as %v", got)
	}
}

func TestPlainAgreesWithStrconv(t *testing.T) {
	random, fast := rand.New(rand.NewPCG(3, 4)), 0
	// The first three lie exactly half-way between two floats.
	texts := []string{"9007199254740993", "4503599627370496.5", "4503599627370497.5", "4503599627370496.501", "9999999999999999999", "18446744073709551616.0"}
	for range 50_000 {
		digits := strings.Repeat("0", random.IntN(3)*random.IntN(6)) + strconv.FormatUint(random.Uint64()>>random.IntN(64), 10)
		at := 1 + random.IntN(len(digits))*random.IntN(2)
		texts = append(texts, digits[:at]+"."+digits[at:])
	}
	for _, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := (Notation{Decimal: Point}).Plain([]byte(text)); ok && got != want {
			t.Fatalf("%s: got %v, want %v", text, got, want)
		} else if ok {
			fast++
		}
		if got, _, err := (Notation{Decimal: Point}).Rate(ExactPercent(want), Bare); err != nil || got != want {
			t.Fatalf("%v written as %s: got %v, %v", want, ExactPercent(want), got, err)
		}
	}
	if fast < len(texts)*3/4 {
		t.Errorf("only %d of %d took the fast path", fast, len(texts))
	}
}

func TestTimes(t *testing.T) {
	for text, want := range map[string]float64{
		"6m": 0.5, "2y": 2, "10d": 10.0 / 365, "1w": 7.0 / 365, "1 Month": 1.0 / 12, "2 Years": 2, "10-year": 10, "1,5y": 1.5, "0.25": 0.25,
		"2001-12-31": 0.5, "30 Jun 2011": 10, "2001-03-31": -0.25, "2001-07-10": 10.0 / 31 / 12, "37256": 0.5,
	} {
		if got, err := (Notation{}).Time(text, date("2001-06-30")); err != nil || math.Abs(got-want) > 1e-16 {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"2030", "m", "6 moons", "5%", "2030-06-30"} {
		if got, err := ParseTime(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

// addYears is the inverse of Years, to the nearest day.
func addYears(from time.Time, years float64) time.Time {
	months := math.Floor(years * 12)
	start, end := AddMonths(from, int(months)), AddMonths(from, int(months)+1)
	return start.AddDate(0, 0, int(math.Round((years*12-months)*days(start, end))))
}

func TestYearsRiseAndCanBeUndone(t *testing.T) {
	for from := date("2023-12-25"); from.Before(date("2024-05-05")); from = from.AddDate(0, 0, 1) {
		last := math.Inf(-1)
		for days := -70; days < 440; days++ {
			to := from.AddDate(0, 0, days)
			years := Years(from, to)
			if years <= last || !addYears(from, years).Equal(to) {
				t.Fatalf("%v to %v is %v, and back %v", from, to, years, addYears(from, years))
			}
			last = years
		}
	}
}

func TestDates(t *testing.T) {
	for _, text := range []string{
		"2025-04-30", "2025/4/30", "20250430", "30/04/2025", "4/30/25", "30.04.2025", "30-Apr-25", "30 April 2025", "Apr 30, 2025", "30APR2025",
		"Wednesday, 30th April 2025", "2025-04-30T23:15:00+02:00", "2025-04-30 00:00:00", "4/30/2025 12:00 AM", "45777",
	} {
		if got, err := ParseDate(text); err != nil || !got.Equal(date("2025-04-30")) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"Apr-53", "April 1953", "1953-04", "04/1953", "1953M04", "01.04.1953"} {
		if got, err := (Notation{FirstYear: 1927}).Date(text); err != nil || !got.Equal(date("1953-04-01")) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"2025-02-29", "31/04/2025", "13/13/2025", "2025", "1.5", "soon", "30/04"} {
		if got, err := ParseDate(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
	if _, err := ParseDate("03/04/2025"); !errors.Is(err, ErrDateOrder) {
		t.Errorf("got %v for an ambiguous date", err)
	}
	if got, _ := (Notation{Dates: MonthFirst}).Date("03/04/2025"); !got.Equal(date("2025-03-04")) {
		t.Errorf("got %v with the month first", got)
	}
}

func TestFormat(t *testing.T) {
	for years, want := range map[float64]string{0: "0", 0.5: "6m", 1: "12m", 1.5: "18m", 2: "2y", 5: "5y", 5.5: "5.5y", 10.0 / 365: "10d", 14.0 / 365: "2w", 0.123: "0.123y"} {
		if got := FormatTime(years); got != want {
			t.Errorf("%v: got %s, want %s", years, got, want)
		}
	}
	if got := FormatRate(0.013); got != "1.3%" {
		t.Errorf("got %s", got)
	}
}
