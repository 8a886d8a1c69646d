package scenarios

import (
	"bytes"
	"context"
	"io"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/report/internal/workbook"
	"github.com/recourse-alm/recourse/tree"
)

// fitsSheet allows each asset all the columns that a tree file may give it.
func fitsSheet(t *tree.Tree) bool {
	const perNode, perAsset = 5, 6
	return t.Len() < excelize.TotalRows && perNode+perAsset*len(t.Assets())+len(t.Factors()) <= excelize.MaxColumns
}

// SaveWorkbook writes the report with the tree on a sheet. If the tree does not fit, it adds a warning to the statistics.
func SaveWorkbook(ctx context.Context, path string, s *diagnose.Statistics, options view.Options) error {
	v := &View{Statistics: s, treeSheet: fitsSheet(s.Tree)}
	warning := "The tree, of " + wording.Plural(s.Tree.Len(), "node") + ", does not fit on a sheet, so the workbook has only the report. Write the tree itself to a .csv file."
	if !v.treeSheet && !slices.Contains(s.Warnings, warning) {
		s.Warnings = append(s.Warnings, warning)
	}
	r, err := v.Document(ctx, options)
	if err != nil {
		return err
	}
	if !v.treeSheet {
		return atomicfile.Write(ctx, path, func(w io.Writer) error { return workbook.Write(ctx, w, r) })
	}
	var book bytes.Buffer
	if err := workbook.Write(ctx, &book, r); err != nil {
		return err
	}
	return s.Tree.WriteInto(ctx, path, book.Bytes())
}
