package table

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/system/memory"
)

const (
	partSize = 1 << 19 // bytes of text that one goroutine reads at a time
	// memoryShare is the part of memory that a stream's text may take, leaving the rest for its values.
	memoryShare = 0.6
)

// Stream is a table too large to hold as cells. Its Rows are only the first
// few, among which is the header; Parts gives the rest.
type Stream struct {
	*Table
	text Scanner
}

// Part is a run of whole records. Different parts can be read in parallel.
type Part struct {
	Scanner
	// Most is an upper bound on the number of records, as some lines may be blank.
	Most int
}

// OpenStream opens a text file, which may be gzipped, or a sheet of a workbook.
func OpenStream(ctx context.Context, path string, options Options) (*Stream, error) {
	limit := int64(min(memory.Limit()*memoryShare, 1<<50))
	s, err := open(ctx, path, options, limit)
	if err == nil && s.book != nil {
		err = s.sheetAsText(ctx, limit)
	}
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	head := s.text
	for len(s.Rows) < maxTitleRows && head.Scan() {
		if err := s.add(head.Row()); err != nil {
			return nil, err
		}
	}
	if err := head.Err(s.Table); err != nil {
		return nil, err
	}
	if len(s.Rows) == 0 {
		return nil, s.inFile(errors.New("has no rows to read"))
	}
	s.pad()
	return &Stream{s.Table, s.text}, nil
}

// sheetAsText rewrites the sheet as CSV with a line for each row, so that both
// are read alike. Numbers typed as text with decimal commas take a second pass,
// which gives the stored numbers commas too.
func (s *source) sheetAsText(ctx context.Context, limit int64) error {
	marks := map[units.Mark]bool{}
	var ambiguous error
	s.Notation.Decimal = units.Point
	err := s.rewriteSheet(ctx, limit, func(line, column int, text string) {
		if !strings.Contains(text, ",") {
			return
		}
		if marks[units.MarkOf(text)] = true; ambiguous == nil && isAmbiguous(text) {
			ambiguous = s.Place(line, column).Errorf("the text %s is ambiguous: %v; enter it as a number", units.Quote(text), units.ErrDecimalMark)
		}
	})
	switch mark := unanimous(marks, units.Point, units.Comma); {
	case err == nil && mark == units.Comma:
		s.Notation.Decimal = mark
		return s.rewriteSheet(ctx, limit, func(int, int, string) {})
	case err == nil && mark == units.AnyMark:
		return ambiguous
	}
	return err
}

func (s *source) rewriteSheet(ctx context.Context, limit int64, visitText func(line, column int, text string)) error {
	text, line := &csvLine{}, 1
	_, err := s.book.scan(s.Sheet, func(row Row) error {
		for ; line < row.Line; line++ {
			text.end()
		}
		for i, cell := range row.Cells {
			switch {
			case !cell.Stored:
				visitText(line, i, cell.Text)
				text.Text(cell.Text)
			case s.Notation.Decimal == units.Comma:
				text.plain(`"` + strings.Replace(cell.Text, ".", ",", 1) + `"`)
			default:
				text.plain(cell.Text)
			}
		}
		if int64(cap(text.buffer)) > limit {
			return errors.New("is too large for the memory; keep only the rows and columns needed")
		}
		return ctx.Err()
	})
	s.text, s.separator = Scanner{rest: text.buffer, nextLine: 1, separator: ','}, ','
	return s.inFile(err)
}

// scanTo returns a scanner that has just read the record at a line.
func (s *Stream) scanTo(line int) Scanner {
	scanner := s.text
	for more := true; more && scanner.Line < line; {
		more = scanner.Scan()
	}
	return scanner
}

// InferDecimal sets the decimal mark from the first records below a line that
// show it in the given columns. A later number with the other mark is then refused.
func (s *Stream) InferDecimal(line int, columns []int) {
	if s.Notation.Decimal != units.AnyMark {
		return
	}
	marks := map[units.Mark]bool{}
	scanner := s.scanTo(line)
	for rows := 0; (rows < maxTitleRows || !marks[units.Point] && !marks[units.Comma]) && scanner.Scan(); rows++ {
		for _, i := range columns {
			if i < len(scanner.Fields) && bytes.ContainsAny(scanner.Fields[i], ".,") {
				marks[s.markOf(Text(scanner.Fields[i]))] = true
			}
		}
	}
	if s.separator == ',' && !marks[units.Comma] {
		marks[units.Point] = true
	}
	s.Notation.Decimal = unanimous(marks, units.Point, units.Comma)
}

// Parts cuts the records below a line into parts.
func (s *Stream) Parts(line int) []Part {
	var parts []Part
	for scanner := s.scanTo(line); len(scanner.rest) > 0; {
		parts = append(parts, scanner.cutPart())
	}
	return parts
}

// cutPart takes about partSize bytes off the text, ending where a record does.
func (s *Scanner) cutPart() Part {
	part := Part{Scanner: Scanner{rest: s.rest, nextLine: s.nextLine, separator: s.separator}}
	size := len(s.rest)
	if i := bytes.IndexByte(s.rest[min(partSize, size):], '\n'); i >= 0 {
		size = partSize + i + 1
	}
	if bytes.IndexByte(s.rest[:size], '"') < 0 {
		part.rest, s.rest = s.rest[:size], s.rest[size:]
		part.Most = bytes.Count(part.rest, []byte{'\n'}) + 1
		s.nextLine += part.Most - 1
		if part.rest[size-1] == '\n' {
			part.Most--
		}
		return part
	}
	// A line break may lie within quotes, so the records must be followed one by one.
	for len(part.rest)-len(s.rest) < size && s.Scan() {
		part.Most++
	}
	if s.problem != "" {
		s.rest = nil // Scanning the part will find the problem again, and report it.
	}
	part.rest = part.rest[:len(part.rest)-len(s.rest)]
	return part
}

// Size returns the bytes of text that the stream holds.
func (s *Stream) Size() int { return len(s.text.rest) }

// RowAt returns the record that starts at a line.
func (s *Stream) RowAt(line int) Row {
	scanner := s.scanTo(line)
	return scanner.Row()
}
