package series

import (
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/table"
)

// foreignCloses head the closing price in other languages.
const foreignCloses = "schlusskurs|schluss|zuletzt|clôture|dernier|cierre|último|chiusura|ultimo"

// closeFields are the headers under which a download has a security's price, the best first.
var closeFields = strings.Split("adjclose|adjustedclose|adjusted|close|closeprice|closingprice|closelast|last|pxlast|lastprice|price|nav|"+foreignCloses, "|")

const quoteFields = `adj(?:usted)?[ ._]*(?:close|open|high|low|volume)|adjusted|close/last|px_(?:last|open|high|low|volume)|last price|close|last|price|open interest|openint|open|high|low|` +
	`volume|vol\.?|vwap|turnover|dividends|stock splits|capital gains|change ?%?|` +
	`(?:open|opening|high|low|close|closing) price|nav|shares outstanding|(?:total )?net assets|` +
	foreignCloses + `|eröffnung|erster|hoch|tief|volumen|umsatz|ouverture|(?:plus )?(?:haut|bas)|apertura|máximo|mínimo|massimo|minimo|volumi`

// These split a header such as "Adj Close", "SPY.Volume" or "Close SPY" into a field and a security.
var (
	fieldLast  = regexp.MustCompile(`(?i)^(?:(.*?)[ ._:-]+)??(` + quoteFields + `)$`)
	fieldFirst = regexp.MustCompile(`(?i)^(` + quoteFields + `)[ ._:-]+(\S+)$`)
)

func quoteField(header string) (security, field string) {
	if match := fieldLast.FindStringSubmatch(header); match != nil {
		return match[1], table.Fold(match[2])
	}
	if match := fieldFirst.FindStringSubmatch(header); match != nil {
		return match[2], table.Fold(match[1])
	}
	return header, ""
}

// Closes keeps one price for each security of a download that also has its
// opening price, volume and the like: the adjusted close, or else the close.
// A column that is headed Volume and no more is never a price.
func (s *Series) Closes() (*Series, error) {
	best := map[string]int{} // the rank of each security's best price
	bare := 0
	for _, c := range s.Columns {
		security, field := quoteField(c.Name)
		if security == "" {
			bare++
		}
		if other, found := best[security]; slices.Contains(closeFields, field) && (!found || slices.Index(closeFields, field) < other) {
			best[security] = slices.Index(closeFields, field)
		}
	}
	// Three fields that name no security show a download of one, whose other columns only describe it.
	_, single := best[""]
	single = single && bare >= 3
	kept := s.with(nil)
	var dropped, unadjusted []string
	for _, c := range s.Columns {
		security, field := quoteField(c.Name)
		rank, priced := best[security]
		if priced && field != "" && field != closeFields[rank] || single && !priced || security == "" && field == "volume" && len(s.Columns) > 1 {
			dropped = append(dropped, c.Name)
			continue
		}
		if kept.Columns = append(kept.Columns, c); priced && field != "" && !strings.HasPrefix(field, "adj") {
			unadjusted = append(unadjusted, c.Name)
		}
	}
	if dropped != nil {
		kept.notef("%s: the prices are those of %s, and %s are not read as assets", s.files(), listed(kept.Names()), listed(dropped))
	}
	if dropped != nil && unadjusted != nil {
		kept.notef("%s: %s may leave out dividends and splits; prefer an adjusted close", s.files(), listed(unadjusted))
	}
	return kept, nil
}
