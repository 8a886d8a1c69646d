package table

import (
	"bytes"
	"regexp"
	"strings"
)

const (
	sampleSize   = 1 << 16 // bytes examined to decide whether a file is text
	sampleRows   = 60      // rows examined to find its separator
	maxRowFields = 1 << 20
)

// Scanner reads the records of CSV text without copying them.
//
// It is written here because tree files reach gigabytes. On 100,000 rows of 37 numbers (68 MB), it
// takes 26 ms of user time and allocates 0.1 MB, where encoding/csv with ReuseRecord takes 87 ms and
// allocates 68 MB (BenchmarkReadCSV, on an AMD EPYC). Also, encoding/csv refuses a cell such as `"Big"
// Corp` unless LazyQuotes is set, and then it silently reads an unclosed quote to the end of the file.
type Scanner struct {
	// Line is where the record starts, counted from 1.
	Line int
	// Fields holds the record's fields, without their quotes. The next Scan reuses the slice, but does not
	// change the bytes.
	Fields [][]byte

	rest      []byte
	nextLine  int
	separator byte
	problem   string
}

var separatorLine = regexp.MustCompile(`^"?sep=([,;|\t])"?[,;]*\r?\n`)

func newScanner(text []byte) Scanner {
	s := Scanner{rest: normaliseLineEnds(text), nextLine: 1}
	if match := separatorLine.FindSubmatch(s.rest[:min(len(s.rest), sampleSize)]); match != nil {
		return Scanner{rest: s.rest[len(match[0]):], nextLine: 2, separator: match[1][0]}
	}
	s.separator = s.findSeparator()
	return s
}

// normaliseLineEnds turns each carriage return that ends a line by itself into a line feed, in place.
func normaliseLineEnds(text []byte) []byte {
	for rest := text; ; {
		i := bytes.IndexByte(rest, '\r')
		if i < 0 {
			return text
		}
		if i+1 == len(rest) || rest[i+1] != '\n' {
			rest[i] = '\n'
		}
		rest = rest[i+1:]
	}
}

// findSeparator returns the separator under which most of the text reads as numbers and dates. A tie
// goes to the one that splits more rows. The comma is tried last, and so loses any further tie, since
// 1,5;2,5 can also be split at its commas.
func (s Scanner) findSeparator() byte {
	best, bestData, bestRows := byte(','), 0, 0
	for _, separator := range []byte("\t;|,") {
		trial, data, rows := s, 0, 0
		trial.separator = separator
		for i := 0; i < sampleRows && trial.Scan(); i++ {
			if len(trial.Fields) == 1 {
				continue
			}
			rows++
			for _, field := range trial.Fields[:min(len(trial.Fields), sampleRows)] {
				if text := Text(field); isData(text) {
					data += len(text)
				}
			}
		}
		if data > bestData || data == bestData && rows > bestRows {
			best, bestData, bestRows = separator, data, rows
		}
	}
	return best
}

// Scan moves to the next record that is not blank, and reports whether there is one.
func (s *Scanner) Scan() bool {
	for len(s.rest) > 0 && s.problem == "" {
		s.Line, s.Fields = s.nextLine, s.Fields[:0]
		line, rest, _ := bytes.Cut(s.rest, []byte{'\n'})
		if len(line) > maxRowFields && bytes.Count(line, []byte{s.separator}) > maxRowFields {
			s.problem = "has over a million cells, which is the limit for a row"
		} else if bytes.IndexByte(line, '"') < 0 {
			s.split(bytes.TrimSuffix(line, []byte{'\r'}))
			s.rest = rest
		} else {
			s.splitQuoted()
		}
		s.nextLine++
		if s.problem == "" && !s.blank() {
			return true
		}
	}
	return false
}

// Err returns the error that stopped Scan, if any, with its line in t.
func (s *Scanner) Err(t *Table) error {
	if s.problem == "" {
		return nil
	}
	return t.RowPlace(s.Line).Errorf("%s", s.problem)
}

