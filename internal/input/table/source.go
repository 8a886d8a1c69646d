package table

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/memory"
)

const (
	sizeLimit = 128_000_000 // bytes, after decompression, of a table that is held as cells
	cellLimit = 10_000_000  // cells of such a table
	cellBytes = 64          // memory for a cell, with its text and its share of the row
)

// source is an opened file, either text or a workbook, and the table being read from it.
type source struct {
	*Table
	options Options
	book    *workbook
	text    Scanner // at the first line
	width   int
	checked int // the cells for which there is known to be room
}

// open reads a file of at most limit bytes after decompression. The content
// decides whether it is a workbook, not the name.
func open(ctx context.Context, path string, options Options, limit int64) (*source, error) {
	data, err := readFile(ctx, path, limit)
	if err != nil {
		return nil, err
	}
	s := &source{Table: &Table{File: path, Notation: options.Notation}, options: options}
	switch {
	case isArchive(data):
		err = s.openWorkbook(data, limit)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("is an old .xls workbook, or has a password; save it as .xlsx without one")
	case options.Sheet != "":
		err = errors.New("is not a workbook, so it has no sheets; remove the key sheet")
	default:
		err = s.openText(data)
	}
	return s, s.inFile(err)
}

func isArchive(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// inFile adds the name of the file to an error, unless the error is nil or already has a place.
func (s *source) inFile(err error) error {
	if err == nil || fault.Is(err) {
		return err
	}
	return fault.Place{File: s.File}.Errorf("%v", err)
}

func (s *source) openWorkbook(data []byte, limit int64) (err error) {
	if s.book, err = openWorkbook(data, limit); err == nil {
		s.Sheet, err = s.book.choose(s.options)
	}
	if s.Sheet == eiopaSheet && s.options.Sheet == "" && len(s.book.sheets) > 1 {
		s.warn(fault.Place{File: s.File}, "the sheet %s is read, which has no volatility adjustment; choose another with the key sheet", eiopaSheet)
	}
	return err
}

func (s *source) openText(data []byte) error {
	text, assumed, err := Decode(data, s.options.Encoding)
	if assumed {
		s.warn(fault.Place{File: s.File}, "is not UTF-8 and is read as Windows-1252; if its names look wrong, save it as UTF-8")
	}
	s.text = newScanner(text)
	s.separator = s.text.separator
	return err
}

func (s *source) readAll() error {
	read := s.readText
	if s.book != nil {
		read = s.readSheet
	}
	if err := read(); err != nil {
		return s.inFile(err)
	}
	if len(s.Rows) == 0 {
		return s.inFile(errors.New("has no rows to read"))
	}
	s.pad()
	s.Rows = dropParameters(s.Rows)
	if err := s.chooseBlock(); err != nil {
		return s.inFile(err)
	}
	s.inferNotation(s.Rows[TitleRows(s.Rows):])
	for _, f := range s.options.Filters {
		if err := s.filter(f); err != nil {
			return s.inFile(err)
		}
	}
	return nil
}

func (s *source) readText() error {
	scanner := s.text
	for scanner.Scan() {
		if err := s.add(scanner.Row()); err != nil {
			return err
		}
	}
	return scanner.Err(s.Table)
}

func (s *source) readSheet() error {
	layout, err := s.book.scan(s.Sheet, s.add)
	if err != nil {
		return err
	}
	s.pad()
	layout.fillMerged(s.Rows)
	if line := layout.firstHidden; line > 0 {
		s.warn(s.RowPlace(line), "hidden rows, such as this one, are read like the others")
	}
	return nil
}

// add appends a row, unless it is empty or outside the rows asked for.
func (s *source) add(row Row) error {
	for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1].Text == "" {
		row.Cells = row.Cells[:len(row.Cells)-1]
	}
	skipped := slices.ContainsFunc(s.options.Skip, func(l Lines) bool { return l.has(row.Line) })
	if len(row.Cells) == 0 || skipped || !(Lines{s.options.FirstRow, s.options.LastRow}).has(row.Line) {
		return nil
	}
	s.Rows, s.width = append(s.Rows, row), max(s.width, len(row.Cells))
	return s.requireRoom(s.width * len(s.Rows))
}

// requireRoom refuses a table that has grown beyond the limit, or beyond the memory.
func (s *source) requireRoom(cells int) error {
	const remedy = "keep only the rows and columns needed"
	if limit := cmp.Or(s.options.CellLimit, cellLimit); cells > limit {
		return fault.Place{File: s.File}.Errorf("has more than %d million cells, the limit for this table; %s", limit/1_000_000, remedy)
	}
	if cells <= s.checked {
		return nil
	}
	s.checked = cells + cells/8
	if err := memory.Require(float64(s.checked)*float64(cellBytes+s.options.CellBytes+s.options.RowBytes/s.width), "", "the rows read so far", remedy); err != nil {
		return fault.Place{File: s.File}.Errorf("is too large: %v", err)
	}
	return nil
}

// pad adds empty cells until all rows have the same width.
func (s *source) pad() {
	for i, row := range s.Rows {
		s.Rows[i].Cells = append(row.Cells, make([]Cell, s.width-len(row.Cells))...)
	}
}
