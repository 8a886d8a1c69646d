package table

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/internal/fault"
)

func (s *Source) readSheet(t *Table) error {
	book, err := excelize.OpenReader(bytes.NewReader(s.workbook), excelize.Options{RawCellValue: true, UnzipSizeLimit: smallFileLimit})
	if err != nil {
		return fault.Place{File: s.path}.Errorf("is not a readable workbook: %v", err)
	}
	t.Sheet = cmp.Or(s.options.Sheet, slices.Concat(book.GetSheetList(), []string{""})[0])
	rows, err := book.GetRows(t.Sheet)
	if err != nil {
		return fault.Place{File: s.path}.Errorf("%v", err)
	}
	for i, record := range rows {
		row := Row{Line: i + 1}
		for _, text := range record {
			_, err := strconv.ParseFloat(text, 64)
			row.Cells = append(row.Cells, Cell{Text: strings.TrimSpace(text), Stored: err == nil})
		}
		s.add(t, row)
	}
	return t.finish()
}
