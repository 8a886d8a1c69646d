package cases

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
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

	// weightRounding is how far from 100% rounding may leave the sum of some weights.
	weightRounding = 0.005
	// mostMissing is the share of an index that its list may lack without a word from the case.
	mostMissing = 0.05
)

// measureHeaders is searched in order, so that Par Value is a face amount and % of Market Value a weight.
var measureHeaders = []struct {
	words *regexp.Regexp
	measure
}{
	{regexp.MustCompile(`\b(book|cost|clean|accrued|price|gain|loss|original|notional value|per|date|yield|coupon|duration|ytm|rate|class|type)\b`), ""},
	{regexp.MustCompile(`\b(weights?|weighting|wgt|wt|allocation|proportion|gewicht\w*|poids)\b|^share( of .*)?$|^(%|pct|percent(age)?)( |$)|\b(portfolio|fund|assets|nav|value|mv|holding|position) (%|pct|percent)$`), inWeight},
	{regexp.MustCompile(`\b(par|face|nominal|notional|principal|nominale|nennwert|nominalwert|outstanding)\b`), inFace},
	{regexp.MustCompile(`\b(value|val|mv|mtm|valuation|marktwert|kurswert|market cap\w*)\b`), inValue},
	{regexp.MustCompile(`\b(units?|number|stück\w*)\b`), inUnits},
	{regexp.MustCompile(`\b(quantity|qty|shares|positions?|holdings?|held|amount)\b`), inQuantity},
}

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
	header  string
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
func (m valuer) chooser(preferred []measure) settings.Chooser {
	return func(columns []settings.Column) (key, value int) {
		key, value = -1, -1
		most, best := 0, len(preferred)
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
			if rank := slices.Index(preferred, measureOf(column.Header)); j != key && rank >= 0 && rank < best && slices.ContainsFunc(column.Texts, units.IsNumber) {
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
	entries := v.Pairs(m.chooser(preferred))
	if len(entries) > 0 && v.IsFile() {
		p.header = entries[0].Value.Header()
	}
	if p.measure = cmp.Or(p.measure, measureOf(p.header)); p.measure == "" && p.header != "" && usual != inWeight {
		v.Errorf("the header %s does not say what the figures are; set %s to units, face, value or weight, or correct that row if it is a position", units.Quote(p.header), as.Header())
		v.Skip()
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

func (m measure) read(v settings.Value) float64 {
	switch m {
	case inWeight:
		return v.Ratio(0)
	case inFace, inValue:
		return v.Amount(0)
	}
	return v.Number(0)
}

// settlePercent takes bare weights for percentages if they sum to about 100.
func (p *positions) settlePercent(entries []settings.Entry) {
	if p.measure != inWeight || math.Abs((p.total()+p.cash)/100-1) > mostMissing || slices.ContainsFunc(entries, func(e settings.Entry) bool { return !e.Value.IsBare() }) {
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
	case p.measure == inQuantity:
		if given = inUnits; table.Currency(p.header) != "" || strings.Contains(p.header, "$") {
			v.Errorf("%s is money, which may be face amounts or market values; set holdings_as to face or value", units.Quote(p.header))
		} else if len(m.bonds) > 0 {
			v.Warnf("%s is read as units, of %g face value each; if it is face amounts or market values, set holdings_as to face or value, and if not, to units", units.Quote(p.header), faceOf(m.bonds[0]))
		}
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
	if p.measure == inQuantity || p.measure == inValue && math.Abs(sum-1) <= weightRounding {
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
