package cases

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
)

// measure is what the figures of a list of positions count.
type measure string

const (
	inUnits  measure = "units"
	inFace   measure = "face"
	inValue  measure = "value"
	inWeight measure = "weight"
	// inQuantity is a word that some use for units and others for face amounts.
	inQuantity measure = "quantity"
	// inOther is a figure of a position that is not its size, such as its cost.
	inOther measure = "other"

	// weightRounding is how far from 100% rounding may leave the sum of some weights.
	weightRounding = 0.005
	// highestUnitPrice is above any price that is quoted for 1 of face value.
	highestUnitPrice = 2
	// mostMissing is the share of an index that its list may lack without a word from the case.
	mostMissing = 0.05
)

// measureHeaders is searched in order, so that Par Value is a face amount and % of Market Value a weight.
var measureHeaders = []struct {
	words *regexp.Regexp
	measure
}{
	{regexp.MustCompile(`\b(value|mv) (incl|including|with|plus) accrued\b`), inValue},
	{regexp.MustCompile(`\b(book|cost|clean|accrued|price|gain|loss|original|notional value|per|yield|coupon|duration|ytm|rate|class|type|buchwert|einstand\w*|stückzins\w*|comptable|contable|boekwaarde)\b|^date\b`), inOther},
	{regexp.MustCompile(`\b(weights?|weighting|wgt|wt|allocation|proportion|gewicht\w*|poids|pond\pL+n|peso|weging)\b|^share( of .*)?$|^(%|pct|percent(age)?)( |$)|\b(portfolio|fund|assets|nav|value|mv|holding|position|share|anteil|part) (in )?(%|pct|percent)$`), inWeight},
	{regexp.MustCompile(`\b(par|face|nom|nomina\w+|notional|principal|nenn\w+|outstanding|hoofdsom)\b`), inFace},
	{regexp.MustCompile(`\b(value|val|mv|mtm|valuation|market cap\w*|(markt|kurs|zeit)?wert|valeur|valorisation|valor|(contro)?valore|\w*waarde|\w*v[äæ]rde|\w*verdi)\b`), inValue},
	{regexp.MustCompile(`\b(units?|number|stück\w*|anzahl|aantal)\b`), inUnits},
	{regexp.MustCompile(`\b(quantity|qty|shares|positions?|holdings?|held|amount|balance|bestand|menge|cantidad)\b|\bquantit[éà]`), inQuantity},
}

var indexWord = regexp.MustCompile(`\b(index|benchmark|bmk?)\b`)

// measureOf returns "" for a header that does not say.
func measureOf(header string) measure {
	words := settings.Words(header)
	for _, m := range measureHeaders {
		if m.words.MatchString(words) {
			return m.measure
		}
	}
	return ""
}

// positions is a list of holdings, or of an index's members.
type positions struct {
	measure measure
	// amounts is by the name of the asset, or by the name as written if there is no such asset.
	amounts map[string]float64
	cash    float64
}

func (p positions) total() (sum float64) {
	for _, name := range slices.Sorted(maps.Keys(p.amounts)) {
		sum += p.amounts[name]
	}
	return sum
}

// valuer holds what turns one measure of a position into another: the bonds' terms and today's prices.
type valuer struct {
	*book
	// prices is nil if the scenarios are at fault.
	prices map[string]float64
}

// readPositions reads the model's holdings and index, which need today's prices. The outline may be nil.
func (c *Case) readPositions(outline *tree.Tree) {
	m := valuer{book: &c.book}
	if outline != nil {
		m.prices = map[string]float64{}
		for i, a := range outline.Assets() {
			m.prices[a.Name] = outline.Prices(0)[i]
		}
	}
	switch model := c.Model.(type) {
	case *ALM:
		c.heldAs = m.readHoldings(c.doc.Root().Key(model.Block()), &model.Settings.Settings)
	case *Tracking:
		block := c.doc.Root().Key(model.Block())
		c.heldAs, model.IndexWeights = m.readHoldings(block, &model.Settings.Settings), m.readIndex(block.Key("index"))
	}
}

