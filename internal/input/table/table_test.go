package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

func saved(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text)) // a buffer cannot fail
	_ = w.Close()
	return b.String()
}

// shown writes a table's body with its numbers and dates in one spelling.
func shown(t *Table) string {
	var lines []string
	for _, row := range t.Body() {
		var texts []string
		for _, i := range row.Filled() {
			c := row.Cells[i]
			if x, _, err := t.NotationOf(c).Rate(c.Text, units.Bare); err == nil {
				c.Text = string(appendNumber(nil, x))
			} else if date, err := t.Notation.Date(c.Text); err == nil {
				c.Text = units.FormatDate(date)
			}
			texts = append(texts, c.Text)
		}
		lines = append(lines, strings.Join(texts, ","))
	}
	return strings.Join(lines, "\n")
}

const clean = "name,coupon,maturity,units\nSociété A,0.045,2031-06-30,1250\nB,0.05,2030-04-03,2.5"

func TestFilesAsPeopleSaveThem(t *testing.T) {
	tabs := strings.ReplaceAll(clean, ",", "\t")
	marked, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(tabs)
	unmarked, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)
	for name, text := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n") + "\r\n\x1a",
		"UTF-16":              marked,
		"UTF-16 without mark": unmarked,
		"Windows-1252":        strings.ReplaceAll(clean, "é", "\xe9"),
		"loose accents":       strings.ReplaceAll(clean, "é", "e\u0301"),
		"gzip":                gzipped(clean),
		"separator line":      "sep=|\n" + strings.ReplaceAll(clean, ",", "|"),
		"German":              "Bestand, 30. Juni\n\nname;coupon;maturity;units\nSociété A;4,5%;30.06.2031;1.250\n;;;\nB;5 %;03.04.2030;2,5\n",
		"American":            "name, coupon, maturity, units,\n \"Société\nA\" ,4.50%,6/30/2031,\"1,250\",\n=\"B\",5%,4/3/2030,2.50,\nTotal,,,\"1,252.5\"\n\nSource: books",
		"details above":       "Exported by,back office\nDate,2025-06-30\n\n" + clean,
	} {
		if got, err := Read(saved(t, text), Options{}); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if shown(got) != clean {
			t.Errorf("%s: got\n%s", name, shown(got))
		}
	}
}

func TestRowsOfDataAreNeverTakenForTitlesOrFooters(t *testing.T) {
	for _, text := range []string{"name,units\nA,1\nTotal,5", "A,1\n\nB,n/a\nC,3", "name,units\nA,1\n\nB", "name,units\nA,1\n\nB,many\nC,3", "1\n2,5"} {
		if got, err := Read(saved(t, text), Options{}); err != nil || shown(got) != strings.ReplaceAll(text, "\n\n", "\n") {
			t.Errorf("%q: got %q, %v", text, shown(got), err)
		}
	}
}

