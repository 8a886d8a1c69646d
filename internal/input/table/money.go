package table

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
)

const (
	currencyCodes = `EUR|USD|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|CNY|HKD|SGD|INR|KRW|ZAR|BRL|MXN`
	currencyWords = `(?:[a-z]{0,2}\p{Sc}|euros?|dollars|pounds|` + currencyCodes + `)`
)

var (
	currency     = regexp.MustCompile(`^(\p{Sc}|` + currencyCodes + `)$`)
	currencyCode = regexp.MustCompile(`(?i)(?:^|\PL)[kmt]?(` + currencyCodes + `|€|£|euros?|sterling|US\$)(?:[km]|mn|bn)?(?:$|\PL)`)
	// multiple matches what comes before a multiple of money, a currency, the multiple itself, a currency, and what comes after.
	multiple = regexp.MustCompile(`(?i)(^|[\s_,/(\[]+)(?:[ie]n[\s_]+)?(` + currencyWords + `[\s_,]*(?:[ie]n[\s_]+)?|[x×] ?)?` +
		`(` + strings.Join(slices.Sorted(maps.Keys(multiples)), "|") + `|['’]?000(?:[,'’]?000)?['’]?s?|1[,. ]?000(?:[,. ]?000)?s?)\.?` +
		`([\s_]*(?:of[\s_]+|de[\s_]+|di[\s_]+|d['’])?` + currencyWords + `)?($|[\s_,;:)\]]+)`)
)

// multiples gives the factor for each word, in the languages of the larger markets.
var multiples = func() map[string]float64 {
	factors := map[string]float64{}
	for factor, words := range map[float64]string{
		1e3: "k t ths thous thousand thousands tsd tausend millier milliers miles milhares migliaia duizend duizenden tusen tusental tkr tys",
		1e5: "lakh lakhs",
		1e6: "m mm mn mln mio mil mill million millions millionen millones milhões milioni miljoen miljoenen miljoner millioner mkr",
		1e7: "crore crores",
		1e9: "b bn bln billion billions md mds mld mrd milliard milliards milliarden miliardi miljard miljarden miljarder mdkr",
	} {
		for word := range strings.FieldsSeq(words) {
			factors[word] = factor
		}
	}
	return factors
}()

// Multiple finds a unit such as "EUR thousands", "$m" or "'000" in a header or a title. It returns the
// factor, or 0 if there is none, and the text without the unit.
func Multiple(text string) (factor float64, rest string) {
	for _, at := range multiple.FindAllStringSubmatchIndex(text, -1) {
		before, word, after := text[at[2]:at[3]], strings.ToLower(text[at[6]:at[7]]), text[at[10]:at[11]]
		// A lone letter or 1000 may be part of a name, unless a currency or brackets go with it.
		priced := at[4] >= 0 || at[8] >= 0
		setApart := strings.ContainsAny(before, "([") && strings.ContainsAny(after, ")]") || before == "_" && after == ""
		inNumber := at[0] > 0 && strings.ContainsAny(text[at[0]-1:at[0]], "0123456789") && strings.Contains(word, "000")
		short := len(word) == 1 || word[0] == '1' || slices.Contains([]string{"mm", "md", "mds", "mill", "miles"}, word)
		if word == "t" && at[8] < 0 || inNumber || short && !priced && !setApart || word == "b" && !priced {
			continue
		}
		factor = cmp.Or(multiples[word], math.Pow(1e3, float64(strings.Count(word, "000"))))
		if word == "mil" && strings.Contains(text, "R$") { // It is Portuguese for a thousand.
			factor = 1e3
		}
		return factor, strings.TrimSpace(text[:at[0]] + " " + text[at[1]:])
	}
	return 0, text
}

// Currency returns the code of the currency that a header or a cell names, or "". A dollar sign names none.
func Currency(text string) string {
	match := currencyCode.FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	return strings.NewReplacer("€", "EUR", "£", "GBP", "EUROS", "EUR", "EURO", "EUR", "STERLING", "GBP", "US$", "USD").Replace(strings.ToUpper(match[1]))
}