// asset returns the name of the asset that a name or another identifier stands for.
func (m valuer) asset(id string) (name string, ok bool) {
	if _, ok := m.prices[id]; ok {
		return id, true
	}
	name = m.named[strings.ToUpper(id)]
	return cmp.Or(name, id), name != ""
}

// chooser takes the column that names the most assets for the keys, and that with the best measure for the values.
func (m valuer) chooser(preferred []measure, isIndex bool) settings.Chooser {
	return func(columns []settings.Column) (key, value int) {
		key, value = -1, -1
		most, best := 0, math.MaxInt
		for j, column := range columns {
			known := map[string]bool{}
			for _, text := range column.Texts {
				if name, ok := m.asset(text); ok {
					known[name] = true
				}
			}
			if len(known) > most {
				key, most = j, len(known)
			}
		}
		for j, column := range columns {
			rank := 2 * slices.Index(preferred, measureOf(column.Header))
			// Of two columns of one measure, an index takes the benchmark's and holdings the other, and neither one in a local currency.
			if words := settings.Words(column.Header); indexWord.MatchString(words) != isIndex || strings.Contains(words, "local") {
				rank++
			}
			if j != key && rank >= 0 && rank < best && slices.ContainsFunc(column.Texts, units.IsNumber) {
				value, best = j, rank
			}
		}
		if key < 0 && len(columns) > 2 {
			key = slices.IndexFunc(columns, func(c settings.Column) bool { return slices.Contains(identifiers, table.Fold(c.Header)) })
		}
		return key, value
	}
}

// read reads a list of positions. The setting as gives their measure, or else the header does. Of
// several columns the first in preferred is read, which is also the measure of a list without a header.
func (m valuer) read(v, as settings.Value, preferred ...measure) positions {
	p := positions{measure: measure(as.Choice("", string(inUnits), string(inFace), string(inValue), string(inWeight))), amounts: map[string]float64{}}
	usual := preferred[0]
	if p.measure != "" {
		preferred = []measure{p.measure, inQuantity}
	}
	entries := v.Pairs(m.chooser(preferred, usual == inWeight))
	if p.measure == "" && len(entries) > 0 && v.IsFile() {
		p.measure = m.judge(v, as, entries, usual)
	}
	p.measure = cmp.Or(p.measure, usual)
	var repeated []string
	for _, e := range entries {
		name, known := m.asset(e.Key.Raw())
		kind := security
		if !known && v.IsFile() {
			if kind, _ = kindOfRow(e.Value.Cells()); kind == security && strings.EqualFold(name, "cash") {
				kind = cashRow
			}
		}
		if kind == derivativeRow {
			e.Value.LeaveOut()
			v.Warnf("derivatives are left out")
			continue
		}
		amount := p.measure.read(e.Value.Required())
		if kind == cashRow {
			p.cash += amount
			continue
		}
		if _, twice := p.amounts[name]; twice && (!v.IsFile() || usual == inWeight) {
			e.Key.Errorf("%q is listed twice; keep one", name)
		} else if twice {
			repeated = append(repeated, name)
		}
		if e.Key.Required().Text("") != "" {
			p.amounts[name] += amount
		}
	}
	if len(repeated) > 0 {
		v.Warnf("the rows of one asset are added up: %s", table.QuoteAll(repeated))
	}
	p.settlePercent(entries)
	return p
}

