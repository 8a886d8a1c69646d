package workbook

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/report/internal/document"
)

func TestPartsStayWithinWhatExcelAccepts(t *testing.T) {
	dated := document.NewTable("Dated", document.Col("Date", document.Date), document.Col("_x0041_x0042_", document.Money))
	for year := 1898; year < 1903; year++ {
		dated.Add(document.Day(time.Date(year, 1, 31, 0, 0, 0, 0, time.UTC)), document.Num(float64(year)))
	}
	r := &document.Report{Title: "Limits"}
	r.AddSheet("Dates", "Dates", dated, document.Chart{Kind: document.Lines, Title: strings.Repeat("😀", 200), Table: dated, Series: document.Main.Of(1)})
	r.AddSheet("Long", "Long", counting("", streamedRows+1))
	var out bytes.Buffer
	if err := Write(t.Context(), &out, r); err != nil {
		t.Fatal(err)
	}
	parts, err := zip.NewReader(bytes.NewReader(out.Bytes()), int64(out.Len()))
	if err != nil {
		t.Fatal(err)
	}
	for name, patterns := range map[string][]string{
		"xl/sharedStrings.xml":     {">_x005F_x0041_x005F_x0042_<", ">1898-01-31<", ">1900-01-31<"},
		"xl/charts/chart1.xml":     {">(😀){127}…<", ">_x005F_x0041_x005F_x0042_<", "<c:catAx>"},
		"xl/worksheets/sheet3.xml": {`<cols><col [^>]*min="1".*<col [^>]*min="2"`},
	} {
		text, err := fs.ReadFile(parts, name)
		for _, pattern := range patterns {
			if !regexp.MustCompile(pattern).Match(text) {
				t.Errorf("%s lacks %s (%v)", name, pattern, err)
			}
		}
	}
}