func TestNotationStaysOpenWithoutEvidence(t *testing.T) {
	for text, want := range map[string]units.Notation{
		"a;b\n1.250;03/04/2025":                   {},
		"Version;1.5\n\na;b;c;d\n1.250;1;2;3":     {},
		"a;b\n1.5;30/04/2025\n2,5;04/30/2025":     {},
		"a,b\n1.250,\"1,5\"":                      {},
		"a,b\n1.250,03/04/2025\n2,13/04/2025":     {Decimal: units.Point, Dates: units.DayFirst},
		"a;b\n1.250;03/04/2025\n0,125;04/13/2025": {Decimal: units.Comma, Dates: units.MonthFirst},
	} {
		if got, err := Read(saved(t, text), Options{}); err != nil || got.Notation != want {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func check(t testing.TB, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// sampleWorkbook holds the clean table off the corner of its second sheet, as a spreadsheet user would enter it.
func sampleWorkbook(t testing.TB, from1904 bool, edit func(*excelize.File)) string {
	t.Helper()
	book := excelize.NewFile()
	_, err := book.NewSheet("My Bonds")
	percent, err2 := book.NewStyle(&excelize.Style{NumFmt: 10})
	literal, err3 := book.NewStyle(&excelize.Style{CustomNumFmt: new(`0.0"%"`)})
	check(t, err, err2, err3,
		book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
		book.SetCellValue("Sheet1", "A1", "Read me"),
		book.SetCellValue("My Bonds", "B1", "Bonds held"),
		book.SetSheetRow("My Bonds", "B3", &[]any{"name", "coupon", "maturity", "units"}),
		book.SetCellRichText("My Bonds", "B4", []excelize.RichTextRun{{Text: "Société "}, {Text: "A", Font: &excelize.Font{Bold: true}}}),
		book.SetSheetRow("My Bonds", "C4", &[]any{0.045, time.Date(2031, 6, 30, 0, 0, 0, 0, time.UTC)}),
		book.SetCellFormula("My Bonds", "E4", "C5*250"),
		book.SetSheetRow("My Bonds", "B5", &[]any{"B", 5, "3 Apr 2030", "2,5"}),
		book.SetCellStyle("My Bonds", "C4", "C4", percent),
		book.SetCellStyle("My Bonds", "C5", "C5", literal))
	edit(book)
	data, err := book.WriteToBuffer()
	check(t, err)
	return data.String()
}

func TestWorkbook(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		got, err := Read(saved(t, sampleWorkbook(t, from1904, func(*excelize.File) {})), Options{})
		check(t, err)
		if shown(got) != clean || got.Place(4, 2).Spot != "sheet My Bonds, cell C4" {
			t.Errorf("got, from 1904 %v:\n%s", from1904, shown(got))
		}
	}
	got, err := Read(saved(t, sampleWorkbook(t, false, func(book *excelize.File) {
		check(t, book.SetCellValue("Sheet1", "A2", 7), book.SetCellValue("My Bonds", "D5", ""), book.MergeCell("My Bonds", "D4", "D5"),
			book.SetRowVisible("My Bonds", 5, false), book.SetCellFormula("My Bonds", "E4", "NOSUCH(1)"))
	})), Options{Fallback: "my_bonds"})
	check(t, err)
	if !strings.HasSuffix(shown(got), uncalculated+"\nB,0.05,2031-06-30,2.5") || !IsError(uncalculated) || len(got.Warnings) != 1 {
		t.Errorf("got %q\n%s", got.Warnings, shown(got))
	}
}

func TestFaults(t *testing.T) {
	book := sampleWorkbook(t, false, func(book *excelize.File) { check(t, book.SetCellValue("Sheet1", "A2", 7)) })
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{book, Options{}, "has the sheets Sheet1, My Bonds"},
		{book, Options{Sheet: "Bonds"}, `has no sheet "Bonds"`},
		{book[:len(book)/2], Options{}, "damaged"},
		{gzipped(clean)[:40], Options{}, "damaged or cut short"},
		{"\xd0\xcf\x11\xe0", Options{}, "old .xls"},
		{"\x7fELF\x00\x00\x00\x00", Options{}, "not a text file"},
		{clean, Options{Sheet: "Bonds"}, "not a workbook"},
		{clean, Options{Encoding: "klingon"}, "not known"},
		{"a,b\n1,2\n\"3,4\n5,6", Options{}, "line 3: a quote opens"},
		{" \n,,\n", Options{}, "no rows"},
		{"a" + strings.Repeat(",1", 5000) + strings.Repeat("\n1", 5000), Options{}, "million cells"},
	} {
		if _, err := Read(saved(t, c.text), c.options); !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestLimitAppliesAfterDecompression(t *testing.T) {
	for _, text := range []string{gzipped(strings.Repeat("1,2\n", 10_000)), sampleWorkbook(t, false, func(*excelize.File) {})} {
		if _, err := open(t.Context(), saved(t, text), Options{}, int64(len(text))+1); !fault.Is(err) || !strings.Contains(err.Error(), "limit") {
			t.Errorf("got %v", err)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	texts := []string{"=1+1", "+A", "-B", "@C", "'=D", "'E", `="F"`, `say "G", or; H`, "007"}
	for _, name := range []string{"t.csv", "t.xlsx"} {
		path := filepath.Join(t.TempDir(), name)
		check(t, Output{Sheet: "t", Header: []string{"text", "x"}, Rows: len(texts), Fill: func(row int, line Line) {
			line.Text(texts[row])
			line.Number(-0.1)
		}}.Write(t.Context(), path))
		got, err := Read(path, Options{})
		check(t, err)
		for i, want := range texts {
			if cells := got.Rows[i+1].Cells; cells[0].Text != want || cells[1].Text != "-0.1" {
				t.Errorf("%s: got %v, want %q", name, cells, want)
			}
		}
		if data, _ := os.ReadFile(path); name == "t.csv" && !bytes.Contains(data, []byte("\n'=1+1,-0.1\n'+A,-0.1\n'-B,-0.1\n'@C,")) {
			t.Errorf("a spreadsheet would evaluate\n%s", data)
		}
	}
}

func TestParseHeading(t *testing.T) {
	for header, want := range map[string]Heading{
		"Coupon (%)": {"Coupon", units.Percent, "", 0}, "coupon_pct": {"coupon", units.Percent, "", 0}, "Yield in %": {"Yield", units.Percent, "", 0},
		"Rate [% p.a.]": {"Rate", units.Percent, "", 0}, "spread_bp": {"spread", units.BasisPoints, "", 0}, "Term in months": {"Term", units.Bare, "months", 0},
		"Price (EUR)": {Name: "Price"}, "Price (clean)": {Name: "Price (clean)"}, "2 Years": {Name: "2 Years"}, "GBP": {Name: "GBP"},
	} {
		if got := ParseHeading(header); got != want {
			t.Errorf("%q: got %+v", header, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(clean)
	f.Add("\xff\xfea\x00;\x00\"\x00")
	f.Add("Title\n\na;b\r\"1,5\";'=2\nTotal;1,5")
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := Read(saved(t, text), Options{}); err == nil {
			shown(got)
		} else if !fault.Is(err) {
			t.Errorf("%v is not a fault in the input", err)
		}
	})
}

// FuzzSheet changes a sheet's XML, since changing a workbook's bytes would only break its checksum.
func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2" hidden="1"><c r="B2" s="1"><v>1.5</v></c><c t="s"><v>0</v></c></row><row><c t="inlineStr"><is><t>x</t></is></c>` +
		`<c><f>B2*2</f></c></row></sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells>`)
	frame, err := Output{Sheet: "t"}.frame()
	check(f, err)
	f.Fuzz(func(t *testing.T, rows string) {
		var data bytes.Buffer
		archive := zip.NewWriter(&data)
		for _, part := range frame.parts.File {
			if part.Name != frame.sheetPart {
				check(t, archive.Copy(part))
			}
		}
		w, err := archive.CreateHeader(&zip.FileHeader{Name: frame.sheetPart})
		check(t, err)
		_, err = w.Write([]byte("<worksheet><sheetData>" + rows + "</worksheet>"))
		check(t, err, archive.Close())
		if _, err := Read(saved(t, data.String()), Options{}); err != nil && !fault.Is(err) {
			t.Errorf("%v is not a fault in the input", err)
		}
	})
}
