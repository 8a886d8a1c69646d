package cases

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
)

// book is the case's bonds as their tables list them, which other tables refer to.
type book struct {
	bonds []credit.Bond
	rows  []settings.Value
	// named gives a bond's name for each of its identifiers, in capitals, or "" if several bonds share one.
	named map[string]string
	// converted says that some bonds are priced in another currency than they pay in.
	converted bool
}

var (
	// codes are the headers of the market's codes for securities.
	codes = strings.Fields("isin isincode cusip identifier securityidentifier sedol figi wkn")
	// identifiers are the headers under which a bond may be named, the most specific first.
	identifiers = slices.Concat(codes, strings.Fields("id securityid bondid ticker name securityname security securitydescription description bond instrument "+
		"holdingname bezeichnung wertpapier libellé nom nombre naam"))
)

// bondHeaders lists, for each key of a bond, the other headers that it goes by.
var bondHeaders = [][]string{
	{"price", "cleanprice", "dirtyprice", "marketprice", "lastprice", "midprice", "pxlast", "pxmid", "kurs", "cours", "prix", "precio", "prezzo", "koers"},
	{"coupon", "couponrate", "cpn", "couponyield", "kupon", "zinssatz", "cupón", "cupon", "cedola"},
	{"maturity", "maturitydate", "finalmaturity", "redemptiondate", "matdate", "fälligkeit", "endfälligkeit", "échéance", "echeance", "vencimiento", "scadenza", "vervaldatum"},
	{"issuer", "issuername", "issuerticker", "emittent", "émetteur", "emetteur", "emisor", "emittente"},
	{"rating", "creditrating", "compositerating"},
	{"sector", "industrysector", "sektor", "secteur", "settore"},
	{"frequency", "couponfrequency", "cpnfreq", "paymentfrequency"},
	{"day_count", "daycountconvention", "daycountbasis", "daycnt", "daycntdes", "accrualbasis"},
	{"accrual_date", "interestaccrualdate", "intaccdt", "dateddate", "accrualstart", "accrualstartdate", "firstaccrualdate", "interestfrom", "issuedate", "issuedt"},
	{"first_coupon", "firstcoupondate", "firstcpndt", "firstinterestpaymentdate", "firstpaymentdate"},
	{"last_coupon", "penultimatecoupondate", "penultimatecpndt", "lastregularcoupondate", "lastcoupondate"},
	{"next_coupon", "nextcoupondate", "nxtcpndt"},
	{"coupon_type", "cpntype", "cpntyp", "couponkind", "ratetype", "interesttype", "fixedfloat", "fixedfloating", "floater", "floating", "frn", "zinsart", "kuponart", "typedecoupon", "typedetaux"},
	{"margin", "quotedmargin", "floaterspread", "fltspread", "floatingspread", "floatingmargin", "resetmargin", "couponspread", "couponmargin"},
	{"call_date", "nextcalldate", "nxtcalldt", "nextcall", "firstcalldate", "firstcall", "parcalldate", "kündigungstermin"},
	{"call_price", "nextcallprice", "nxtcallpx", "firstcallprice"},
	{"perpetual", "isperpetual"},
}

// keyHeaded returns the key of a bond that a folded header stands for, or else the header.
func keyHeaded(header string) string {
	for _, headers := range bondHeaders {
		if slices.Contains(headers, header) {
			return headers[0]
		}
	}
	return header
}

func headed(cell settings.Value) string { return table.Fold(table.ParseHeading(cell.Header()).Name) }

// aliasHeaders lets the first of its other headers that a table has stand for each key.
func aliasHeaders(cells []settings.Value, keys [][]string) {
	for _, headers := range keys {
		for _, header := range headers[1:] {
			if j := slices.IndexFunc(cells, func(cell settings.Value) bool { return headed(cell) == header }); j >= 0 {
				cells[j].Alias(headers[0])
			}
		}
	}
}

