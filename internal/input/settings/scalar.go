package settings

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// twoDigitYearsBack is how far before today a two-digit year may lie. It is short, because most dates
// of a case lie ahead.
const twoDigitYearsBack = 30

// highRate is the size from which a rate without a unit was more likely meant as a percentage than as
// a fraction.
const highRate = 0.25

// read parses a scalar. It gives def if the value is absent or at fault.
func read[T any](v Value, def T, what string, parse func(text string) (T, error)) T {
	n := v.n
	if n.kind == absent {
		return def
	}
	if n.kind != scalar {
		n.refuse("is %s; it should be %s", n.describe(), what)
		return def
	}
	if table.IsError(n.text) && n.sheet != nil {
		n.refuse("holds the error %s; correct the formula in a spreadsheet, and save the file again", n.text)
		return def
	}
	x, err := parse(table.Clean(n.text))
	if err != nil {
		n.refuse("%v%s", err, n.remedy(err, what))
		return def
	}
	return x
}

func (n *node) notation() units.Notation {
	notation := units.Typed(n.text)
	if n.sheet != nil {
		notation = n.sheet.NotationOf(table.Cell{Stored: n.stored})
	}
	if !n.doc.today.IsZero() {
		notation.FirstYear = n.doc.today.Year() - twoDigitYearsBack
	}
	return notation
}

// remedy names the setting that resolves an ambiguous text, or else says what is expected.
func (n *node) remedy(err error, what string) string {
	switch {
	case errors.Is(err, units.ErrNoToday):
		return "; set scenarios.today, or write a time such as 18m"
	case n.sheet != nil && table.Remedy(err) != "":
		return table.Remedy(err)
	case errors.Is(err, units.ErrDecimalMark):
		return "; write it without a comma"
	case errors.Is(err, units.ErrDateOrder):
		return "; write it as year-month-day"
	}
	remedy := "; give " + what
	if strings.Contains(err.Error(), ";") {
		remedy = ""
	}
	if n.column != nil && !strings.ContainsAny(n.text, "0123456789") {
		remedy += fmt.Sprintf("; or leave the row out with {file: NAME, skip: %d}", n.rank.row)
	}
	return remedy
}

// Text returns the value as it was written.
func (v Value) Text(def string) string {
	return read(v, def, "text", func(text string) (string, error) { return text, nil })
}

// Number returns a finite number, times any multiple that its column states, such as thousands.
func (v Value) Number(def float64) float64 {
	return read(v, def, "a number such as 1250.5", func(text string) (float64, error) {
		x, err := v.n.notation().Number(text)
		if c := v.n.column; c != nil && c.multiple > 0 {
			if x *= c.multiple; math.IsInf(x, 0) {
				return 0, fmt.Errorf("%s is too large a number", units.Quote(text))
			}
		}
		return x, err
	})
}

// IsBare reports whether the value is a number of which nothing says whether it is a fraction or a percentage.
func (v Value) IsBare() bool {
	_, stated := v.n.column.unit()
	_, written, err := v.n.notation().Rate(v.Raw(), units.Bare)
	return v.IsScalar() && err == nil && written == units.Bare && !stated
}

// Int returns a whole number.
func (v Value) Int(def int) int {
	return read(v, def, "a whole number such as 10", func(text string) (int, error) {
		if i, err := strconv.Atoi(text); err == nil {
			return i, nil
		}
		x, err := v.n.notation().Number(text)
		switch {
		case err != nil:
			return 0, err
		case x != math.Trunc(x):
			return 0, fmt.Errorf("%s is not a whole number", units.Quote(text))
		case math.Abs(x) > 1<<53:
			return 0, fmt.Errorf("%s is too large a number", units.Quote(text))
		}
		return int(x), nil
	})
}

// Rate returns 4%, 10bp or 0.04 as a fraction. It is for coupons, yields, costs
// and the like: a bare number of 1 or more may mean percent, and is refused.
// One that is high for anything but a volatility gives a warning.
func (v Value) Rate(def float64) float64 {
	warnFrom := highRate
	if strings.Contains(v.n.key(), "volatilit") {
		warnFrom = math.Inf(1)
	}
	return v.rate(def, warnFrom, math.Nextafter(1, 0))
}

