// Package workbook renders a report as an Excel workbook that is ready to print.
//
// Rendering has four steps. Each chart is designed as a plot; the blocks are
// arranged on sheets; each sheet is laid out in pixels, which settles where
// every table stands; and then cells, formulas and charts are written.
package workbook

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// Write renders the report as an .xlsx file that opens on its summary.
// It gives up between rows once the context is done.
func Write(ctx context.Context, w io.Writer, r *document.Report) error {
	// The rest of a sheet is room for titles, notes and totals.
	const rowsPerSheet = 1_048_000
	return write(ctx, w, r, rowsPerSheet)
}

// A book is a workbook in the making.
type book struct {
	report       *document.Report
	rowsPerSheet int // of one table; further rows continue on another sheet
	sheets       []*sheet
	homes        map[*document.Table][]extent // where each table stands in full

	file    *excelize.File
	styles  map[style]int
	charts  int             // how many have been written
	amended map[string]edit // parts of the file to change once excelize is done
}

func write(ctx context.Context, w io.Writer, r *document.Report, rowsPerSheet int) (err error) {
	// excelize keeps a long sheet in a temporary file, and cannot be interrupted while it zips.
	// If no folder can be made for those, it tries the system's and then memory.
	scratch, _ := os.MkdirTemp("", "recourse-")
	tidy := func() { _ = os.RemoveAll(scratch) }
	defer tidy()
	defer context.AfterFunc(ctx, tidy)()
	b := &book{
		report:       r,
		rowsPerSheet: rowsPerSheet,
		homes:        map[*document.Table][]extent{},
		file:         excelize.NewFile(excelize.Options{TmpDir: scratch}),
		styles:       map[style]int{},
		amended:      map[string]edit{"xl/sharedStrings.xml": escapeLiterals},
	}
	defer func() { err = errors.Join(err, b.file.Close()) }()

	if err := b.arrange(); err != nil {
		return err
	}
	for _, s := range b.sheets {
		b.layOut(s)
	}
	if err := errors.Join(b.createSheets(), b.describe()); err != nil {
		return err
	}
	for i, s := range b.sheets {
		if err := b.writeSheet(ctx, s, i+1); err != nil {
			return fmt.Errorf("sheet %s: %w", s.name, err)
		}
	}
	packed, err := b.file.WriteToBuffer()
	if err != nil {
		return err
	}
	return repack(w, packed.Bytes(), b.amended)
}

func (b *book) createSheets() error {
	if err := b.file.SetSheetName(b.file.GetSheetName(0), b.sheets[0].name); err != nil {
		return err
	}
	for _, s := range b.sheets[1:] {
		if _, err := b.file.NewSheet(s.name); err != nil {
			return err
		}
		if s.hidden {
			if err := b.file.SetSheetVisible(s.name, false); err != nil {
				return err
			}
		}
	}
	return nil
}

// describe sets the document's properties.
func (b *book) describe() error {
	const author = "recourse"
	now := time.Now().UTC().Format(time.RFC3339)
	return errors.Join(
		b.file.SetAppProps(&excelize.AppProperties{Application: author}),
		b.file.SetDocProps(&excelize.DocProperties{
			Title:          document.Printable(b.report.Title),
			Subject:        document.Printable(b.report.Subtitle),
			Description:    document.Printable(b.report.Verdict),
			Creator:        author,
			LastModifiedBy: author,
			Created:        now,
			Modified:       now,
		}))
}
