package table

import (
	"context"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/sys/cpu"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

const (
	blockCells     = 1 << 15 // cells that one goroutine formats at a time
	blocksPerRound = 16      // blocks formatted together before they are written
)

// Output is a table to be written.
type Output struct {
	Sheet  string // its name in a workbook
	Header []string
	Rows   int
	// Book, if set, is a workbook with a sheet named Sheet. A .xlsx file is then
	// a copy of it, with the table in place of that sheet.
	Book []byte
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
		return atomicfile.Write(ctx, path, func(w io.Writer) error {
			return o.writeRows(ctx, w, func() encoder { return &csvLine{} })
		})
	case !strings.HasSuffix(name, ".xlsx"):
		return file.Errorf("the file name's extension is not known; use .csv, .csv.gz or .xlsx")
	case o.Rows >= excelize.TotalRows || len(o.Header) > excelize.MaxColumns:
		return file.Errorf("%d rows by %d columns do not fit a sheet, which has %d by %d; write a .csv file",
			o.Rows+1, len(o.Header), excelize.TotalRows, excelize.MaxColumns)
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return o.writeWorkbook(ctx, w) })
}

// encoder is a Line that appends rows to a buffer in some format.
type encoder interface {
	Line
	begin(line int)
	end()
	take() []byte // empties the buffer
}

// writeRows formats the header and then blocks of rows in parallel, and writes them in order.
func (o Output) writeRows(ctx context.Context, w io.Writer, newEncoder func() encoder) error {
	var blocks [blocksPerRound]encoder
	for i := range blocks {
		blocks[i] = newEncoder()
	}
	blocks[0].begin(1)
	for _, name := range o.Header {
		blocks[0].Text(name)
	}
	blocks[0].end()
	size := 1 + blockCells/max(1, len(o.Header))
	for first := 0; first == 0 || first < o.Rows; first += size * blocksPerRound {
		err := parallel.Chunks(ctx, 0, min(o.Rows-first, size*blocksPerRound), size, func(_, from, to int) error {
			block := blocks[from/size]
			for row := first + from; row < first+to; row++ {
				block.begin(row + 2)
				o.Fill(row, block)
				block.end()
			}
			return nil
		})
		for i := 0; i < len(blocks) && err == nil; i++ {
			_, err = w.Write(blocks[i].take())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// output is the buffer of an encoder.
type output struct {
	buffer []byte
	_      cpu.CacheLinePad // Encoders that shared a cache line would slow each other.
}

func (o *output) take() []byte {
	written := o.buffer
	o.buffer = o.buffer[:0]
	return written
}

// csvLine appends cells, and lines, to a buffer.
type csvLine struct {
	output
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

func (l *csvLine) begin(int) {}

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
