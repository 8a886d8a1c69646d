package cases

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

// defaultFree is what a bond that cannot default has in place of a rating.
const defaultFree = "government"

// bondMarket is what is known of the market when its bonds are read. Any of it may be lacking.
type bondMarket struct {
	today   time.Time
	curve   *curve.Curve
	ratings []credit.Rating
}

// bondList reads one list or table of bonds.
type bondList struct {
	bondMarket
	// names are those of the ratings.
	names       []string
	conventions settings.Value
	usual       credit.Bond
	// columns holds the keys that a file has a column for. It is nil for a list.
	columns map[string]bool
	// classes and agencies are the places in a row of the kinds of security, and of the agencies' ratings.
	classes, agencies []int
	// dated is false for a file that gives every maturity as a term.
	dated bool
	// payments holds, by name, the rows of a table of cash flows that no bond has taken yet.
	payments map[string][]settings.Entry
	// notes holds, for each assumption, what it was made of.
	notes map[string][]string
}

// readBonds reads the bonds of a block. Where there are ratings every bond must state
// its own, so that a gap in the list does not pass for freedom from default.
func (c *Case) readBonds(block, conventions settings.Value, market bondMarket) []credit.Bond {
	v := block.Key("bonds")
	l := bondList{bondMarket: market, names: ratingNames(market.ratings), conventions: conventions, payments: paymentsByName(block.Key("cash_flows")), notes: map[string][]string{}}
	var usualQuote string
	l.usual, usualQuote = readConventions(conventions, credit.Bond{DayCount: credit.ActualActual}, "")
	rows := bondRows(v)
	l.survey(v, rows)
	named := nameColumn(v, rows)
	var bonds []credit.Bond
	var known []traits
	for _, row := range rows {
		b, quote := readConventions(row, l.usual, cmp.Or(quoteIn(row.Key("price").Header()), usualQuote))
		if named >= 0 {
			b.Name = row.Cells()[named].Text("")
		} else {
			b.Name = row.Key("name").Required().Text("")
		}
		b.Issuer, b.Sector = row.Key("issuer").Text(""), row.Key("sector").Text("")
		b.Rating, b.Price = l.readRating(row), readPrice(row.Key("price"), 0)
		found := l.readTerms(row, &b)
		switch {
		case b.Price > 0 && found.listed && quote == "clean":
			l.note(noteNoAccrual, b.Name)
		case b.Price > 0 && !found.listed && quote == "":
			conventions.Key("quote").Errorf("a bond has a price, which may or may not include accrued interest; give clean or dirty here, for all bonds, or in each bond's row")
			usualQuote = "clean"
		}
		if indexed, ok := l.optional(row, "indexed"); ok {
			b.Indexed = indexed.Bool(false)
			found.indexed = b.Indexed
		}
		bonds, known = append(bonds, b), append(known, found)
	}
	for _, name := range slices.Sorted(maps.Keys(l.payments)) {
		l.payments[name][0].Key.Errorf("no bond is named %q; list it under bonds, with its rating and its price", name)
	}
	for _, note := range slices.Sorted(maps.Keys(l.notes)) {
		v.Warnf("%s: %s", note, table.QuoteAll(slices.Compact(slices.Sorted(slices.Values(l.notes[note])))))
	}
	unifySpellings(v, "sector", bonds, func(b *credit.Bond) *string { return &b.Sector }, func(_, _ credit.Bond) bool { return true })
	if named >= 0 {
		nameIssuers(bonds, rows)
	}
	unifySpellings(v, "issuer", bonds, func(b *credit.Bond) *string { return &b.Issuer }, mayShareIssuer)
	refuseUnknownTerms(v, rows, known)
	c.book.add(bonds, rows)
	return bonds
}

// survey finds which columns a file has.
func (l *bondList) survey(v settings.Value, rows []settings.Value) {
	if l.dated = !v.IsFile(); l.dated || len(rows) == 0 {
		return
	}
	l.dated = slices.ContainsFunc(rows, func(row settings.Value) bool { return row.Key("maturity").IsDate() })
	l.columns = map[string]bool{}
	for j, cell := range rows[0].Cells() {
		header := headed(cell)
		l.columns[table.Fold(keyHeaded(header))] = true
		switch {
		case classHeader.MatchString(header):
			l.classes = append(l.classes, j)
		case agencyHeader.MatchString(header):
			l.agencies = append(l.agencies, j)
		}
	}
}

// optional returns the value of a key that few bonds have, and whether it is given. A file is not asked for
// a column that it lacks, so that Discount Margin, say, is not taken for a mistyped margin.
func (l *bondList) optional(row settings.Value, key string) (v settings.Value, given bool) {
	if l.columns != nil && !l.columns[table.Fold(key)] {
		return v, false
	}
	v = row.Key(key)
	return v, !isBlank(v)
}

func (l *bondList) note(assumption, name string) {
	l.notes[assumption] = append(l.notes[assumption], name)
}

// quoteIn returns clean or dirty if the header of the prices says which they are.
func quoteIn(header string) string {
	for _, quote := range []string{"clean", "dirty"} {
		if strings.Contains(strings.ToLower(header), quote) {
			return quote
		}
	}
	return ""
}

// readConventions reads what may be set for all bonds or for one, over what has been set so far.
func readConventions(v settings.Value, b credit.Bond, quote string) (credit.Bond, string) {
	b.Frequency = readCouponFrequency(v.Key("frequency"), b.Frequency)
	b.DayCount = readDayCount(v.Key("day_count"), b.DayCount)
	b.Face = readPositive(v.Key("face"), b.Face)
	quote = v.Key("quote").Choice(quote, "clean", "dirty")
	b.Dirty = quote == "dirty"
	return b, quote
}
