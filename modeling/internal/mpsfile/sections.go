package mpsfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

type section int

const (
	preamble section = iota
	objSense
	objName
	rows
	columns
	rhs
	ranges
	bounds
	endata
)

var sections = map[string]section{
	"NAME": preamble, "OBJSENSE": objSense, "OBJSENS": objSense, "OBJNAME": objName, "ROWS": rows,
	"COLUMNS": columns, "RHS": rhs, "RANGES": ranges, "BOUNDS": bounds, "ENDATA": endata,
}

// unsupported says what each section of an extended MPS format holds.
var unsupported = map[string]string{
	"QUADOBJ": "a quadratic objective", "QMATRIX": "a quadratic objective", "QSECTION": "quadratic terms",
	"QCMATRIX": "quadratic constraints", "CSECTION": "cones", "SOS": "special ordered sets",
	"SETS": "special ordered sets", "INDICATORS": "indicator constraints", "GENCONS": "general constraints",
	"PWLOBJ": "a piecewise-linear objective", "LAZYCONS": "lazy constraints", "USERCUTS": "user cuts",
}

const onlyLinear = "only linear and mixed-integer linear programs can be read"

// reader is the state of reading one file.
type reader struct {
	file     string
	lines    *modelfile.Lines
	section  section
	warnings *modelfile.Warnings
	fields   [][]byte
	// needsFixed holds once a line has made sense only by card columns.
	needsFixed bool

	problem       modeling.Problem
	objectiveName string
	hasObjective  bool
	rows          []row
	rowNumbers    map[string]int32
	columns       []column
	columnNumbers map[string]int32
	// entries holds the columns, with indices into rows.
	entries   modeling.Sparse
	inInteger bool
	// firstSet is the name of the first set in RHS, RANGES and BOUNDS.
	firstSet [endata]string
}

func (r *reader) warn(format string, args ...any) {
	r.warnings.Add(r.lines.Place(), format, args...)
}

func (r *reader) readLine(line []byte) error {
	r.fields = SplitFree(r.fields[:0], line)
	switch {
	case len(r.fields) == 0:
		return nil
	case line[0] == '*':
		if bytes.HasPrefix(line, []byte("*SENSE:Max")) {
			r.warn("a comment says to maximise, but comments are not read; add the section OBJSENSE MAX if that is meant")
		}
		return nil
	case line[0] > ' ' && r.isHeader():
		return r.readHeader(line)
	}
	return r.readData(line)
}

// isHeader tells a section's header from a line of data that is not indented.
func (r *reader) isHeader() bool {
	word := strings.ToUpper(string(r.fields[0]))
	_, known := sections[word]
	if r.section < rows {
		return known || r.section == preamble || unsupported[word] != ""
	}
	return len(r.fields) == 1 || len(r.fields) == 2 && known || unsupported[word] != ""
}

func (r *reader) readHeader(line []byte) error {
	word := strings.ToUpper(string(r.fields[0]))
	next, known := sections[word]
	switch {
	case unsupported[word] != "":
		return fmt.Errorf("the section %s holds %s; %s", word, unsupported[word], onlyLinear)
	case r.section == endata && next == rows:
		return errors.New("a second model follows ENDATA; keep one model in a file")
	case r.section == endata:
		return r.readData(line)
	case !known:
		return fmt.Errorf("%.40q is not a section of an MPS file; expected NAME, OBJSENSE, ROWS, COLUMNS, RHS, RANGES, BOUNDS or ENDATA", r.fields[0])
	case next == rows && len(r.columns) > 0, next == objName && len(r.rows) > 0:
		return fmt.Errorf("the section %s comes too late; the order is NAME, OBJNAME, ROWS, COLUMNS", word)
	case next == columns && r.objectiveName != "" && !r.hasObjective:
		return fmt.Errorf("OBJNAME names %q, which is not an N row; name one that is", r.objectiveName)
	}
	r.section = next
	if len(r.fields) > 1 && next == preamble {
		r.problem.Name = string(r.fields[1])
	} else if len(r.fields) > 1 && next < rows {
		return r.readFields(r.fields[1:])
	}
	return nil
}

// readData tells free MPS from fixed. The two differ only on a line that has a
// space within a name, a comment or a serial number. Such a line makes no sense
// as words, since their count is wrong or they name no row or column; from then
// on the card columns come first.
func (r *reader) readData(line []byte) error {
	var wordsErr error
	if !r.needsFixed {
		if wordsErr = r.readFields(r.fields); wordsErr == nil {
			return nil
		}
	}
	var cards [len(FixedFields)][]byte
	fields, fits := SplitFixed(cards[:0], line)
	switch {
	case r.needsFixed && fits && len(fields) > 0:
		return r.readFields(fields)
	case r.needsFixed:
		return r.readFields(r.fields)
	case fits && len(fields) > 0 && r.readFields(fields) == nil:
		r.needsFixed = true
		return nil
	}
	return wordsErr
}

// readFields reads one line of the current section. It changes nothing if the
// line is malformed.
func (r *reader) readFields(fields [][]byte) error {
	switch r.section {
	case objSense:
		return r.readSense(fields)
	case objName:
		r.objectiveName = string(bytes.Join(fields, []byte(" ")))
	case rows:
		return r.readRow(fields)
	case columns:
		return r.readColumn(fields)
	case rhs, ranges:
		return r.readRowValues(fields)
	case bounds:
		return r.readBound(fields)
	case endata:
		r.warn("text after ENDATA is ignored")
	default:
		return errors.New("data comes before any section; start the file with NAME and ROWS, in the first column")
	}
	return nil
}

func (r *reader) readSense(fields [][]byte) error {
	switch sense := bytes.Join(fields, []byte(" ")); strings.ToUpper(string(sense)) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		r.problem.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
		r.problem.Maximize = false
	default:
		return fmt.Errorf("OBJSENSE is %.40q; write MAX or MIN", sense)
	}
	return nil
}

// inFirstSet reports whether a line of the named set counts.
func (r *reader) inFirstSet(name []byte) bool {
	first := &r.firstSet[r.section]
	if *first == "" {
		*first = string(name)
	}
	if *first != string(name) {
		r.warn("the set %q is ignored, as only the first of a section, %q, is used", name, *first)
		return false
	}
	return true
}
