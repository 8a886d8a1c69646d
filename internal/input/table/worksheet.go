package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// format is what a cell's number format says of its value.
type format byte

const (
	plainFormat       format = iota
	percentFormat            // 0.04 is shown as 4%
	percentSignFormat        // 4 is shown as 4%
	dateFormat
)

const (
	days1900To1904 = 1462
	lastDayNumber  = 2958465 // 31 December 9999
	// uncalculated stands for a formula that has no value, and is refused like a spreadsheet's own errors.
	uncalculated = "#NOT CALCULATED!"
)

// builtInFormat classifies the formats of ECMA-376, part 1, section 18.8.30.
func builtInFormat(id int) format {
	switch {
	case id == 9 || id == 10:
		return percentFormat
	case id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58:
		return dateFormat
	}
	return plainFormat
}

var formatLiteral = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func customFormat(code string) format {
	switch bare := strings.ToLower(formatLiteral.ReplaceAllString(code, "")); {
	case strings.Contains(bare, "%"):
		return percentFormat
	case strings.ContainsAny(bare, "dy") || strings.Contains(bare, "mmm"):
		return dateFormat
	case strings.Contains(code, `\%`) || strings.Contains(code, `%"`):
		return percentSignFormat
	}
	return plainFormat
}

// sheetLayout records the hidden rows and merged cells of a sheet.
type sheetLayout struct {
	firstHidden int
	merged      []string // ranges such as A2:A5
}

// sheetReader parses the XML of one sheet.
type sheetReader struct {
	sheetLayout
	book     *workbook
	name     string
	row      Row
	cell     storedCell
	text     *[]byte // where character data belongs, if anywhere
	phonetic bool    // within a phonetic guide, which is not part of the text
	ended    bool
}

type storedCell struct {
	column, style int
	kind          string
	value         []byte
	formula       bool
	hasValue      bool // it has a value, though perhaps an empty text
}

// scan gives each row of a sheet to yield.
func (b *workbook) scan(name string, yield func(Row) error) (sheetLayout, error) {
	r := sheetReader{book: b, name: name}
	sheet := b.sheets[slices.IndexFunc(b.sheets, func(s sheetEntry) bool { return s.Name == name })]
	var stopped error
	err := b.withPart(sheet.part, func(d *xml.Decoder) error {
		for {
			token, err := d.RawToken()
			if errors.Is(err, io.EOF) && r.ended {
				return nil
			}
			if err == nil {
				err = r.handle(token)
			}
			if end, ok := token.(xml.EndElement); ok && end.Name.Local == "row" {
				stopped = yield(r.row)
			}
			if err = cmp.Or(err, stopped); err != nil {
				return err
			}
		}
	})
	if err != nil && stopped == nil {
		err = damaged(err)
	}
	return r.sheetLayout, err
}

func (r *sheetReader) handle(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		return r.start(t)
	case xml.CharData:
		if r.text != nil {
			*r.text = append(*r.text, t...)
		}
	case xml.EndElement:
		r.text = nil
		switch t.Name.Local {
		case "c":
			return r.endCell()
		case "rPh":
			r.phonetic = false
		case "worksheet", "chartsheet":
			r.ended = true
		}
	}
	return nil
}

func (r *sheetReader) start(element xml.StartElement) (err error) {
	attribute := func(name string) string {
		for _, a := range element.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	switch element.Name.Local {
	case "row":
		line, _ := strconv.Atoi(attribute("r")) // A row without a number follows the previous one.
		r.row = Row{Line: max(line, r.row.Line+1)}
		r.cell.column = 0
		if hidden, _ := strconv.ParseBool(attribute("hidden")); hidden && r.firstHidden == 0 {
			r.firstHidden = r.row.Line
		}
	case "c":
		r.cell = storedCell{column: r.cell.column + 1, kind: attribute("t"), value: r.cell.value[:0]}
		if style := attribute("s"); style != "" {
			r.cell.style, err = strconv.Atoi(style)
		}
		if name := attribute("r"); name != "" && err == nil {
			r.cell.column, _, err = excelize.CellNameToCoordinates(name)
		}
	case "f":
		r.cell.formula = true
	case "rPh":
		r.phonetic = true
	case "v", "t":
		if !r.phonetic {
			r.text, r.cell.hasValue = &r.cell.value, true
		}
	case "mergeCell":
		r.merged = append(r.merged, attribute("ref"))
	}
	return err
}

func (r *sheetReader) endCell() error {
	if r.row.Line > excelize.TotalRows || r.cell.column > excelize.MaxColumns || r.cell.column <= len(r.row.Cells) {
		return errors.New("a cell is out of place")
	}
	cell, err := r.value()
	if cell.Text != "" {
		r.row.Cells = append(append(r.row.Cells, make([]Cell, r.cell.column-1-len(r.row.Cells))...), cell)
	}
	return err
}

func (r *sheetReader) value() (Cell, error) {
	c, text := r.cell, string(r.cell.value)
	// Programs that write formulas leave no value, or 0 and a request to calculate.
	if c.formula && (text == "" && (c.kind != "str" || !c.hasValue) || r.book.recalculate && (text == "" || text == "0")) {
		name, _ := excelize.CoordinatesToCellName(c.column, r.row.Line) // endCell has checked the range.
		text, c.kind = cmp.Or(r.book.calculate(r.name, name), uncalculated), ""
	}
	switch c.kind {
	case "s":
		i, err := strconv.Atoi(text)
		if text != "" && (err != nil || i < 0 || i >= len(r.book.strings)) {
			return Cell{}, errors.New("a cell's text is missing")
		} else if text != "" {
			return Cell{Text: r.book.strings[i]}, nil
		}
	case "b":
		return Cell{Text: strconv.FormatBool(text == "1" || text == "true")}, nil
	case "", "n":
		if x, err := strconv.ParseFloat(text, 64); err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
			return Cell{Text: r.book.cellText(x, c.style), Stored: true}, nil
		}
	}
	return Cell{Text: richText{Plain: text}.text()}, nil
}

// cellText writes a stored number in full, as a date or a percentage if its style makes it one.
func (b *workbook) cellText(x float64, style int) string {
	f := plainFormat
	if style >= 0 && style < len(b.formats) {
		f = b.formats[style]
	}
	switch {
	case f == percentFormat:
		return units.ExactPercent(x)
	case f == percentSignFormat:
		return string(appendNumber(nil, x)) + "%"
	case f == dateFormat && x >= 0 && x <= lastDayNumber:
		day := int(math.Floor(x))
		if b.from1904 {
			day += days1900To1904
		}
		return units.FormatDate(units.SpreadsheetDay(day))
	}
	return string(appendNumber(nil, x))
}

// fillMerged gives a value that is merged down a column to each row of data that it covers.
func (l sheetLayout) fillMerged(rows []Row) {
	for _, area := range l.merged {
		from, to, _ := strings.Cut(area, ":")
		column, top, err := excelize.CellNameToCoordinates(from)
		_, bottom, _ := excelize.CellNameToCoordinates(to) // A malformed range covers no rows.
		first, found := slices.BinarySearchFunc(rows, top, func(r Row, line int) int { return r.Line - line })
		if err != nil || !found || column > len(rows[first].Cells) {
			continue
		}
		for i := first + 1; i < len(rows) && rows[i].Line <= bottom && rows[i].Cells[column-1].Text == ""; i++ {
			rows[i].Cells[column-1] = rows[first].Cells[column-1]
		}
	}
}
