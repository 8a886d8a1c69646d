package table

import (
	"regexp"
	"strings"
)

const (
	currencyCodes = `EUR|USD|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|CNY|HKD|SGD|INR|KRW|ZAR|BRL|MXN`
	currencyWords = `(?:[a-z]{0,2}\p{Sc}|euros?|dollars|pounds|` + currencyCodes + `)`
)

var (
	currency     = regexp.MustCompile(`^(\p{Sc}|` + currencyCodes + `)$`)
	currencyCode = regexp.MustCompile(`(?i)(?:^|\PL)[kmt]?(` + currencyCodes + `|€|£)(?:[km]|mn|bn)?(?:$|\PL)`)
	// multiple matches what comes before a multiple of money, a currency, the multiple itself, a currency, and what comes after.
	multiple = regexp.MustCompile(`(?i)(^|[\s_,/(\[]+)(?:in[\s_]+)?(` + currencyWords + `[\s_,]*(?:in[\s_]+)?|[x×] ?)?` +
		`(thousands?|millions?|billions?|lakhs?|crores?|tsd|ths|mln|mio|mill?|bln|mrd|bn|mn|mm|['’]?000(?:[,'’]?000)?['’]?s?|1[,. ]?000(?:[,. ]?000)?s?|[kmt])\.?` +
		`([\s_]*(?:of[\s_]+)?` + currencyWords + `)?($|[\s_,;:)\]]+)`)
	// multiples gives the factor for the start of each word. Other words are millions.
	multiples = map[string]float64{"t": 1e3, "k": 1e3, "l": 1e5, "c": 1e7, "b": 1e9, "mr": 1e9}
)

// Multiple finds a unit such as "EUR thousands", "$m" or "'000" in a header or a title. It returns the
// factor, or 0 if there is none, and the text without the unit.
func Multiple(text string) (factor float64, rest string) {
	for _, at := range multiple.FindAllStringSubmatchIndex(text, -1) {
		before, word, after := text[at[2]:at[3]], strings.ToLower(text[at[6]:at[7]]), text[at[10]:at[11]]
		// A lone letter or 1000 may be part of a name, unless a currency or brackets go with it.
		priced := at[4] >= 0 || at[8] >= 0
		setApart := strings.ContainsAny(before, "([") && strings.ContainsAny(after, ")]") || before == "_" && after == ""
		inNumber := at[0] > 0 && strings.ContainsAny(text[at[0]-1:at[0]], "0123456789") && strings.Contains(word, "000")
		if word == "t" && at[8] < 0 || inNumber || (len(word) == 1 || word == "mm" || word == "mill" || word[0] == '1') && !priced && !setApart {
			continue
		}
		factor = 1e6
		if strings.Count(word, "000") == 1 {
			factor = 1e3
		}
		for start, f := range multiples {
			if strings.HasPrefix(word, start) && word != "mln" {
				factor = f
			}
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
	return strings.NewReplacer("€", "EUR", "£", "GBP").Replace(strings.ToUpper(match[1]))
}