// Row returns a copy of the record, without the empty cells at its end.
func (s *Scanner) Row() Row {
	fields := s.Fields
	for len(fields) > 0 && Text(fields[len(fields)-1]) == "" {
		fields = fields[:len(fields)-1]
	}
	row := Row{Line: s.Line, Cells: make([]Cell, len(fields))}
	for i, field := range fields {
		row.Cells[i].Text = Text(field)
	}
	return row
}

func (s *Scanner) blank() bool {
	for _, field := range s.Fields {
		if len(field) > 0 && (field[0] > ' ' && field[0] <= '~' && field[0] != '=' || Text(field) != "") {
			return false
		}
	}
	return true
}

func (s *Scanner) split(line []byte) {
	for {
		i := bytes.IndexByte(line, s.separator)
		if i < 0 {
			s.Fields = append(s.Fields, line)
			return
		}
		s.Fields, line = append(s.Fields, line[:i]), line[i+1:]
	}
}

// splitQuoted takes one record, which may run over several lines, off the text.
func (s *Scanner) splitQuoted() {
	for {
		field, end := s.quotedField()
		if end < 0 {
			for end = 0; !s.endsField(end); {
				end++
			}
			field = bytes.TrimSuffix(s.rest[:end], []byte{'\r'})
		}
		s.Fields = append(s.Fields, field)
		last := end == len(s.rest) || s.rest[end] == '\n'
		if s.rest = s.rest[min(end+1, len(s.rest)):]; last || s.problem != "" {
			return
		}
	}
}

func (s *Scanner) endsField(at int) bool {
	return at == len(s.rest) || s.rest[at] == s.separator || s.rest[at] == '\n'
}

// quotedField returns the content of the next field and where it ends. The end is -1 unless quotes
// enclose the whole field, so the quotes in `"Big" Corp` are ordinary text.
func (s *Scanner) quotedField() (field []byte, end int) {
	inner, ok := bytes.CutPrefix(bytes.TrimLeft(s.rest, " "), []byte{'"'})
	if !ok {
		return nil, -1
	}
	length, doubled := 0, false
	for {
		i := bytes.IndexByte(inner[length:], '"')
		if i < 0 {
			s.problem = `a quote opens here and never closes; close it, or write a quote within text as ""`
			return nil, -1
		}
		if length += i; length+1 == len(inner) || inner[length+1] != '"' {
			break
		}
		length, doubled = length+2, true
	}
	end = len(s.rest) - len(bytes.TrimLeft(inner[length+1:], " \r"))
	if !s.endsField(end) {
		return nil, -1
	}
	field = inner[:length]
	s.nextLine += bytes.Count(field, []byte{'\n'})
	if doubled {
		field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
	}
	return field, end
}

// Text returns a field as clean text. It undoes the two ways of making a
// spreadsheet keep a value as text: ="007" and '=1+1.
func Text(field []byte) string {
	text := Clean(string(field))
	if len(text) >= 3 && strings.HasPrefix(text, `="`) && strings.Count(text, `"`) == 2 && strings.HasSuffix(text, `"`) {
		return Clean(text[2 : len(text)-1])
	}
	if strings.HasPrefix(text, "'") && looksLikeFormula(text) {
		return text[1:]
	}
	return text
}

// looksLikeFormula reports whether a spreadsheet would evaluate text, once any
// leading apostrophes are gone.
func looksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, "'")
	return text != "" && strings.IndexByte("=+-@", text[0]) >= 0
}

// Records returns the fields of a small CSV text that is known to be well formed.
func Records(text []byte) (records [][]string) {
	for s := newScanner(bytes.Clone(text)); s.Scan(); {
		record := make([]string, len(s.Fields))
		for i, field := range s.Fields {
			record[i] = Text(field)
		}
		records = append(records, record)
	}
	return records
}