// bondRows returns the rows of a bond table, once it has found the keys under the headers of a custodian or a fund.
func bondRows(v settings.Value) []settings.Value {
	rows := v.Rows()
	if !v.IsFile() || len(rows) == 0 {
		return rows
	}
	cells := rows[0].Cells()
	aliasHeaders(cells, bondHeaders)
	var others []string
	rows = v.Drop(func(row settings.Value) bool {
		kind, name := kindOfRow(row.Cells())
		if kind != security {
			others = append(others, name)
		}
		return kind != security
	})
	if len(others) > 0 {
		v.Warnf("left out as cash or derivatives: %s", table.QuoteAll(others))
	}
	// No bond has a coupon of 100%, and a list with securities' codes, or with bare fractions, writes coupons as the market does.
	coded := slices.ContainsFunc(cells, func(cell settings.Value) bool { return slices.Contains(codes, headed(cell)) })
	for _, cell := range cells {
		if slices.Contains([]string{"faceamount", "currentface", "originalface"}, headed(cell)) {
			cell.Use() // It is the size of a position, and not the face value of a unit.
		}
	}
	for _, row := range rows {
		coupon := row.Key("coupon")
		if _, mixed := parseMixed(coupon.Raw()); mixed && !strings.HasSuffix(coupon.Raw(), "%") || coded && coupon.IsBare() && coupon.Ratio(0) >= 1 {
			coupon.InPercent()
		}
	}
	// Value.Rate itself warns from 25% up.
	const doubted, warned = 0.1, 0.25
	for _, row := range rows {
		if coupon := row.Key("coupon"); coupon.IsBare() && coupon.Ratio(0) >= doubted && coupon.Ratio(0) < warned {
			coupon.Warnf("%s is read as %s, since a bare number is a fraction; name the table as {file: NAME, percent: [coupon]} if it is in percent", coupon.Raw(), units.FormatRate(coupon.Ratio(0)))
			break
		}
	}
	return rows
}

// rowKind is what a row of a list of holdings stands for.
type rowKind int

const (
	security rowKind = iota
	cashRow
	derivativeRow
)

var (
	classHeader    = regexp.MustCompile(`^(asset|security|instrument|investment|holding)?(class|type|category)$|^anlageklasse$|^classedactifs?$`)
	cashWords      = regexp.MustCompile(`(?i)\b(cash|money market|money fund|mmf|liquidity|barmittel|geldmarkt|kasse|trésorerie|liquidités|efectivo|deposits?|net (current |other )?assets)\b|^(us dollar|euro|pound sterling)$`)
	moneyFund      = regexp.MustCompile(`(?i)\b(money market|money fund|mmf)\b`)
	derivativeKind = regexp.MustCompile(`(?i)^(fx|(fx |currency |bond |interest rate )?(forward|future|swap|option|derivative)s?|cash collateral.*)$`)
)

// kindOfRow tells the cash and derivatives in a fund's list from its securities, and names the row.
// Bills are classed as cash too, but have a maturity and a price near 100.
func kindOfRow(cells []settings.Value) (kind rowKind, name string) {
	var cash, fund, matures, priced, perUnit bool
	for _, cell := range cells {
		header, text := headed(cell), cell.Raw()
		isClass, isName := classHeader.MatchString(header), slices.Contains(identifiers, header)
		switch {
		case isClass && derivativeKind.MatchString(text):
			kind = derivativeRow
		case isClass || isName || keyHeaded(header) == "sector":
			cash, fund = cash || cashWords.MatchString(text), fund || isName && moneyFund.MatchString(text)
		case strings.HasPrefix(header, "maturity") || keyHeaded(header) == "maturity":
			matures = !table.IsMissing(text)
		case keyHeaded(header) == "price":
			priced = !table.IsMissing(text)
			perUnit = strings.TrimRight(text, "0") == "1." || strings.TrimRight(text, "0") == "1," || text == "1"
		}
		if isName && name == "" && !table.IsMissing(text) {
			name = text
		}
	}
	if kind == security && cash && (!matures || perUnit || fund && !priced) {
		kind = cashRow
	}
	return kind, name
}

// nameColumn returns the place, among a row's cells, of the bonds' names, or -1 for the key name. Where that
// is lacking or repeats, as it does if it is the issuer's, the first identifier that tells them apart serves.
func nameColumn(v settings.Value, rows []settings.Value) int {
	if !v.IsFile() || len(rows) == 0 {
		return -1
	}
	cells := rows[0].Cells()
	for _, header := range slices.Concat([]string{"name"}, identifiers) {
		j := slices.IndexFunc(cells, func(cell settings.Value) bool { return headed(cell) == header })
		seen := map[string]bool{}
		if j < 0 || slices.ContainsFunc(rows, func(row settings.Value) bool {
			text := row.Cells()[j].Raw()
			repeated := seen[text]
			seen[text] = true
			return repeated || header != "name" && table.IsMissing(text)
		}) {
			continue
		}
		if header == "name" {
			return -1
		}
		if cells[j].Use(); rows[0].Key("name").Exists() {
			v.Warnf("names repeat, so the bonds go by their %s", cells[j].Header())
		}
		return j
	}
	return -1
}

