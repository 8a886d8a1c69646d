// Package mpsfile reads MPS, and keeps what the other files of SMPS refer to.
// Package mps states the views that it takes of the format.
package mpsfile

import (
	"io"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

// Kind is that of an MPS file.
var Kind = modelfile.Kind{Name: "an MPS file", LongestLine: 1 << 16}

// File is a problem with the terms in which its file states it.
type File struct {
	Problem *modeling.Problem
	// Objective names the objective's row, and RHS and Ranges the sets that are used. Each may be empty.
	Objective, RHS, Ranges string
	// Sides has an entry for each row of the problem.
	Sides []Sides
	// Columns gives the number of each column by its name.
	Columns map[string]int32

	reader     *reader
	constraint []int32 // for each line of ROWS, the constraints before it
}

// Row returns the number in the problem of the named row. An N row is free, and has the number of the constraint after it.
func (f *File) Row(name []byte) (number int32, free, known bool) {
	i, known := f.reader.rowNumbers[string(name)]
	if !known {
		return 0, false, false
	}
	kind := f.reader.rows[i].Kind
	return f.constraint[i], kind == freeRow || kind == objectiveRow, true
}

// Read reads at most limit bytes of MPS. The name of the source is for messages.
func Read(source io.Reader, name string, limit int64, warnings *modelfile.Warnings) (*File, error) {
	lines, err := Kind.Lines(source, name, limit)
	if err != nil {
		return nil, err
	}
	r := &reader{file: name, lines: lines, warnings: warnings, rowNumbers: map[string]int32{}, columnNumbers: map[string]int32{}}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if err := r.readLine(line); err != nil {
			return nil, lines.Finish(err)
		}
	}
	if r.section != endata {
		err = modelfile.EndsWithout("ENDATA")
	}
	if err := lines.Finish(err); err != nil {
		return nil, err
	}
	f := r.finish()
	if err := f.Problem.Validate(); err != nil {
		return nil, fault.Place{File: name}.Errorf("%v; a lower bound cannot be +infinity, nor an upper bound -infinity", err)
	}
	return f, nil
}
