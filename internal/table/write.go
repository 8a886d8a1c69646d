package table

import (
	"context"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/internal/atomicfile"
	"github.com/recourse-alm/recourse/internal/fault"
	"github.com/recourse-alm/recourse/internal/parallel"
)

const (
	blockCells     = 1 << 15 // cells that one goroutine formats at a time
	blocksPerRound = 16      // blocks formatted together before they are written
	narrowestWidth = 12      // characters of a sheet's column
)

// Output is a table to be written.
type Output struct {
	Sheet  string // its name in a workbook
	Header []string
	Rows   int
	// Fill adds the cells of a row to line. It is called from several goroutines.
	Fill func(row int, line Line)
}

// Line takes the cells of a row from left to right.
type Line interface {
	// Text adds a cell that stays text, whatever it starts with. "" is an empty cell.
	Text(text string)
	// Number adds a cell that reads back as exactly x.
	Number(x float64)
}

// Write writes a .csv, .csv.gz or .xlsx file, whole or not at all.
func (o Output) Write(ctx context.Context, path string) error {
	switch name, file := strings.ToLower(path), (fault.Place{File: path}); {
	case strings.HasSuffix(name, ".csv"), strings.HasSuffix(name, ".csv.gz"):
		return atomicfile.Write(ctx, path, func(w io.Writer) error { return o.writeCSV(ctx, w) })
	case !strings.HasSuffix(name, ".xlsx"):
		return file.Errorf("the ending does not say what to write; use .csv, .csv.gz or .xlsx")
	case o.Rows >= excelize.TotalRows || len(o.Header) > excelize.MaxColumns:
		return file.Errorf("%d rows by %d columns do not fit a sheet, which has %d by %d; write a .csv file",
			o.Rows+1, len(o.Header), excelize.TotalRows, excelize.MaxColumns)
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return o.writeWorkbook(ctx, w) })
}

func (o Output) writeCSV(ctx context.Context, w io.Writer) error {
	var blocks [blocksPerRound]csvLine
	for _, name := range o.Header {
		blocks[0].Text(name)
	}
	blocks[0].end()
	size := 1 + blockCells/max(1, len(o.Header))
	for first := 0; first == 0 || first < o.Rows; first += size * blocksPerRound {
		err := parallel.Chunks(ctx, 0, min(o.Rows-first, size*blocksPerRound), size, func(_, from, to int) error {
			line := blocks[from/size] // a copy, as neighbours in the array would share a cache line
			for row := first + from; row < first+to; row++ {
				o.Fill(row, &line)
				line.end()
			}
			blocks[from/size] = line
			return nil
		})
		for i := 0; i < len(blocks) && err == nil; i++ {
			_, err = w.Write(blocks[i].buffer)
			blocks[i].buffer = blocks[i].buffer[:0]
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// csvLine appends cells, and lines, to a buffer.
type csvLine struct {
	buffer  []byte
	started bool
}

func (l *csvLine) Text(text string) {
	if looksLikeFormula(strings.TrimSpace(text)) {
		text = "'" + strings.TrimSpace(text)
	}
	if strings.ContainsAny(text, "\",;|\t\r\n") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	l.plain(text)
}

func (l *csvLine) Number(x float64) {
	l.plain("")
	l.buffer = appendNumber(l.buffer, x)
}

func (l *csvLine) plain(text string) {
	if l.started {
		l.buffer = append(l.buffer, ',')
	}
	l.buffer, l.started = append(l.buffer, text...), true
}

func (l *csvLine) end() { l.buffer, l.started = append(l.buffer, '\n'), false }

// appendNumber appends the shortest text that reads back as exactly x.
func appendNumber(buffer []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1e15 && x == math.Trunc(x):
		return strconv.AppendInt(buffer, int64(x), 10)
	case size < 1e15 && size >= 1e-5:
		return strconv.AppendFloat(buffer, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(buffer, x, 'e', -1, 64)
}

// sheetLine holds the cells of a row as excelize takes them.
type sheetLine []any

func (l *sheetLine) Number(x float64) { *l = append(*l, x) }

func (l *sheetLine) Text(text string) {
	if text == "" {
		*l = append(*l, nil)
	} else {
		*l = append(*l, text)
	}
}

func (o Output) writeWorkbook(ctx context.Context, w io.Writer) error {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }() // only removes temporary files
	sheet, err := o.startSheet(book)
	var line sheetLine
	for row := 0; row < o.Rows && err == nil; row++ {
		line = line[:0]
		o.Fill(row, &line)
		if err = ctx.Err(); err == nil {
			err = sheet.SetRow("A"+strconv.Itoa(row+2), line)
		}
	}
	if err == nil {
		err = sheet.Flush()
	}
	if err != nil {
		return err
	}
	return book.Write(w)
}

// startSheet writes a bold, frozen header over columns that fit it.
func (o Output) startSheet(book *excelize.File) (*excelize.StreamWriter, error) {
	if err := book.SetSheetName(book.GetSheetName(0), o.Sheet); err != nil {
		return nil, err
	}
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{Horizontal: "right"}})
	if err != nil {
		return nil, err
	}
	sheet, err := book.NewStreamWriter(o.Sheet)
	if err != nil {
		return nil, err
	}
	header := make([]any, len(o.Header))
	for i, name := range o.Header {
		header[i] = excelize.Cell{StyleID: bold, Value: name}
		if err := sheet.SetColWidth(i+1, i+1, float64(min(max(narrowestWidth, len(name)+2), excelize.MaxColumnWidth))); err != nil {
			return nil, err
		}
	}
	if err := sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return nil, err
	}
	return sheet, sheet.SetRow("A1", header)
}
