package settings

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// headerRows is how far down a table the header that a setting names is looked for.
const headerRows = 30

type column struct {
	index    int
	header   string // as written, or the key that the case gives the column
	whole    string // the header, folded by table.Fold
	name     string // the same without its unit
	alias    string // the folded key that it stands for under another header
	scale    units.Scale
	period   string  // the unit of a bare time, if not years
	multiple float64 // the unit of a number, such as 1000, or 0 if none is stated
	currency string
	stated   bool  // the header or the case says what a bare rate means
	mapped   *node // the setting that gives it its key
	filled   bool
	read     bool
}

// unit returns the unit of a bare rate in the column, which may be nil.
func (c *column) unit() (scale units.Scale, stated bool) {
	if c == nil {
		return units.Bare, false
	}
	return c.scale, c.stated
}

// matches reports whether the column is headed by a folded key, with or without its unit.
func (c *column) matches(key string) bool {
	return c.name == key || c.whole == key || c.alias == key && key != ""
}

// headerWord matches a word of "Clean Price", CLEAN_PRICE or cleanPrice.
var headerWord = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\pN+|%`)

// commonWords are those that headers such as MARKETVALUE run together.
var commonWords = strings.Fields("account amount asset bank bond book call cash class clean code coupon currency date dirty dividend equity face first flow " +
	"free held index inflation interest level liability log market maturity money next nominal par price put rate ratio real return risk security short spot total type value weight yield")

// Words returns the words of a header in lower case, with single spaces between.
func Words(header string) string {
	words := headerWord.FindAllString(header, -1)
	for i, word := range words {
		words[i] = cmp.Or(parted(strings.ToLower(word)), strings.ToLower(word))
	}
	return strings.Join(words, " ")
}

// parted puts spaces between the common words that make up a text, and returns "" if they do not.
func parted(text string) string {
	var words []string
	for text != "" {
		i := slices.IndexFunc(commonWords, func(word string) bool { return strings.HasPrefix(text, word) })
		if i < 0 {
			return ""
		}
		words, text = append(words, commonWords[i]), text[len(commonWords[i]):]
	}
	return strings.Join(words, " ")
}

// mentions reports whether a key stands among the words of the header, as price does in "Clean Price".
func (c *column) mentions(key string) bool {
	return strings.Contains(" "+Words(c.header)+" ", " "+Words(key)+" ")
}

// head gives the column a header. It keeps each unit that the header does not state.
func (c *column) head(header string) {
	heading := table.ParseHeading(header)
	c.header, c.whole, c.name = header, table.Fold(header), table.Fold(heading.Name)
	c.scale, c.period, c.multiple = cmp.Or(heading.Scale, c.scale), cmp.Or(heading.Period, c.period), cmp.Or(heading.Multiple, c.multiple)
	c.stated, c.currency = c.stated || c.scale != units.Bare, cmp.Or(table.Currency(header), c.currency)
}

// option returns one of the settings beside file, which is absent if the table is named by its file alone.
func (s *sheet) option(key string) Value {
	if owner := (Value{s.owner}); owner.IsMap() {
		return owner.Key(key)
	}
	return Value{s.owner.child(key, absent)}
}

// chosen returns the headers or letters in the setting columns, which is a list of them or a block of keys and them.
func (s *sheet) chosen() []Value {
	columns := s.option("columns")
	if !columns.IsMap() {
		return columns.Items()
	}
	for _, c := range columns.n.children {
		c.read, c.wildcard = true, true
	}
	return values(columns.n.children)
}

// findHeader decides whether the table has a header, and takes it. The setting header decides, or else
// the row that has the chosen names. Letters alone leave it to the first row, and no choice to usual.
func (s *sheet) findHeader(usual bool) {
	chosen := s.chosen()
	names := slices.DeleteFunc(slices.Clone(chosen), func(v Value) bool { return s.body[0].Letter(v.Text("")) >= 0 })
	named := slices.IndexFunc(s.body[:min(len(s.body), headerRows)], func(r table.Row) bool {
		return len(names) > 0 && !slices.ContainsFunc(names, func(v Value) bool { return r.Find(v.Text("")) < 0 })
	})
	switch {
	case named >= 0:
		s.setBody(s.body[named:])
		// A row of data may be quoted to point at its columns, and is then still data.
		first := s.body[0].Cells[s.columns[0].index].Text
		usual = !isKeyData(first) || slices.ContainsFunc(names, func(v Value) bool { return !isKeyData(v.Text("")) })
	case len(names) > 0:
		usual = true
	case len(chosen) > 0:
		usual = s.startsWithHeader() || !slices.ContainsFunc(chosen, func(v Value) bool {
			text := s.body[0].Cells[s.body[0].Letter(v.Text(""))].Text
			return isKeyData(text) || table.LooksNumeric(text) || table.IsMissing(text)
		})
	}
	s.top = s.body[0]
	if s.option("header").Bool(usual) {
		s.takeHeader()
	}
}

func isKeyData(text string) bool {
	_, isTenor := units.Tenor(text)
	return isTenor || table.IsError(text) || units.IsNumber(text) || units.IsDate(text)
}

// takeHeader names the columns from the first row, and removes it from the body.
func (s *sheet) takeHeader() {
	header := s.body[0]
	s.header, s.body = header.Line, s.body[1:]
	unitRow := table.Row{Cells: make([]table.Cell, len(header.Cells))}
	if len(s.body) > 1 {
		below := table.Row{Cells: slices.Clone(s.body[0].Cells)}
		for i, cell := range below.Cells {
			if cell == header.Cells[i] && !isKeyData(cell.Text) { // A header may be merged down over the row of units.
				below.Cells[i].Text = ""
			}
		}
		if table.IsUnitRow(below) {
			unitRow, s.body = below, s.body[1:]
		}
	}
	if len(s.body) == 0 && s.Sheet == "" { // A sheet may be a template that is left empty on purpose.
		s.Warnings = append(s.Warnings, s.headerFault(s.columns[0], "the table has a header but no rows").Error())
	}
	used := table.UsedColumns(s.body)
	for _, c := range s.columns {
		below, _ := table.Unit(unitRow.Cells[c.index].Text)
		c.scale, c.period, c.multiple, c.currency = below.Scale, below.Period, below.Multiple, table.Currency(unitRow.Cells[c.index].Text)
		c.head(header.Cells[c.index].Text)
		_, c.filled = slices.BinarySearch(used, c.index)
	}
}

// arrange applies the settings percent, ignore and columns, and returns the columns that the last of them chooses.
func (s *sheet) arrange() (chosen []*column) {
	settings := s.chosen()
	for _, v := range settings {
		chosen = append(chosen, s.named(v))
	}
	if slices.Contains(chosen, nil) {
		s.owner.broken = true
		return nil
	}
	var ignored []*column
	for _, v := range s.option("ignore").Items() {
		ignored = append(ignored, s.named(v))
	}
	if s.option("columns").IsMap() {
		for i, v := range settings {
			if chosen[i].mapped != nil { // One column may serve two keys.
				chosen[i] = new(*chosen[i])
				s.columns = slices.Insert(s.columns, 0, chosen[i])
			}
			chosen[i].mapped = v.n
			chosen[i].head(v.n.name)
		}
	}
	s.applyPercent()
	s.columns = slices.DeleteFunc(s.columns, func(c *column) bool {
		displaced := c.mapped == nil && slices.ContainsFunc(chosen, func(other *column) bool { return other.mapped != nil && c.matches(other.name) })
		if displaced || slices.Contains(ignored, c) {
			s.owner.doc.settled[s.spot(c)] = true
			return true
		}
		return false
	})
	if len(s.columns) == 0 {
		s.owner.refuse("ignore leaves no column of %s; remove some from it", s.File)
	}
	return chosen
}

// applyPercent applies the setting percent: true, false, or the columns that are in percent.
func (s *sheet) applyPercent() {
	percent := s.option("percent")
	if all, err := parseBool(percent.n.text); err == nil {
		for _, c := range s.columns {
			if !c.stated && all {
				c.scale = units.Percent
			}
			c.stated = true
		}
		return
	}
	for _, item := range percent.Items() {
		if c := s.named(item); c != nil {
			c.scale, c.stated = units.Percent, true
		}
	}
}

// named returns the column that a setting names by its header, its key or its letter, or records a fault.
func (s *sheet) named(v Value) *column {
	name := v.Required().Text("")
	if i := slices.IndexFunc(s.columns, func(c *column) bool { return c.mapped != nil && c.header == name }); i >= 0 {
		return s.columns[i]
	}
	index := s.top.Find(name)
	if letter := s.top.Letter(name); index < 0 || s.header == 0 && letter >= 0 {
		index = letter
	}
	if i := slices.IndexFunc(s.columns, func(c *column) bool { return c.index == index }); i >= 0 {
		return s.columns[i]
	}
	v.Errorf("%s has no column %s; give a letter such as B, or one of %s", s.File, units.Quote(name), s.top.List())
	return nil
}
