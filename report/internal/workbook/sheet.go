package workbook

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strconv"

	"github.com/xuri/excelize/v2"
)

const (
	// A sheet with more rows than this is streamed. It holds one table and no
	// chart, which is as well: Excel does not show a chart on a streamed sheet.
	streamedRows   = 1000
	pixelsPerDigit = 7 // Excel's unit of column width
	pointsPerPixel = 0.75
)

// A rowWriter takes the cells of a sheet, row by row.
type rowWriter interface {
	SetColWidth(first, last int, width float64) error
	SetRow(start string, cells []any, opts ...excelize.RowOpts) error
	MergeCell(topLeft, bottomRight string) error
	Flush() error
}

// writeSheet writes the sheet that has the given number, from 1.
func (b *book) writeSheet(ctx context.Context, s *sheet, number int) error {
	if columns := len(s.edges) - 1; columns > excelize.MaxColumns {
		return fmt.Errorf("%d columns are more than the %d that Excel allows", columns, excelize.MaxColumns)
	}
	// Readers that stream a sheet believe what it says of its size.
	size := "A1:" + address(len(s.edges)-1, s.rows)
	if err := errors.Join(b.file.SetSheetDimension(s.name, size), b.setView(s), b.setPrinting(s)); err != nil {
		return err
	}
	if s.loneTable() != nil && s.rows > streamedRows {
		stream, err := b.file.NewStreamWriter(s.name)
		if err != nil {
			return err
		}
		return b.writeRows(ctx, s, stream)
	}
	b.amended[fmt.Sprintf("xl/worksheets/sheet%d.xml", number)] = func(sheet []byte) []byte { return escapeLiterals(numericFormulas(sheet)) }
	if err := b.writeRows(ctx, s, memoryWriter{b.file, s.name}); err != nil {
		return err
	}
	for _, f := range s.frames {
		if err := b.writeChart(s, f); err != nil {
			return err
		}
	}
	return nil
}

// eachRow yields the rows with their numbers, from 1.
func (l *layout) eachRow() iter.Seq2[int, row] {
	return func(yield func(int, row) bool) {
		number := 0
		for _, section := range l.sections {
			for i := range section.rows {
				if number++; !yield(number, section.row(i)) {
					return
				}
			}
		}
	}
}

// columnWidth returns the width of a column in Excel's unit.
func (l *layout) columnWidth(column int) float64 {
	return float64(l.edges[column]-l.edges[column-1]) / pixelsPerDigit
}

func address(column, row int) string { return columnName(column) + strconv.Itoa(row) }

func (b *book) writeRows(ctx context.Context, s *sheet, w rowWriter) error {
	// A stream lists the column that was set last first, and Excel wants them in rising order.
	for column := len(s.edges) - 1; column >= 1; column-- {
		if err := w.SetColWidth(column, column, s.columnWidth(column)); err != nil {
			return err
		}
	}
	for number, r := range s.eachRow() {
		if err := errors.Join(ctx.Err(), b.writeRow(s, w, number, r)); err != nil {
			return err
		}
	}
	return w.Flush()
}

func (b *book) writeRow(s *sheet, w rowWriter, number int, r row) error {
	values := make([]any, 0, len(s.edges))
	for _, c := range r.cells {
		id, err := b.styleID(c.style)
		if err != nil {
			return err
		}
		value := excelize.Cell{StyleID: id, Formula: c.formula}
		if c.isNumber {
			value.Value = c.number
		} else if c.text != "" {
			value.Value = c.text
		}
		first, last := s.column(c.left), s.column(c.right)-1
		values = append(values, value)
		for range last - first {
			values = append(values, excelize.Cell{StyleID: id})
		}
		if last > first {
			err = w.MergeCell(address(first, number), address(last, number))
		}
		if c.link != "" {
			err = errors.Join(err, b.file.SetCellHyperLink(s.name, address(first, number), c.link, "Location"))
		}
		if err != nil {
			return err
		}
	}
	return w.SetRow(address(1, number), values, excelize.RowOpts{Height: float64(r.height()) * pointsPerPixel})
}

// A memoryWriter is a rowWriter for a sheet that is not streamed.
type memoryWriter struct {
	file  *excelize.File
	sheet string
}

func (m memoryWriter) SetColWidth(first, last int, width float64) error {
	return m.file.SetColWidth(m.sheet, columnName(first), columnName(last), width)
}

func (m memoryWriter) SetRow(start string, cells []any, opts ...excelize.RowOpts) error {
	column, row, err := excelize.CellNameToCoordinates(start)
	if err != nil {
		return err
	}
	for j, value := range cells {
		c, at := value.(excelize.Cell), address(column+j, row)
		err = errors.Join(err, m.file.SetCellStyle(m.sheet, at, at, c.StyleID))
		if c.Value != nil {
			err = errors.Join(err, m.file.SetCellValue(m.sheet, at, c.Value))
		}
		if c.Formula != "" {
			err = errors.Join(err, m.file.SetCellFormula(m.sheet, at, c.Formula))
		}
	}
	return errors.Join(err, m.file.SetRowHeight(m.sheet, row, opts[0].Height))
}

func (m memoryWriter) MergeCell(topLeft, bottomRight string) error {
	return m.file.MergeCell(m.sheet, topLeft, bottomRight)
}

func (memoryWriter) Flush() error { return nil }
