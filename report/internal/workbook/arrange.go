package workbook

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/report/internal/document"
)

const (
	// A table longer than this has a sheet to itself, since only there can its
	// header stay frozen on the screen and repeat on each printed page.
	longTable = 45
	// tasterRows of such a table are left where it was listed.
	tasterRows = 10
)

// A sheet is one tab of the workbook.
type sheet struct {
	name, title string
	blocks      []document.Block
	plots       []*plot // one for each Chart among the blocks
	summary     bool
	hidden      bool
	skip        int // rows of its table that earlier sheets hold

	layout
}

// arrange decides what sheets there are and what stands on each, so that every
// table that is charted or excerpted stands somewhere in full.
func (b *book) arrange() error {
	r := b.report
	listed := []*sheet{{name: "Summary", title: r.Title, blocks: slices.Clone(r.Summary), summary: true}}
	for _, s := range r.Sheets {
		listed = append(listed, &sheet{name: s.Name, title: cmp.Or(s.Title, s.Name), blocks: slices.Clone(s.Blocks)})
	}
	shareTables(listed)
	placed := map[*document.Table]bool{}
	for _, s := range listed {
		if err := s.designPlots(b.rowsPerSheet); err != nil {
			return err
		}
		for _, t := range s.wholeTables() {
			placed[t] = placed[t] || len(t.Rows) <= longTable || s.loneTable() == t
		}
	}
	for _, s := range listed {
		s.cutLongTables()
		b.addSheet(s)
	}
	for _, s := range slices.Concat(sheetsForExcerpts(listed, placed), sheetsForPlots(listed, placed)) {
		b.addSheet(s)
	}
	return nil
}

// shareTables points each excerpt at an equal table that a sheet holds in full, so that it gets no sheet of its own.
func shareTables(listed []*sheet) {
	var whole []*document.Table
	for _, s := range listed {
		whole = append(whole, s.wholeTables()...)
	}
	for _, s := range listed {
		for i, block := range s.blocks {
			if e, ok := block.(document.Excerpt); ok && !isWhole(e) && !slices.Contains(whole, e.Table) {
				if k := slices.IndexFunc(whole, e.Table.Equal); k >= 0 {
					s.blocks[i] = whole[k].Top(e.Rows)
				}
			}
		}
	}
}

// designPlots designs a plot for each chart, and drops charts with nothing to show.
func (s *sheet) designPlots(mostRows int) error {
	var kept []document.Block
	for _, block := range s.blocks {
		if chart, ok := block.(document.Chart); ok {
			if err := checkChart(chart, mostRows); err != nil {
				return fmt.Errorf("chart %q: %w", chart.Title, err)
			}
			p := design(chart)
			if p == nil {
				continue
			}
			s.plots = append(s.plots, p)
		}
		kept = append(kept, block)
	}
	s.blocks = kept
	return nil
}

// excerptOf returns the rows of a table that a block asks for.
func excerptOf(block document.Block) (document.Excerpt, bool) {
	if t, ok := block.(*document.Table); ok {
		return t.Top(len(t.Rows)), true
	}
	e, ok := block.(document.Excerpt)
	return e, ok
}

func isWhole(e document.Excerpt) bool { return e.Shown() == len(e.Table.Rows) }

func (s *sheet) wholeTables() []*document.Table {
	var tables []*document.Table
	for _, block := range s.blocks {
		if e, ok := excerptOf(block); ok && isWhole(e) {
			tables = append(tables, e.Table)
		}
	}
	return tables
}

// loneTable returns the table of a sheet that holds nothing else but text.
func (s *sheet) loneTable() *document.Table {
	others := 0
	for _, block := range s.blocks {
		if _, ok := block.(document.Text); !ok {
			others++
		}
	}
	if tables := s.wholeTables(); !s.summary && others == 1 && len(tables) == 1 {
		return tables[0]
	}
	return nil
}

// cutLongTables replaces each long table that shares the sheet by its first rows.
func (s *sheet) cutLongTables() {
	if s.loneTable() != nil {
		return
	}
	for i, block := range s.blocks {
		if e, ok := excerptOf(block); ok && e.Shown() > longTable {
			s.blocks[i] = e.Table.Top(tasterRows)
		}
	}
}

// sheetsForExcerpts returns a sheet for each table that stands nowhere in full.
func sheetsForExcerpts(listed []*sheet, placed map[*document.Table]bool) []*sheet {
	var sheets []*sheet
	for _, s := range listed {
		for _, block := range s.blocks {
			if e, ok := excerptOf(block); ok && !placed[e.Table] {
				placed[e.Table] = true
				sheets = append(sheets, sheetFor(e.Table, cmp.Or(e.Table.Title, s.title)))
			}
		}
	}
	return sheets
}

func sheetFor(t *document.Table, title string) *sheet {
	return &sheet{name: title, title: title, blocks: []document.Block{t}}
}

// sheetsForPlots returns sheets for the charted tables that stand nowhere, and
// a hidden one for the points that were worked out only for drawing.
func sheetsForPlots(listed []*sheet, placed map[*document.Table]bool) []*sheet {
	data := &sheet{name: "Chart data", title: "The figures behind the charts"}
	points := &sheet{name: "Chart points", title: "Points worked out for drawing the charts", hidden: true}
	sheets := []*sheet{data}
	for _, s := range listed {
		for _, p := range s.plots {
			for _, t := range p.workings {
				points.blocks = append(points.blocks, t)
			}
			switch {
			case placed[p.source]:
			case len(p.source.Rows) > longTable:
				sheets = append(sheets, sheetFor(p.source, cmp.Or(p.source.Title, p.Title)))
			default:
				data.blocks = append(data.blocks, p.source)
			}
			placed[p.source] = true
		}
	}
	return slices.DeleteFunc(append(sheets, points), func(s *sheet) bool { return len(s.blocks) == 0 })
}

// addSheet names a sheet and appends it, with as many more as its table needs.
func (b *book) addSheet(s *sheet) {
	wanted := s.name
	s.name = b.freeName(wanted)
	b.sheets = append(b.sheets, s)
	t := s.loneTable()
	if t == nil {
		return
	}
	for skip := b.rowsPerSheet; skip < len(t.Rows); skip += b.rowsPerSheet {
		next := sheetFor(t, s.title+" (continued)")
		next.name, next.skip = b.freeName(wanted), skip
		b.sheets = append(b.sheets, next)
	}
}

// freeName returns the nearest name that Excel allows and no sheet has yet.
func (b *book) freeName(wanted string) string {
	legal := strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]`, r) {
			return ' '
		}
		return r
	}, document.Printable(wanted))
	legal = cmp.Or(strings.Trim(strings.Join(strings.Fields(legal), " "), "' "), "Sheet")
	for n, suffix := 2, ""; ; n, suffix = n+1, fmt.Sprintf(" (%d)", n) {
		name := strings.TrimRight(shorten(legal, excelize.MaxSheetNameLength-len(suffix)), "' ") + suffix
		taken := slices.ContainsFunc(b.sheets, func(s *sheet) bool { return strings.EqualFold(s.name, name) })
		if reserved := strings.EqualFold(name, "History"); !taken && !reserved {
			return name
		}
	}
}

// shorten cuts text to a length as Excel counts it, between words if it can.
func shorten(text string, length int) string {
	for i, r := range text {
		if length -= utf16.RuneLen(r); length < 0 {
			if space := strings.LastIndexByte(text[:i+1], ' '); space > i/2 {
				return text[:space]
			}
			return text[:i]
		}
	}
	return text
}
