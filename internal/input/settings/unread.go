package settings

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// spot is a column of a file, which several settings may read.
type spot struct {
	file, sheet    string
	header, column int
}

func (s *sheet) spot(c *column) spot { return spot{s.File, s.Sheet, s.header, c.index} }

// reviewTables returns the faults and warnings that show only once every table has been read.
func (d *Document) reviewTables() (faults []located, warnings []string) {
	settled := map[spot]bool{}
	for _, s := range d.tables {
		for _, c := range s.columns {
			settled[s.spot(c)] = settled[s.spot(c)] || c.read
		}
	}
	var money currencies
	for _, s := range d.tables {
		warnings = append(warnings, s.Warnings...)
		if s.faulted && s.Blocks != "" {
			faults = append(faults, located{s.owner, s.owner.fault("the first table of %s was read, and the file %s; choose another as {file: NAME, block: 2}", s.File, s.Blocks)})
		}
		if s.owner.broken {
			continue
		}
		if d.converts {
			money = currencies{}
		}
		var unused []string
		lacking := s.lacking()
		for _, c := range s.columns {
			known := settled[s.spot(c)] || d.settled[s.spot(c)]
			err := money.check(s, c)
			switch {
			case err != nil:
			case c.mapped != nil && !c.read:
				err = c.mapped.fault("unknown key%s", suggestion(c.header, s.asked))
			case !known && c.filled && !s.isCurrency(c):
				if err = s.mistaken(c, lacking); err == nil {
					unused, settled[s.spot(c)] = append(unused, c.header), true
				}
			}
			if err != nil {
				faults = append(faults, located{s.owner, err})
			}
		}
		if len(unused) > 0 && s.header > 0 && !s.picked {
			form := map[bool]string{true: "the column %s is not used", false: "the columns %s are not used"}[len(unused) == 1]
			warnings = append(warnings, s.tableFault(form, table.QuoteAll(unused)).Error())
		}
	}
	return faults, warnings
}

// lacking returns the keys that were asked for and that no column has.
func (s *sheet) lacking() []string {
	return slices.DeleteFunc(slices.Clone(s.asked), func(key string) bool {
		return slices.ContainsFunc(s.columns, func(c *column) bool { return c.matches(table.Fold(key)) })
	})
}

// mistaken returns a fault if a column that was not read looks like, or mentions, a key that the table lacks.
func (s *sheet) mistaken(c *column, lacking []string) error {
	if key, typo := table.Nearest(c.name, lacking); typo {
		return s.headerFault(c, "unknown column %s; did you mean %q? If so, name the table as {file: NAME, columns: {%[2]s: %[1]s}}; if not, add ignore: [%[1]s]", units.Quote(c.header), key)
	}
	if i := slices.IndexFunc(lacking, c.mentions); i >= 0 {
		return s.headerFault(c, "unknown column %s; if it holds %q, name the table as {file: NAME, columns: {%[2]s: %[1]s}}; if not, add ignore: [%[1]s]", units.Quote(c.header), lacking[i])
	}
	return nil
}

var currencyHeader = regexp.MustCompile(`(^| )(currency|ccy|crncy|curr|cur|währung|devise)( code| iso)?$`)

// isCurrency reports whether a column is headed as one of currencies, or holds nothing but their codes.
func (s *sheet) isCurrency(c *column) bool {
	return currencyHeader.MatchString(Words(c.header)) || c.filled && !slices.ContainsFunc(s.body, func(r table.Row) bool {
		text := r.Cells[c.index].Text
		return !table.IsMissing(text) && table.Currency(text) != text
	})
}

// currencies holds the first currency that the tables of a case name. Nothing converts one to another.
type currencies struct {
	code  string
	place fault.Place
}

// check returns a fault if a column of currencies, or the header of a column of amounts, names a second currency.
func (m *currencies) check(s *sheet, c *column) error {
	differs := func(code string, line int) bool {
		if m.code == "" {
			m.code, m.place = code, s.Place(line, c.index)
		}
		return code != m.code
	}
	const mixed = "is in %s, but %s is in %s, and amounts are not converted; "
	if c.currency != "" && slices.Contains(s.amounts, c) && differs(c.currency, s.header) {
		return s.headerFault(c, "this column "+mixed+"give all amounts in one currency", c.currency, m.place, m.code)
	}
	if c.read || s.owner.doc.settled[s.spot(c)] || !s.isCurrency(c) {
		return nil
	}
	for _, row := range s.body {
		text := row.Cells[c.index].Text
		code := table.Currency(text)
		if code == "" {
			code = strings.ToUpper(text)
		}
		if !table.IsMissing(text) && !s.dropped[row.Line] && differs(code, row.Line) {
			return &fault.Error{Place: s.Place(row.Line, c.index), Key: s.owner.key(), Message: fmt.Sprintf("this row "+mixed+
				"keep one currency with {file: NAME, where: {%s: %[3]s}}, or, if all is converted or hedged, add ignore: [%[4]s]", code, m.place, m.code, units.Quote(c.header))}
		}
	}
	return nil
}