// nameIssuers takes the repeated names of a fund's list for the issuers, unless it has a column of
// those, or the bonds of one name differ in rating or sector.
func nameIssuers(bonds []credit.Bond, rows []settings.Value) {
	first := map[string]credit.Bond{}
	for i, b := range bonds {
		name := rows[i].Key("name").Raw()
		if other, ok := first[name]; b.Issuer != "" || name == "" || ok && !mayShareIssuer(other, b) {
			return
		}
		first[name] = b
	}
	for i := range bonds {
		bonds[i].Issuer = rows[i].Key("name").Raw()
	}
}

// unifySpellings gives each issuer, or each sector, the spelling that it has first, among the bonds that may share one.
func unifySpellings(v settings.Value, what string, bonds []credit.Bond, field func(*credit.Bond) *string, mayShare func(a, b credit.Bond) bool) {
	spellings, firstBond := table.Spellings{}, map[string]credit.Bond{}
	var merged, apart []string
	for i := range bonds {
		name := field(&bonds[i])
		switch first := spellings.First(*name); {
		case first == *name:
			firstBond[first] = bonds[i]
		case mayShare(firstBond[first], bonds[i]):
			merged, *name = append(merged, *name+" = "+first), first
		default:
			apart = append(apart, first, *name)
		}
	}
	if slices.Sort(merged); len(merged) > 0 {
		v.Warnf("these spellings are taken as one %s: %s", what, table.QuoteAll(slices.Compact(merged)))
	}
	if slices.Sort(apart); len(apart) > 0 {
		v.Warnf("these are spelt nearly alike but differ in rating or sector, so each is an %s of its own, with its own limit: %s", what, table.QuoteAll(slices.Compact(apart)))
	}
}

// mayShareIssuer reports whether two bonds can migrate together.
func mayShareIssuer(a, b credit.Bond) bool { return a.Rating == b.Rating && a.Sector == b.Sector }

// add records some bonds and their rows.
func (b *book) add(bonds []credit.Bond, rows []settings.Value) {
	b.bonds, b.rows = append(b.bonds, bonds...), append(b.rows, rows...)
	if b.named == nil {
		b.named = map[string]string{}
	}
	if len(rows) == 0 {
		return
	}
	for j, cell := range rows[0].Cells() {
		for i := 0; i < len(rows) && slices.Contains(identifiers, headed(cell)); i++ {
			if cells := rows[i].Cells(); j < len(cells) && cells[j].Header() == cell.Header() && !table.IsMissing(cells[j].Raw()) {
				id := strings.ToUpper(cells[j].Raw())
				if other, taken := b.named[id]; taken && other != bonds[i].Name {
					b.named[id] = ""
				} else {
					b.named[id] = bonds[i].Name
				}
			}
		}
	}
}

// byName indexes the bonds.
func (b *book) byName() map[string]credit.Bond {
	bonds := make(map[string]credit.Bond, len(b.bonds))
	for _, bond := range b.bonds {
		bonds[bond.Name] = bond
	}
	return bonds
}

// FaceValues returns the face value of one unit of each of the case's bonds, by name.
// An asset that is given by its cash flows has one only if the case states it.
func (c *Case) FaceValues() map[string]float64 {
	faces := map[string]float64{}
	for _, b := range c.book.bonds {
		if b.Face > 0 || len(b.Terms().Payments) == 0 {
			faces[b.Name] = faceOf(b)
		}
	}
	return faces
}

// faceOf returns the face value of one unit of a bond.
func faceOf(b credit.Bond) float64 { return cmp.Or(b.Face, 100) }

// column returns each bond's figure under a header of the bond table, or nil if there is no such column.
func (b *book) column(header string) map[string]float64 {
	wanted := table.Fold(table.ParseHeading(header).Name)
	if wanted == "" || !slices.ContainsFunc(b.rows, func(row settings.Value) bool {
		return slices.ContainsFunc(row.Cells(), func(cell settings.Value) bool { return headed(cell) == wanted })
	}) {
		return nil
	}
	figures := map[string]float64{}
	for i, row := range b.rows {
		figures[b.bonds[i].Name] = row.Key(header).Required().Ratio(0)
	}
	return figures
}
