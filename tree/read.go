package tree

import (
	"context"
	"errors"
	"fmt"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
)

const (
	sheetName = "tree"
	// mostFaults is how many faults of a file are listed: one slip is often on every row.
	mostFaults = 20
)

// fileReader holds a tree file while it becomes a tree.
type fileReader struct {
	*table.Stream
	fileColumns
	// rows and data hold the file's rows, in its order, and later the nodes, in theirs.
	rows []fileRow
	data Data
	root int // the root's place among the rows
}

// ReadFile reads a tree file: CSV, which may be gzipped, or a workbook with a
// sheet named "tree" or no other table. It has one row for each node, in any
// order, under the columns node, parent, time, probability, cash_growth,
// price:NAME and optionally cashflow:NAME. Other columns of numbers are factors.
// An error gives the line and the cause of each fault.
func ReadFile(ctx context.Context, path string) (*Tree, error) {
	return ReadSheet(ctx, path, "")
}

// ReadSheet is [ReadFile] for the named sheet of a workbook. An empty name leaves the choice as it is there.
func ReadSheet(ctx context.Context, path, sheet string) (*Tree, error) {
	t, _, err := readFile(ctx, path, sheet)
	return t, err
}

// ReadLabelledFile is [ReadFile], and also returns each node's name or number as the file writes it.
func ReadLabelledFile(ctx context.Context, path string) (t *Tree, labels []string, err error) {
	t, rows, err := readFile(ctx, path, "")
	if err != nil {
		return nil, nil, err
	}
	labels = make([]string, len(rows))
	for node, row := range rows {
		labels[node] = table.Text(row.id)
	}
	return t, labels, nil
}

// readFile also returns the row of each node.
func readFile(ctx context.Context, path, sheet string) (*Tree, []fileRow, error) {
	stream, err := table.OpenStream(ctx, path, table.Options{Sheet: sheet, Fallback: sheetName})
	if err != nil {
		return nil, nil, err
	}
	r := &fileReader{Stream: stream}
	steps := []func() error{
		r.readHeader,
		func() error { return r.readRows(ctx) },
		r.orderNodes,
		r.checkNodes,
	}
	for _, step := range steps {
		if err := errors.Join(step(), ctx.Err()); err != nil {
			return nil, nil, err
		}
	}
	t, err := New(r.data)
	if err == nil {
		t.warnings = r.Warnings
	}
	return t, r.rows, r.locate(err)
}

// Warnings tells what was assumed or left out when the tree was read from its file.
func (t *Tree) Warnings() []string { return t.warnings }

// locate gives a fault that New found its place in the file.
func (r *fileReader) locate(err error) error {
	var atNode *nodeFault
	switch {
	case err == nil:
		return nil
	case errors.As(err, &atNode):
		return r.faultAt(atNode.node, r.columnHeaded(atNode.column), "%s", atNode.message)
	}
	return fault.Place{File: r.File}.Errorf("%v", err)
}

// faultAt returns a fault in a cell of one of the rows.
func (r *fileReader) faultAt(row, column int, format string, args ...any) error {
	return r.cellFault(r.rows[row].line, column, format, args...)
}

func (r *fileReader) cellFault(line, column int, format string, args ...any) error {
	return &fault.Error{Place: r.Place(line, column), Key: r.header.Cells[column].Text, Message: fmt.Sprintf(format, args...)}
}

// fileFaults keeps the first few faults of a file.
type fileFaults []error

func (f *fileFaults) add(errs ...error) {
	*f = append(*f, errs[:min(len(errs), mostFaults-len(*f))]...)
}

// full reports that there is no use in looking for more.
func (f *fileFaults) full() bool { return len(*f) == mostFaults }

func (r *fileReader) report(faults fileFaults) error {
	if faults.full() {
		faults = append(faults, fault.Place{File: r.File}.Errorf("only the first %d faults are listed", mostFaults))
	}
	return errors.Join(faults...)
}
