// Package report turns the result of an analysis into text, JSON or an Excel
// workbook, just as the recourse command does. There is a function for each kind
// of result, and nothing is worked out until one of the forms is written.
package report

import (
	"context"
	"fmt"
	"io"

	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/terminal"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/report/internal/workbook"
)

// Report shows one result, which must not change while it is being written.
type Report struct{ view view.View }

// WorkbookOptions say what a workbook holds beside the result.
type WorkbookOptions struct {
	// Detail lists a plan at every node.
	Detail bool
	// Command is recorded among the inputs, so that the run can be repeated.
	Command string
}

// WriteText writes the summary that the command prints. It leaves out the result's warnings.
func (r *Report) WriteText(w io.Writer) error {
	summary, err := r.view.Document(context.Background(), view.Options{})
	if err != nil {
		return err
	}
	return terminal.Write(w, summary)
}

// WriteJSON writes the one object that the command prints with --json.
func (r *Report) WriteJSON(w io.Writer) error {
	text, err := r.view.JSON()
	if err == nil {
		_, err = fmt.Fprintf(w, "%s\n", text)
	}
	return err
}

// WriteWorkbook writes an Excel workbook.
func (r *Report) WriteWorkbook(ctx context.Context, w io.Writer, options WorkbookOptions) error {
	whole, err := r.view.Document(ctx, view.Options{Workbook: true, Detail: options.Detail, Command: options.Command})
	if err != nil {
		return err
	}
	return workbook.Write(ctx, w, whole)
}

// WriteNotice writes a title and a paragraph as a summary shows them, for work that has no result yet.
func WriteNotice(w io.Writer, title, text string) error {
	return terminal.Write(w, &document.Report{Title: title, Verdict: text})
}
