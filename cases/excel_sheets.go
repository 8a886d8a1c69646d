package cases

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/internal/input/units"
)

const (
	inputFont   = "Calibri"
	inputAccent = "1F3A5F"
	inputMuted  = "666666"
	// Widths of a column, in characters.
	narrowestInput, inputMargin = 11, 3
)

// inputBook writes the workbook of an example. It keeps every error, so that its code runs straight.
type inputBook struct {
	*excelize.File
	err error
}

func (b *inputBook) do(err error) { b.err = errors.Join(b.err, err) }

func (b *inputBook) style(s excelize.Style) int {
	id, err := b.NewStyle(&s)
	b.do(err)
	return id
}

func writeInputSheets(sheets []inputSheet) ([]byte, error) {
	b := inputBook{File: excelize.NewFile()}
	for i, sheet := range sheets {
		if i == 0 {
			b.do(b.SetSheetName(b.GetSheetName(0), sheet.name))
		}
		_, err := b.NewSheet(sheet.name)
		b.do(err)
		b.fill(sheet)
	}
	data, err := b.WriteToBuffer()
	if b.do(err); b.err != nil {
		return nil, b.err
	}
	return data.Bytes(), nil
}

func (b *inputBook) fill(s inputSheet) {
	headerRow := 1
	if s.note != "" {
		headerRow = 4
	}
	for j := range s.header {
		b.fillColumn(s, j, headerRow)
	}
	if s.note != "" {
		left := &excelize.Alignment{Horizontal: "left"}
		b.put(s.name, "A1", s.name, b.style(excelize.Style{Alignment: left, Font: &excelize.Font{Family: inputFont, Bold: true, Size: 14, Color: inputAccent}}))
		b.put(s.name, "A2", s.note, b.style(excelize.Style{Alignment: left, Font: &excelize.Font{Family: inputFont, Size: 10, Color: inputMuted}}))
	}
	b.do(b.SetPanes(s.name, &excelize.Panes{Freeze: true, YSplit: headerRow, TopLeftCell: fmt.Sprint("A", headerRow+1), ActivePane: "bottomLeft"}))
	b.do(b.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.do(b.SetPageLayout(s.name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}))
}

// fillColumn formats the whole column like its values, so that rows typed below them are alike:
// in a column of percentages, a spreadsheet takes 5 as 5%.
func (b *inputBook) fillColumn(s inputSheet, j, headerRow int) {
	letter, err := excelize.ColumnNumberToName(j + 1)
	b.do(err)
	var texts []string
	width := len(s.header[j])
	for _, row := range s.rows {
		if texts = append(texts, ""); j < len(row) {
			texts[len(texts)-1], width = row[j], max(width, len(row[j]))
		}
	}
	format, side := columnFormat(s.header[j], texts)
	align := &excelize.Alignment{Horizontal: side, Indent: 1}
	body := b.style(excelize.Style{CustomNumFmt: &format, Alignment: align})
	b.do(b.SetColStyle(s.name, letter, body))
	b.do(b.SetColWidth(s.name, letter, letter, float64(max(width, narrowestInput)+inputMargin)))
	b.put(s.name, fmt.Sprint(letter, headerRow), s.header[j], b.style(excelize.Style{
		Alignment: align, Font: &excelize.Font{Family: inputFont, Bold: true, Size: 11, Color: "FFFFFF"},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{inputAccent}},
	}))
	for i, text := range texts {
		if text != "" {
			b.put(s.name, fmt.Sprint(letter, headerRow+1+i), storedValue(text), body)
		}
	}
}

func (b *inputBook) put(sheet, cell string, value any, style int) {
	b.do(b.SetCellValue(sheet, cell, value))
	b.do(b.SetCellStyle(sheet, cell, cell, style))
}

// storedValue returns a text as the number or date that a spreadsheet would store for it.
func storedValue(text string) any {
	if x, err := units.ParseRate(text); err == nil {
		return x
	}
	if date, err := time.Parse(time.DateOnly, text); err == nil {
		return date
	}
	return text
}

// columnFormat returns the number format that shows every digit of a column, and its alignment.
func columnFormat(header string, texts []string) (format, side string) {
	const mostDecimals = 6
	numbers, decimals, percent := header == "price" || header == "units", 0, false
	for _, text := range texts {
		switch storedValue(text).(type) {
		case time.Time:
			return "yyyy-mm-dd", "right"
		case float64:
			digits := strings.TrimRight(text, "%bp")
			_, fraction, _ := strings.Cut(digits, ".")
			numbers, decimals, percent = true, max(decimals, len(fraction)), percent || digits != text
		}
	}
	zeros := strings.Repeat("0", min(max(decimals, 2), mostDecimals))
	switch {
	case percent:
		return "0." + zeros + "%", "right"
	case decimals > 1:
		return "0." + zeros, "right"
	case numbers:
		return "General", "right"
	}
	return "General", "left"
}