// judge returns the measure of a file's entries, or "" if it has no header. It may turn the entries to a surer column.
func (m valuer) judge(v, as settings.Value, entries []settings.Entry, usual measure) measure {
	first := entries[0].Value
	header, remedy := first.Header(), "set "+as.Header()+" to units, face, value or weight"
	said := measureOf(header)
	_, isPosition := m.asset(entries[0].Key.Header())
	money := table.Currency(header) != "" || strings.ContainsFunc(header+first.Raw(), func(r rune) bool { return unicode.Is(unicode.Sc, r) })
	switch unstated := said == "" || said == inQuantity; {
	case isPosition && said == "":
		v.Errorf("the first row names an asset, but %s is not a number; correct it, or if the row is a header, %s", units.Quote(header), remedy)
	case strings.HasSuffix(first.Raw(), "%"):
		return inWeight
	case header == "" || usual == inWeight && (unstated || said == inOther):
		return ""
	case said == inOther:
		v.Errorf("the header %s is not that of the size of a position; name another column with {file: NAME, columns: [KEYS, VALUES]}, or %s", units.Quote(header), remedy)
	case unstated && money && len(m.bonds) > 0 && !slices.ContainsFunc(m.bonds, func(b credit.Bond) bool { return faceOf(b) != 1 }):
		v.Warnf("%s is money, and is read as face amounts; to change or confirm that, %s", units.Quote(header), remedy)
		return inFace
	case unstated && money, table.Fold(header) == "value" && usual != inWeight:
		v.Warnf("%s is read as market values; to change or confirm that, %s", units.Quote(header), remedy)
		return inValue
	case unstated && len(m.bonds) > 0:
		v.Warnf("%s is read as units, of %g face value each; to change or confirm that, %s", units.Quote(header), faceOf(m.bonds[0]), remedy)
	case said == "":
		v.Warnf("%s is read as units; to change or confirm that, %s", units.Quote(header), remedy)
	case said == inValue && usual != inWeight:
		// A quantity that agrees with the value is in units, and does not go stale as the value does.
		if counts := beside(entries, inQuantity); counts != nil && (!v.IsMap() || !v.Key("columns").Exists()) && m.disagreement(counts, entries) < 1.25 {
			copy(entries, counts)
			counts[0].Value.Use()
			return inUnits
		}
		return said
	case said == inUnits:
		if values := beside(entries, inValue); values != nil && m.disagreement(entries, values) > 10 {
			v.Errorf("at today's prices, %s and %s differ more than tenfold, so the first may be face amounts; %s", units.Quote(header), units.Quote(values[0].Value.Header()), remedy)
		}
	case !unstated:
		return said
	}
	return inUnits
}

// beside returns the entries with their values from another column, of numbers that have a measure, or nil if there is none.
func beside(entries []settings.Entry, wanted measure) (others []settings.Entry) {
	j := slices.IndexFunc(entries[0].Value.Cells(), func(cell settings.Value) bool { return !cell.IsRead() && measureOf(cell.Header()) == wanted })
	for i := 0; j >= 0 && i < len(entries); i++ {
		cell := entries[i].Value.Cells()[j]
		if !cell.IsNumber() || strings.HasSuffix(cell.Raw(), "%") {
			return nil
		}
		others = append(others, settings.Entry{Key: entries[i].Key, Value: cell})
	}
	return others
}

// disagreement returns the factor, of 1 or more, between the worth of some units and their stated values. It is NaN if no asset is known.
func (m valuer) disagreement(counts, values []settings.Entry) float64 {
	var worth, stated float64
	for i, e := range counts {
		if name, known := m.asset(e.Key.Raw()); known && m.prices != nil {
			worth, stated = worth+math.Abs(e.Value.Number(0)*m.prices[name]), stated+math.Abs(values[i].Value.Amount(0))
		}
	}
	return max(worth/stated, stated/worth)
}

func (m measure) read(v settings.Value) float64 {
	switch m {
	case inWeight:
		// Funds print a dash, or such as <0.01%, for a weight that rounds to 0.
		if text := v.Raw(); text == "-" || strings.HasPrefix(text, "<0") {
			return 0
		}
		return v.Ratio(0)
	case inFace, inValue:
		return v.Amount(0)
	}
	return v.Number(0)
}

// settlePercent takes bare weights for percentages if they sum to about 100.
func (p *positions) settlePercent(entries []settings.Entry) {
	if p.measure != inWeight || math.Abs((p.total()+p.cash)/100-1) > mostMissing || slices.ContainsFunc(entries, func(e settings.Entry) bool { return e.Value.IsNumber() && !e.Value.IsBare() }) {
		return
	}
	for name := range p.amounts {
		p.amounts[name] /= 100
	}
	p.cash /= 100
}

