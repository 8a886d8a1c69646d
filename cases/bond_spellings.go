package cases

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// spellings indexes some meanings by each of their folded spellings.
func spellings[T comparable](lists map[T]string) map[string]T {
	meanings := map[string]T{}
	for meaning, list := range lists {
		for spelling := range strings.FieldsSeq(list) {
			meanings[spelling] = meaning
		}
	}
	return meanings
}

var (
	couponFrequencies = spellings(map[int]string{
		0:  "z zero zerocoupon",
		1:  "a an ann annual annually yearly pa 1y 12m 1year 12months",
		2:  "s sa semi semiann semiannual semiannually halfyearly 6m 6months",
		3:  "4m 4months",
		4:  "q qtr qtrly qtly quarter quarterly 3m 3months",
		6:  "2m 2months",
		12: "m mth mthly monthly 1m 1month",
	})
	// The spellings of day counts have act for actual.
	dayCounts = spellings(map[instrument.DayCount]string{
		instrument.ActualActual:     "actact aa actacticma actactisma actactisma99 actactbond icmaactact ismaactact acticma actisma",
		instrument.ActualActualISDA: "actactisda isdaactact actacthistorical act365isda",
		instrument.Actual365:        "act365 a365 act365f a365f act365fixed act365fix",
		instrument.Actual360:        "act360 a360",
		instrument.Thirty360:        "30360 360360 30a360 bondbasis 30360bondbasis 30360bond 30360isda isda30360",
		instrument.Thirty360US:      "30360us us30360 30u360 30us360 30360u 30360usa 30360sia sia30360 30360nasd nasd30360 usnasd30360",
		instrument.ThirtyE360:       "30e360 30360e 30s360 30360icma 30360isma isma30360 icma30360 30e360icma 30360european european30360 eurobond eurobondbasis 30e360eurobond 30e360eurobondbasis",
		instrument.ThirtyE360ISDA:   "30e360isda german 30360german german30360",
	})
)

// readCouponFrequency reads the coupons in a year, as a number, a word or a period.
func readCouponFrequency(v settings.Value, def int) int {
	switch frequency, known := couponFrequencies[table.Fold(v.Raw())]; {
	case isBlank(v):
		return def
	case v.IsNumber():
		return v.Int(1)
	case known:
		return frequency
	}
	v.Errorf("%s is not known; give the coupons in a year, or one of annual, semiannual, quarterly, monthly", units.Quote(v.Text("")))
	return 1
}

func readDayCount(v settings.Value, def credit.DayCount) credit.DayCount {
	// Folding would drop the plus of 30E+/360, which is another convention.
	if count, known := dayCounts[strings.ReplaceAll(table.Fold(v.Raw()), "actual", "act")]; known && !strings.Contains(v.Raw(), "+") {
		return credit.DayCount(count)
	}
	if !isBlank(v) {
		v.Errorf("%s is not known; use one of act/act, act/act isda, act/365, act/360, 30/360, 30/360 us, 30e/360, 30e/360 isda", units.Quote(v.Text("")))
	}
	return def
}

// isBlank reports whether a value is absent, or a mark such as N/A.
func isBlank(v settings.Value) bool { return !v.Exists() || v.IsScalar() && table.IsMissing(v.Raw()) }

var (
	vulgarFraction = regexp.MustCompile(`[¼-¾⅐-⅞]`)
	mixedNumber    = regexp.MustCompile(`^(?:(\d{1,3})[ -]+)?(\d{1,3})/(2|3|4|8|16|32|64|128|256) ?%?$`)
	// thirtySeconds matches points, 32nds, and then a plus for a half, a digit for eighths, or a fraction.
	thirtySeconds = regexp.MustCompile(`^(\d{1,3})[-–'’:]([0-2]\d|3[01]|\d)(?:(\+)|([0-7])| +(\d/\d))?$`)
)

// spellFractions writes 4¼ as 4 1/4.
func spellFractions(text string) string {
	text = vulgarFraction.ReplaceAllStringFunc(text, func(f string) string { return " " + norm.NFKC.String(f) })
	return strings.TrimSpace(strings.ReplaceAll(text, "⁄", "/"))
}

// digits returns the value of some digits, or 0 if there are none.
func digits(text string) float64 {
	n, _ := strconv.Atoi(text)
	return float64(n)
}

// parseMixed reads 4¼, 4 1/4 or 7/8, with or without a percent sign.
func parseMixed(text string) (x float64, ok bool) {
	m := mixedNumber.FindStringSubmatch(spellFractions(text))
	if m == nil || digits(m[2]) >= digits(m[3]) {
		return 0, false
	}
	return digits(m[1]) + digits(m[2])/digits(m[3]), true
}

// readPrice reads a price for 100 of face value: a number, a percentage, a mixed number, or points and 32nds.
func readPrice(v settings.Value, def float64) float64 {
	text := v.Raw()
	if x, ok := parseMixed(text); ok && x > 0 {
		return x
	}
	if m := thirtySeconds.FindStringSubmatch(spellFractions(text)); m != nil && digits(m[1]) > 0 && (m[4] == "" || len(m[2]) == 2) {
		if part, ok := parseMixed(m[5]); ok || m[5] == "" {
			return digits(m[1]) + (digits(m[2])+float64(len(m[3]))/2+digits(m[4])/8+part)/32
		}
	}
	if strings.HasSuffix(text, "%") && v.Ratio(1) > 0 {
		return 100 * v.Ratio(1)
	}
	return readPositive(v, def)
}

// readFixedRate reads a coupon. One with a fraction is in percent.
func readFixedRate(v settings.Value) float64 {
	if x, ok := parseMixed(v.Raw()); ok {
		return units.FromPercent(x)
	}
	if word := table.Fold(v.Raw()); word == "zero" || word == "zerocoupon" || word == "zc" {
		return 0
	}
	return v.Rate(0)
}

const moneyRate = `(?:sofr|sonia|[€e]str|\bester|saron|tonar?|corra|bbsw|[a-z]*ibor|fed ?funds|t-?bills?)`

var (
	floatingWord = regexp.MustCompile(`(?i)\b(float(er|ers|ing)?|frns?|flt)\b`)
	moneyIndex   = regexp.MustCompile(`(?i)` + moneyRate)
	// floatingFormula matches a coupon such as 3M Euribor + 85bp.
	floatingFormula = regexp.MustCompile(`(?i)^[\w -]*?` + moneyRate + `[\w ]*?(?: *([-+]) *([\d.,]+ *(?:%|bps?)))?$`)
)

// suggestsFloating reports whether a cell calls a bond a floater, or names the rate that one follows.
func suggestsFloating(cell settings.Value) bool {
	return !cell.IsNumber() && (floatingWord.MatchString(cell.Raw()) || moneyIndex.MatchString(cell.Raw()) && floatingFormula.MatchString(cell.Raw()) && !slices.Contains(identifiers, headed(cell)) && keyHeaded(headed(cell)) != "issuer")
}

// parseFormula returns the margin of a coupon that is written as a money-market rate and a margin.
func parseFormula(text string) (margin float64, ok bool) {
	m := floatingFormula.FindStringSubmatch(text)
	if m == nil || m[2] == "" {
		return 0, m != nil
	}
	margin, err := units.ParseRate(m[1] + m[2])
	return margin, err == nil
}
