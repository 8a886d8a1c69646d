package series

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// longestMaturity, in years, is the largest bare number that is taken as one.
const longestMaturity = 100

// publishers holds the codes of yields that are published in percent. The
// groups of each pattern are years and months.
var publishers = []*regexp.Regexp{
	regexp.MustCompile(`RIFLGFC(?:Y(\d+)|M(\d+))_`),                     // Federal Reserve H.15
	regexp.MustCompile(`^(?:[DW]?GS|[DW]?FII|DSWP)(?:(\d+)|(\d+)MO?)$`), // FRED
	regexp.MustCompile(`^HQMCB(?:(\d+)YR|(\d+)MT)P?$`),                  // US Treasury's corporate curve
	regexp.MustCompile(`^SVEN(?:Y|PY)(\d+)()$`),                         // Federal Reserve's fitted curve
	regexp.MustCompile(`\b(?:SR|PY|IF)_(?:(\d+)Y)?(?:(\d+)M)?\b`),       // European Central Bank
	regexp.MustCompile(`^BBSIS\..*\.R(\d\d)XX()\.`),                     // Bundesbank
}

// tenorWithin finds "10-year" or the 10Y of US10Y, and any range that it ends.
var tenorWithin = regexp.MustCompile(`(?i)(\d\s*(?:-|to)\s*)?(\d+(?:[.,]\d+)?[ -]?\pL+)`)

// Maturity returns the years that a column's header stands for, or 0. It knows
// the codes of the Federal Reserve, FRED, the US Treasury and the ECB, and any
// header with one time in it, such as "2 Years" or bund_3m.
func Maturity(header string) float64 {
	if years := publishedMaturity(header); years > 0 {
		return years
	}
	var found []float64
	for _, match := range tenorWithin.FindAllStringSubmatch(header, -1) {
		if years, ok := units.Tenor(match[2]); ok && match[1] != "" {
			return 0
		} else if ok && !slices.Contains(found, years) {
			found = append(found, years)
		}
	}
	if len(found) == 1 {
		return found[0]
	}
	return 0
}

// realYield matches the codes of FRED and the Federal Reserve for inflation-indexed bonds, and the words for them.
var realYield = regexp.MustCompile(`(?i)(^|[^a-z])([DW]?FII\d|XII_|(real|tips|linkers?|(inflation|index)[ _-](indexed|linked|protected))($|[^a-z]))`)

// IsReal reports whether the column's header shows a yield over inflation.
func (c Column) IsReal() bool { return c.Maturity > 0 && realYield.MatchString(c.Name) }

func publishedMaturity(header string) float64 {
	if strings.HasPrefix(header, "BBSIS.") && strings.Contains(header, ".R005X.") { // the Bundesbank's half year
		return 0.5
	}
	for _, code := range publishers {
		if match := code.FindStringSubmatch(strings.ToUpper(header)); match != nil {
			years, _ := strconv.Atoi(match[1]) // 0 if it is left out
			months, _ := strconv.Atoi(match[2])
			return float64(12*years+months) / 12
		}
	}
	return 0
}

// setMaturities reads each column's maturity. Headers that are bare numbers are
// years, unless they look like months, and then they are left without one.
func setMaturities(columns []Column) {
	bare := make([]float64, len(columns))
	for i, c := range columns {
		columns[i].Maturity = Maturity(c.Name)
		bare[i], _ = units.Typed(c.Name).Number(table.ParseHeading(c.Name).Name) // 0 for a word
	}
	if slices.Max(bare) > longestMaturity || slices.Contains(bare, 24) && !slices.Contains(bare, 23) {
		return
	}
	for i, years := range bare {
		if years > 0 {
			columns[i].Maturity = years
		}
	}
}
