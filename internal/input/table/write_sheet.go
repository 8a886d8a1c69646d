package table

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// The sheet is written here, and only the rest of the workbook by excelize,
// which would cut each number to 15 digits.
const (
	sheetStart = xml.Header + `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">` +
		`<dimension ref="A1:%s"/><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
		`<cols>%s</cols><sheetData>`
	sheetEnd = `</sheetData></worksheet>`

	minColumnWidth = 12 // characters
)

func (o Output) writeWorkbook(ctx context.Context, w io.Writer) error {
	frame, err := o.frame()
	if err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	for _, part := range frame.parts.File {
		if part.Name == frame.sheetPart {
			err = o.writeSheet(ctx, archive, frame)
		} else {
			err = archive.Copy(part)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// frame is the rest of the workbook, into which the sheet is written.
type frame struct {
	parts     *zip.Reader
	sheetPart string
	bold      int // the style of the header
}

func (o Output) frame() (f frame, err error) {
	book := excelize.NewFile()
	if o.Book == nil {
		err = book.SetSheetName(book.GetSheetName(0), o.Sheet)
	} else {
		book, err = excelize.OpenReader(bytes.NewReader(o.Book))
	}
	if err != nil {
		return f, err
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	if f.bold, err = book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{Horizontal: "right"}}); err != nil {
		return f, err
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		return f, err
	}
	if f.parts, err = zip.NewReader(bytes.NewReader(data.Bytes()), int64(data.Len())); err != nil {
		return f, err
	}
	for id, name := range book.GetSheetMap() {
		if name == o.Sheet {
			f.sheetPart = fmt.Sprintf("xl/worksheets/sheet%d.xml", id)
		}
	}
	if !slices.ContainsFunc(f.parts.File, func(part *zip.File) bool { return part.Name == f.sheetPart }) {
		return f, fmt.Errorf("the workbook has no sheet %q to replace", o.Sheet)
	}
	return f, nil
}

func (o Output) writeSheet(ctx context.Context, archive *zip.Writer, f frame) error {
	w, err := archive.Create(f.sheetPart)
	if err != nil {
		return err
	}
	var widths strings.Builder
	letters := make([]string, len(o.Header))
	for i, name := range o.Header {
		letters[i], _ = excelize.ColumnNumberToName(i + 1) // Write has checked the width.
		fmt.Fprintf(&widths, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, min(max(minColumnWidth, len(name)+2), excelize.MaxColumnWidth))
	}
	if _, err := fmt.Fprintf(w, sheetStart, letters[len(letters)-1]+strconv.Itoa(o.Rows+1), &widths); err != nil {
		return err
	}
	if err := o.writeRows(ctx, w, func() encoder { return &sheetLine{letters: letters, bold: f.bold} }); err != nil {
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
	if math.IsNaN(x) || math.IsInf(x, 0) { // as a number, it would keep Excel from opening the file
		l.Text(string(appendNumber(nil, x)))
		return
	}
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
	text = looksEscaped.ReplaceAllString(text, escapedUnderscore+"$1")
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // A Builder cannot fail.
	l.add(`<c r="`, l.letters[l.column-1], l.line, `" s="`, strconv.Itoa(style), `" t="inlineStr"><is><t>`, escaped.String(), `</t></is></c>`)
}

func (l *sheetLine) end() { l.add(`</row>`) }