// toUnits converts face amounts and values. It leaves an unknown name for the model to refuse.
func (m valuer) toUnits(v settings.Value, p positions) {
	bonds := m.byName()
	for _, name := range slices.Sorted(maps.Keys(p.amounts)) {
		price, known := m.prices[name]
		bond, isBond := bonds[name]
		switch {
		case !known:
		case p.measure == inFace && isBond:
			p.amounts[name] /= faceOf(bond)
		case p.measure == inFace && price < highestUnitPrice:
			v.Warnf("these are face amounts, and a unit of an asset that is priced below %d is taken to have a face value of 1", highestUnitPrice)
		case p.measure == inFace:
			v.Errorf("these are face amounts, but the face value of a unit of %s is not known; give units or market values. If its price is for 100 of face value, say that they are units, and add scale: 0.01 beside file", name)
			return
		case p.measure == inValue && price > 0:
			p.amounts[name] /= price
		case p.measure == inValue && p.amounts[name] != 0:
			v.Errorf("%s has a price of 0 today, so no holding of it has a value; remove it", name)
		}
	}
}

// readHoldings sets the holdings in units, adds any row of cash to the cash, and returns how they were given.
func (m valuer) readHoldings(block settings.Value, s *portfolio.Settings) measure {
	v, as, total := block.Key("holdings"), block.Key("holdings_as"), block.Key("holdings_total")
	p := m.read(v, as, inUnits, inFace, inValue, inQuantity, inWeight)
	given := p.measure
	switch sum := p.total() + p.cash; {
	case p.measure != inWeight:
	case !total.Exists():
		v.Errorf("these are weights; give the market value that they are shares of as holdings_total")
	case math.Abs(sum-1) > weightRounding:
		v.Errorf("the weights sum to %s; make them sum to 100%%, with a row named cash for the rest", wording.Percent(sum))
	default:
		worth := readPositive(total, 1) / sum
		for name := range p.amounts {
			p.amounts[name] *= worth
		}
		p.measure, p.cash = inValue, p.cash*worth
	}
	if total.Exists() && given != inWeight {
		total.Errorf("the holdings are not weights; remove this, or set holdings_as: weight")
	}
	if p.cash != 0 {
		v.Warnf("its rows of cash, %s in all, are added to the cash of %s", wording.Money(p.cash, p.cash), wording.Money(s.Cash, s.Cash))
	}
	m.toUnits(v, p)
	s.Holdings, s.Cash = p.amounts, s.Cash+p.cash
	return given
}

// readIndex returns the weights of an index. Its rows of cash are one weight, unless they are an overdraft.
func (m valuer) readIndex(block settings.Value) map[string]float64 {
	v, rescale := block.Key("weights"), block.Key("rescale")
	p := m.read(v, block.Key("weights_as"), inWeight, inValue, inFace, inUnits)
	if p.cash > 0 {
		p.amounts["cash"] += p.cash
	}
	sum := p.total()
	// Figures that sum to 100% are weights, whatever their header.
	if math.Abs(sum-1) <= weightRounding {
		p.measure = inWeight
	}
	switch short := 1 - sum; {
	case p.measure == inFace || p.measure == inUnits:
		m.toUnits(v, p)
		for name := range p.amounts {
			p.amounts[name] *= cmp.Or(m.prices[name], 1)
		}
	case p.measure == inValue || rescale.Bool(false):
	case math.Abs(short) <= weightRounding || rescale.Exists() || len(p.amounts) == 0:
		return p.amounts
	case v.IsFile() && math.Abs(short) <= mostMissing && short > min(p.cash, 0)-weightRounding:
		v.Warnf("the weights sum to %s, and are scaled to 100%%", wording.Percent(sum))
	case v.IsFile():
		v.Errorf("the weights sum to %s; make them sum to 100%%, set index.rescale: true to scale them to that, or set index.weights_as if they are face, value or units", wording.Percent(sum))
	default:
		return p.amounts
	}
	if sum = p.total(); sum > 0 {
		for name := range p.amounts {
			p.amounts[name] /= sum
		}
	}
	return p.amounts
}