// Share is Rate for weights, probabilities and recoveries: a bare 1 is accepted, as 100%.
func (v Value) Share(def float64) float64 { return v.rate(def, math.Inf(1), 1) }

// Loss is Share for a limit on a loss. It is usually a few percent, so a high bare number gives a warning.
func (v Value) Loss(def float64) float64 { return v.rate(def, highRate, 1) }

// Ratio is Rate for fractions that may really exceed 1: no bare number is refused.
func (v Value) Ratio(def float64) float64 { return v.rate(def, math.Inf(1), math.Inf(1)) }

func (v Value) rate(def, warnFrom, largestBare float64) float64 {
	n := v.n
	return read(v, def, "a rate such as 4%", func(text string) (float64, error) {
		assumed, stated := n.column.unit()
		x, written, err := n.notation().Rate(text, assumed)
		if c := n.column; c != nil && c.multiple > 0 && written == units.Bare {
			x, stated = x*c.multiple, true
		}
		if err != nil || stated || written != units.Bare {
			return x, err
		}
		if math.Abs(x) <= largestBare {
			if math.Abs(x) >= warnFrom {
				v.Warnf("%s is read as %s, since a bare number is a fraction; write %[1]s%% or %[2]s, whichever is meant", text, units.FormatRate(x))
			}
			return x, nil
		}
		remedy := ""
		if n.sheet != nil {
			remedy = ", or name this table in the case as {file: NAME, percent: true} (false for fractions)"
		}
		return 0, fmt.Errorf("%s is ambiguous, since a bare number is a fraction; write %s%% or %s, whichever is meant%s",
			text, text, units.FormatRate(x), remedy)
	})
}

// Time returns 6m, 2y, a bare number of years, or a date, as years from today.
func (v Value) Time(def float64) float64 {
	return read(v, def, "a time such as 6m", func(text string) (float64, error) {
		if c := v.n.column; c != nil && c.period != "" && units.IsNumber(text) && !units.IsDate(text) {
			text += " " + c.period
		}
		return v.n.notation().Time(text, v.n.doc.today)
	})
}

// Date returns a date, or the zero time if the value is absent or at fault.
func (v Value) Date() time.Time {
	return read(v, time.Time{}, "a date such as 2030-06-30", v.n.notation().Date)
}

// IsDate reports whether the value has the form of a date.
func (v Value) IsDate() bool { return v.IsScalar() && units.IsDate(v.n.text) }

// IsClearDate reports whether [Value.Date] would find no fault in the value.
func (v Value) IsClearDate() bool {
	_, err := v.n.notation().Date(v.Raw())
	return err == nil
}

// IsNumber reports whether the value has the form of a number or a rate.
func (v Value) IsNumber() bool { return v.IsScalar() && units.IsNumber(v.n.text) }

// Bool returns true or false, which may also be written yes and no.
func (v Value) Bool(def bool) bool { return read(v, def, "true or false", parseBool) }

func parseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "y", "on", "1":
		return true, nil
	case "false", "no", "n", "off", "0":
		return false, nil
	}
	return false, fmt.Errorf("%s is neither true nor false", units.Quote(text))
}

// Choice returns the option that the value names, whatever its case or spacing.
func (v Value) Choice(def string, options ...string) string {
	all := "one of " + strings.Join(options, ", ")
	plain := strings.NewReplacer(" ", "", "_", "", "-", "")
	return read(v, def, all, func(text string) (string, error) {
		for _, same := range []func(string) string{strings.TrimSpace, plain.Replace} {
			for _, option := range options {
				// A final minus is part of a rating, not spacing.
				if strings.EqualFold(same(text), same(option)) && strings.HasSuffix(text, "-") == strings.HasSuffix(option, "-") {
					return option, nil
				}
			}
		}
		return "", fmt.Errorf("%s is not known; use %s", units.Quote(text), all)
	})
}
