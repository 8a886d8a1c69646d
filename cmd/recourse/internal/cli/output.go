package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/report"
)

// endingsKey is the annotation that lists the endings a command's output may have.
const endingsKey = "endings"

func hasEnding(path string, endings ...string) bool {
	return slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(strings.ToLower(path), ending) })
}

// checkOutputName refuses, before any work is done, an output that could not be written.
func checkOutputName(path string, endings []string) error {
	if !hasEnding(path, endings...) {
		return fmt.Errorf("cannot tell what kind of file %q should be; end its name with %s", path, strings.Join(endings, " or "))
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("%s cannot be written, as there is no folder %s; make it first", path, filepath.Dir(path))
	}
	return atomicfile.Check(path)
}

// protect refuses an output that is one of the inputs, under any name.
func protect(output string, inputs ...string) error {
	same := func(input string) bool {
		a, errA := os.Stat(output)
		b, errB := os.Stat(input)
		return errA == nil && errB == nil && os.SameFile(a, b)
	}
	if slices.ContainsFunc(inputs, same) {
		return fault.Place{File: output}.Errorf("this file is an input, and the output would replace it; give the output another name")
	}
	return nil
}

// answer is a result's outcome and its report.
type answer struct {
	outcome *analysis.Outcome
	report  *report.Report
}

// present prints an answer, and writes its workbook if one was asked for.
func (a *app) present(ctx context.Context, result answer) error {
	if a.output == "" {
		return a.print(result)
	}
	return a.presentWith(ctx, result, func(w io.Writer) error { return result.report.WriteWorkbook(ctx, w, a.workbookOptions()) })
}

func (a *app) workbookOptions() report.WorkbookOptions {
	return report.WorkbookOptions{Detail: a.detail, Command: commandLine(a.args)}
}

// presentWith prints an answer, and fills the output file through write.
func (a *app) presentWith(ctx context.Context, result answer, write func(io.Writer) error) error {
	return a.presentSaved(ctx, result, func() error { return atomicfile.Write(ctx, a.output, write) })
}

// presentSaved saves the output file and prints the answer, even if the file could not be saved.
func (a *app) presentSaved(ctx context.Context, result answer, save func() error) error {
	if result.outcome.Empty {
		defer fmt.Fprintf(a.stderr, "There is no answer to write, so %s is left as it was.\n", a.output)
		return a.print(result)
	}
	a.progress.show("Writing " + a.output)
	if err := save(); err != nil {
		if ctx.Err() == nil {
			_ = a.print(result) // the failed write is the error to report
		}
		return err
	}
	if err := a.print(result); err != nil || a.json {
		return err
	}
	_, err := fmt.Fprintf(a.stdout, "\nWrote %s\n", a.output)
	return err
}

// print shows an answer on standard output, and then its warnings on standard error.
func (a *app) print(result answer) error {
	a.progress.clear()
	a.status = result.outcome.Status
	result.outcome.Seconds.Scenarios += a.loading.Seconds()
	write := result.report.WriteText
	if a.json {
		write = result.report.WriteJSON
	}
	err := write(a.stdout)
	for _, warning := range result.outcome.Warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
	return err
}

// printJSON prints the answer of a command that makes no report.
func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
