package table

import (
	"archive/zip"
	"compress/flate"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// The sheet is written here, and only the rest of the workbook by excelize,
// which would cut each number to 15 digits.
const (
	sheetPart  = "xl/worksheets/sheet1.xml"
	sheetStart = xml.Header + `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">` +
		`<dimension ref="A1:%s"/><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
		`<cols>%s</cols><sheetData>`
	sheetEnd = `</sheetData></worksheet>`

	narrowestColumn = 12 // characters
)

func (o Output) writeWorkbook(ctx context.Context, w io.Writer) error {
	empty, bold, err := emptyWorkbook(o.Sheet)
	if err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	for _, part := range empty.File {
		if part.Name == sheetPart {
			err = o.writeSheet(ctx, archive, bold)
		} else {
			err = archive.Copy(part)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// emptyWorkbook returns a workbook of one sheet, and the style of its header.
func emptyWorkbook(sheet string) (parts *zip.Reader, bold int, err error) {
	book := excelize.NewFile()
	if err := book.SetSheetName(book.GetSheetName(0), sheet); err != nil {
		return nil, 0, err
	}
	if bold, err = book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{Horizontal: "right"}}); err != nil {
		return nil, 0, err
	}
	var data strings.Builder
	if err := book.Write(&data); err != nil {
		return nil, 0, err
	}
	parts, err = zip.NewReader(strings.NewReader(data.String()), int64(data.Len()))
	return parts, bold, err
}

func (o Output) writeSheet(ctx context.Context, archive *zip.Writer, bold int) error {
	w, err := archive.Create(sheetPart)
	if err != nil {
		return err
	}
	var widths strings.Builder
	letters := make([]string, len(o.Header))
	for i, name := range o.Header {
		letters[i], _ = excelize.ColumnNumberToName(i + 1) // Write has checked the width
		fmt.Fprintf(&widths, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, min(max(narrowestColumn, len(name)+2), excelize.MaxColumnWidth))
	}
	if _, err := fmt.Fprintf(w, sheetStart, letters[len(letters)-1]+strconv.Itoa(o.Rows+1), &widths); err != nil {
		return err
	}
	if err := o.writeRows(ctx, w, func() encoder { return &sheetLine{letters: letters, bold: bold} }); err != nil {
		return err
	}
	_, err = io.WriteString(w, sheetEnd)
	return err
}

// sheetLine appends the XML of cells, and rows, to a buffer.
type sheetLine struct {
	output
	letters []string
	bold    int
	line    string
	column  int
}

func (l *sheetLine) add(texts ...string) {
	for _, text := range texts {
		l.buffer = append(l.buffer, text...)
	}
}

func (l *sheetLine) begin(line int) {
	l.line, l.column = strconv.Itoa(line), 0
	l.add(`<row r="`, l.line, `">`)
}

func (l *sheetLine) Number(x float64) {
	l.add(`<c r="`, l.letters[l.column], l.line, `"><v>`)
	l.buffer = appendNumber(l.buffer, x)
	l.add(`</v></c>`)
	l.column++
}

func (l *sheetLine) Text(text string) {
	if l.column++; text == "" {
		return
	}
	style := 0
	if l.line == "1" {
		style = l.bold
	}
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder cannot fail
	l.add(`<c r="`, l.letters[l.column-1], l.line, `" s="`, strconv.Itoa(style), `" t="inlineStr"><is><t>`, escaped.String(), `</t></is></c>`)
}

func (l *sheetLine) end() { l.add(`</row>`) }
