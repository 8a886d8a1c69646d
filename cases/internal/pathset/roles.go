package pathset

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// form is what the figures of an asset, or of cash, are. Each is also the key that says so.
type form string

const (
	levels       form = "levels"
	returns      form = "returns"
	grossReturns form = "gross_returns"
	logReturns   form = "log_returns"
	rates        form = "rates"
)

// role is what a variable stands for. Those that the case may name are also the key that does so.
type role string

const (
	asset          role = "asset"
	cash           role = "cash"
	factor         role = "factor"
	unused         role = "unused"
	probability    role = "probability"
	liability      role = "liability"
	liabilityValue role = "liability_value"
	index          role = "index"
)

// roleHeaders is searched in order, and any other variable is an asset.
var roleHeaders = []struct {
	words *regexp.Regexp
	role
}{
	{regexp.MustCompile(`^((path|scenario|trial) )?(probability|prob|weight)$`), probability},
	{regexp.MustCompile(`^(liability|liabilities|liab) (value|pv)$|^(pv|value)( of)? (liability|liabilities|liab)$`), liabilityValue},
	{regexp.MustCompile(`^(liability( (payments?|cash ?flows?))?|benefits?( paid)?)$`), liability},
	{regexp.MustCompile(`^(index|benchmark)$`), index},
	{regexp.MustCompile(`\b(real|deflators?|discount|liabilit\w+|liab|cash ?flows?)\b`), factor},
	{regexp.MustCompile(`\b(cash|(bank|money|savings) account|numeraire|money market|geldmarkt|short rates?|risk ?free|rf)\b|^(nominal )?(interest|interest rates?|rates?)$`), cash},
	{regexp.MustCompile(`\b(linked|linkers?|high yield|rates? of return)\b`), asset},
	{regexp.MustCompile(`\b(inflation|infl|cpi|rpi|hicp|yields?|rates?|spreads?|spot|forward|curve|vol|volatility|variance|fx|wages?|salary|gdp|unemployment|zcb|dividends?|income|coupons?|state|regime|seed|term|maturity|duration|volume)\b`), factor},
}

// bareName is a variable's name without its unit.
func bareName(v *variable) string { return table.ParseHeading(v.name).Name }

func roleOf(v *variable) role {
	if v.name == "" || strings.HasPrefix(v.name, "Unnamed:") || timeHeader.MatchString(table.Fold(bareName(v))) || !v.isNumeric() {
		return unused
	}
	return roleByName(bareName(v))
}

func roleByName(name string) role {
	words := settings.Words(name)
	for _, r := range roleHeaders {
		if r.words.MatchString(words) {
			return r.role
		}
	}
	return asset
}

// isNumeric looks at the first paths only. A later word is then refused with its place.
func (v *variable) isNumeric() bool {
	const sample = 3
	for p := range min(v.count, sample) {
		for k := range v.length {
			if row, column := v.at(p, k); units.IsNumber(row.Cells[column].Text) {
				return true
			}
		}
	}
	return false
}

var (
	logWords    = regexp.MustCompile(`\b(log|ln)\b`)
	levelWords  = regexp.MustCompile(`\b(index|indices|levels?|prices?|account|numeraire|tri|cumulative)\b`)
	returnWords = regexp.MustCompile(`\b(returns?|ret|growth)\b`)
)

// largestMean is more than any asset returns on average in a step, and largestCashRate more than cash does in a year.
const largestMean, largestCashRate = 0.5, 0.2

// formOf tells what some figures are from their header and their values, or returns "" if that leaves a doubt.
func formOf(v *variable, values [][]float64, isCash bool) form {
	words := settings.Words(v.name)
	first, mean, least := math.NaN(), 0.0, math.Inf(1)
	for _, path := range values {
		if math.IsNaN(first) {
			first = path[0]
		}
		for _, x := range path[min(1, len(path)-1):] {
			if !math.IsNaN(x) {
				mean, least = mean+x/float64(len(values)*max(len(path)-1, 1)), min(least, x)
			}
		}
	}
	startsAlike := first > 0 && !slices.ContainsFunc(values, func(path []float64) bool { return !math.IsNaN(path[0]) && !same(path[0], first) })
	small, saysReturn, saysLevel := math.Abs(mean) < largestMean, returnWords.MatchString(words), levelWords.MatchString(words)
	switch {
	case logWords.MatchString(words) && saysReturn && !saysLevel:
		return logReturns
	case logWords.MatchString(words) || strings.Contains(words, "excess") || strings.Contains(words, "cumulative") && !startsAlike:
		return ""
	case small && isCash && !saysReturn && !saysLevel:
		return rates
	case small && (saysReturn && (!saysLevel || !startsAlike) || !startsAlike && !saysLevel):
		return returns
	case small && !saysLevel && first < largestMean:
		return ""
	// Gross returns may start at 1 too, and a rate in percent starts alike on all paths.
	case startsAlike && least >= 0 && (saysLevel || !isCash && (!saysReturn || first >= 10) || isCash && !saysReturn && !strings.Contains(words, "rate") && (first == 1 || first >= 100)):
		return levels
	}
	return ""
}

// same reports whether two figures differ by no more than a file's rounding.
func same(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Abs(a) }
