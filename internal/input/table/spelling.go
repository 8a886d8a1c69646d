package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// legalForms maps the last word of a company's name to its short form.
var legalForms = map[string]string{
	"inc": "inc", "incorporated": "inc", "corp": "corp", "corporation": "corp", "co": "co", "company": "co", "ltd": "ltd", "limited": "ltd",
	"plc": "plc", "llc": "llc", "lp": "lp", "ag": "ag", "gmbh": "gmbh", "sa": "sa", "se": "se", "nv": "nv", "bv": "bv", "spa": "spa",
	"aktiengesellschaft": "ag", "kgaa": "kgaa", "sas": "sas", "sarl": "sarl", "ab": "ab", "asa": "asa", "oyj": "oyj", "pty": "pty", "llp": "llp",
}

// Spellings gives one spelling to the names of issuers or sectors that differ only in case, accents,
// spacing or punctuation, or in that one shortens or leaves out the legal form.
type Spellings map[string][]spelling

type spelling struct{ name, form string }

// First returns the first spelling seen of a name.
func (s Spellings) First(name string) string {
	stem, form := splitLegalForm(name)
	if stem == "" {
		return name
	}
	i := slices.IndexFunc(s[stem], func(seen spelling) bool { return seen.form == form || seen.form == "" || form == "" })
	if i < 0 {
		s[stem] = append(s[stem], spelling{name, form})
		return name
	}
	if s[stem][i].form == "" {
		s[stem][i].form = form
	}
	return s[stem][i].name
}

func splitLegalForm(name string) (stem, form string) {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) || r == '\'' || r == '’' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(strings.ReplaceAll(name, "&", " and ")))
	words := strings.FieldsFunc(plain, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == '_' })
	if last := len(words) - 1; last > 0 { // Market data puts the article last, as in Boeing Co/The.
		words[last] = strings.TrimSuffix(words[last], "/the")
	}
	if len(words) > 1 && words[0] == "the" {
		words = words[1:]
	}
	for last := len(words) - 1; last > 0 && (legalForms[Fold(words[last])] != "" || form != "" && words[last] == "and"); last-- {
		words, form = words[:last], cmp.Or(form, legalForms[Fold(words[last])])
	}
	// Punctuation tells codes such as 1.11 and 11.1, or A+ and A-, apart.
	if stem = strings.Join(words, " "); strings.ContainsAny(stem, "0123456789+") || strings.HasSuffix(stem, "-") {
		return stem, form
	}
	return Fold(stem), form
}
