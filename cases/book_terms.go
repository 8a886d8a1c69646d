package cases

import (
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
)

// A term is a kind of column that changes what a bond pays, unless it holds a plain value or none.
type term struct {
	header, plain *regexp.Regexp
	// odd, if it is set, matches the only values that matter.
	odd *regexp.Regexp
}

var (
	noTerm = regexp.MustCompile(`(?i)^(no?|false|0([.,]0*)?%?|non-?callable|not callable|nc|make[ -]?whole( call)?|bullet|at maturity|normal|nominal)$`)
	// analytic matches the headers of figures that follow from a bond's terms, such as Yield to Call.
	analytic = regexp.MustCompile(`\b(yield|ytm|ytw|ytc|duration|spread to|discount margin|convexity|risk|beta|sensitivity|score|account)\b`)
	terms    = []term{
		{header: regexp.MustCompile(`\b(coupon|cpn|rate|interest) (type|typ|kind|class|structure)\b|\bfixed (or )?float`), plain: regexp.MustCompile(`(?i)^(f|fix(ed)?|zero|zc|plain vanilla)([ _-]?(rate|coupon|cpn))?$`)},
		{header: regexp.MustCompile(`\b(call(able)?|put(t?able)?|sink(ing|able)?|amorti[sz]\w*|convertible|perpetual|float(er|ing)?|frn|reset|margin|floor|(coupon|rate) cap|step|pik|defaulted|linked|linker|inflation|indexed|indexation|reference (rate|index)|(maturity|mty|redemption) (type|typ))\b`), plain: noTerm},
		{header: regexp.MustCompile(`^((pool|current|bond|principal) )?factor$|\bindex ratio\b`), plain: regexp.MustCompile(`^1([.,]0*)?$`)},
		{header: regexp.MustCompile(`^redemption( (price|value|amount))?( %)?$`), plain: regexp.MustCompile(`(?i)^(100([.,]0*)?%?|(at )?par|bullet|(at )?maturity)$`)},
		{header: regexp.MustCompile(`^((asset|security|instrument|bond) )?(class|type|structure)$`), odd: regexp.MustCompile(`(?i)\b(float\w*|frn|variable|linked|linker|tips|inflation|callable|put+able|convertible|perpetual|sinking|amorti[sz]ing|step|mbs|abs|cmbs|equity)\b`)},
	}
)

// traits are what a bond was found to be. A listed one has its own cash flows.
type traits struct{ floating, variable, callable, perpetual, indexed, listed bool }

var (
	resetHeader    = regexp.MustCompile(`\b(float(er|ing)?|frn|reset|margin)\b`)
	boundHeader    = regexp.MustCompile(`\b(cap|floor)\b`)
	callHeader     = regexp.MustCompile(`\bcall(able)?\b`)
	floatingTrait  = regexp.MustCompile(`(?i)\b(fix\w*[ -]to[ -])?(float\w*|frn|variable)\b`)
	callableTrait  = regexp.MustCompile(`(?i)\bcall(able)?\b`)
	indexedTrait   = regexp.MustCompile(`(?i)\b((index|inflation)[ -])?(linked|linker|tips|inflation)\b`)
	perpetualTrait = regexp.MustCompile(`(?i)\bperp(etual)?\b`)
)

// unexplained returns what the text of a cell says beyond the traits, given the words of its header.
func (t traits) unexplained(header, text string) string {
	resets := t.floating || t.variable
	if !t.listed && boundHeader.MatchString(header) {
		return text
	}
	if t.listed || t.callable && callHeader.MatchString(header) || t.variable && strings.Contains(header, "reference") ||
		resets && (resetHeader.MatchString(header) || moneyIndex.MatchString(text)) {
		return ""
	}
	for words, holds := range map[*regexp.Regexp]bool{floatingTrait: resets, callableTrait: t.callable, perpetualTrait: t.perpetual, indexedTrait: t.indexed} {
		if holds {
			text = strings.Trim(words.ReplaceAllString(text, ""), " /,")
		}
	}
	return text
}

// refuseUnknownTerms refuses each column that was not read and that says a bond is not the plain one it is priced as.
func refuseUnknownTerms(v settings.Value, rows []settings.Value, known []traits) {
	if !v.IsFile() || len(rows) == 0 {
		return
	}
	for j, head := range rows[0].Cells() {
		words := settings.Words(head.Header())
		k := slices.IndexFunc(terms, func(t term) bool { return t.header.MatchString(words) })
		if head.IsRead() || k < 0 || analytic.MatchString(words) {
			continue
		}
		var odd []settings.Value
		for i, row := range rows {
			cell, t := row.Cells()[j], terms[k]
			if text := known[i].unexplained(words, cell.Raw()); !table.IsMissing(text) && (t.odd != nil && t.odd.MatchString(text) || t.plain != nil && !t.plain.MatchString(text)) {
				odd = append(odd, cell)
			}
		}
		if head.Use(); len(odd) > 0 {
			odd[0].Errorf("found %s, and this column would change the value of %s, which would be priced as paying a fixed coupon to maturity; "+
				"give their terms or their cash_flows, leave them out with {file: NAME, except: {%[3]s: %[1]s}}, or accept that with ignore: [%[3]s]", units.Quote(odd[0].Raw()), wording.Plural(len(odd), "bond"), units.Quote(head.Header()))
		}
	}
}
