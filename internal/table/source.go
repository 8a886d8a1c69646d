package table

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/recourse-alm/recourse/internal/fault"
)

const (
	smallFileLimit = 128 << 20  // bytes, after decompression, of a table that is held as cells
	cellLimit      = 10_000_000 // cells of such a table
)

// Source is an opened file, which is either text or a workbook.
type Source struct {
	path     string
	options  Options
	workbook []byte
	text     []byte // in UTF-8
	warnings []string
}

// Open reads a file of at most limit bytes after decompression. The content
// decides whether it is a workbook, not the name.
func Open(path string, options Options, limit int64) (*Source, error) {
	data, err := ReadFile(path, limit)
	if err != nil {
		return nil, err
	}
	s, file := &Source{path: path, options: options}, fault.Place{File: path}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		s.workbook = data
		return s, nil
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, file.Errorf("is an old .xls workbook, or has a password; save it as .xlsx without one")
	case options.Sheet != "":
		return nil, file.Errorf("is not a workbook, so it has no sheet %q; remove the setting sheet", options.Sheet)
	}
	var assumed bool
	if s.text, assumed, err = Decode(data, options.Encoding); err != nil {
		return nil, file.Errorf("%v", err)
	}
	if assumed {
		s.warnings = append(s.warnings, path+": is not UTF-8, and is read as Windows-1252; if its names look wrong, save it as UTF-8")
	}
	return s, nil
}

// Table reads every cell.
func (s *Source) Table() (*Table, error) {
	t := &Table{File: s.path, Notation: s.options.Notation, Warnings: s.warnings}
	read := s.readText
	if s.workbook != nil {
		read = s.readSheet
	}
	if err := read(t); err != nil {
		return nil, err
	}
	if len(t.Rows) == 0 {
		return nil, fault.Place{File: s.path}.Errorf("has no rows to read")
	}
	return t, nil
}

// add appends a row, unless it is empty or outside the rows asked for.
func (s *Source) add(t *Table, row Row) {
	for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1].Text == "" {
		row.Cells = row.Cells[:len(row.Cells)-1]
	}
	if len(row.Cells) > 0 && row.Line >= s.options.FirstRow && (s.options.LastRow == 0 || row.Line <= s.options.LastRow) {
		t.Rows = append(t.Rows, row)
	}
}

// finish pads the rows to one width and infers the notation.
func (t *Table) finish() error {
	width := 0
	for _, row := range t.Rows {
		width = max(width, len(row.Cells))
	}
	if width*len(t.Rows) > cellLimit {
		return t.tooManyCells()
	}
	for i, row := range t.Rows {
		t.Rows[i].Cells = append(row.Cells, make([]Cell, width-len(row.Cells))...)
	}
	t.inferNotation()
	return nil
}

func (t *Table) tooManyCells() error {
	return fault.Place{File: t.File}.Errorf("has more than %d million cells, the limit for a table; keep only the rows and columns needed", cellLimit/1_000_000)
}

// ReadFile returns the bytes of a file, decompressed if it is gzipped, unless
// they are more than limit.
func ReadFile(path string, limit int64) ([]byte, error) {
	data, err := readAtMost(path, limit)
	var pathErr *fs.PathError
	switch file := (fault.Place{File: path}); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, file.Errorf("there is no such file")
	case errors.Is(err, errTooLarge):
		return nil, file.Errorf("holds more than %d MB, which is the limit for this file", limit>>20)
	case errors.As(err, &pathErr):
		return nil, file.Errorf("cannot be read: %v", pathErr.Err)
	case err != nil:
		return nil, file.Errorf("is damaged or cut short: %v", err)
	}
	return data, nil
}

var errTooLarge = errors.New("too large")

func readAtMost(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	data, err := drain(file, info.Size(), limit)
	if err != nil || !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, err
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return drain(unzipped, 0, limit)
}

func drain(r io.Reader, expected, limit int64) ([]byte, error) {
	if expected > limit {
		return nil, errTooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	n, err := buffer.ReadFrom(io.LimitReader(r, limit+1))
	if n > limit {
		return nil, errTooLarge
	}
	return buffer.Bytes(), err
}

// Decode returns text as UTF-8 without a byte-order mark. Text that has no mark,
// no named encoding and is not UTF-8 is assumed to be Windows-1252.
func Decode(data []byte, name string) (text []byte, assumed bool, err error) {
	from := unicodeForm(data)
	switch {
	case from != nil:
	case name != "":
		if from, err = htmlindex.Get(name); err != nil {
			return nil, false, errors.New("the encoding " + name + " is not known; use a name such as windows-1250 or shift_jis")
		}
	case !utf8.Valid(data):
		from, assumed = charmap.Windows1252, true
	}
	data = bytes.TrimPrefix(data, byteOrderMark)
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, false, err
		}
	}
	if bytes.IndexByte(data[:min(len(data), sampleSize)], 0) >= 0 {
		return nil, false, errors.New("is not a text file")
	}
	for bytes.HasPrefix(data, byteOrderMark) {
		data = data[len(byteOrderMark):]
	}
	return bytes.TrimSuffix(data, []byte("\x1a")), assumed, nil // DOS ended a file with Ctrl-Z
}

var byteOrderMark = []byte("\xef\xbb\xbf")

// unicodeForm recognises UTF-16 and UTF-32 by their mark, or by the zero bytes of plain letters.
func unicodeForm(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) >= 4 && data[0] != 0 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 4 && data[0] == 0 && data[1] != 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
