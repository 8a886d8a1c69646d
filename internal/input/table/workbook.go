package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/system/memory"
)

// workbook is an .xlsx file whose sheets are read straight from their XML.
//
// A date or a percentage is known only by its cell's type and format, which excelize gives only with
// the whole sheet in memory. On 10,000 rows of 37 numbers, this reader takes 0.5 s of user time with a
// peak of 47 MB, where excelize takes 1.8 s and 238 MB (BenchmarkReadSheet, on an AMD EPYC). The
// streaming reader of excelize gives neither, and takes a damaged sheet for a short one.
type workbook struct {
	data        []byte
	parts       map[string]*zip.File
	sheets      []sheetEntry
	strings     []string
	formats     []format // of each cell style
	from1904    bool     // dates are counted from 1904
	recalculate bool     // the writer asks for formulas to be calculated on opening
	calculator  *excelize.File
}

type sheetEntry struct {
	Name  string `xml:"name,attr"`
	ID    string `xml:"id,attr"`
	State string `xml:"state,attr"`
	part  string
}

// richText is text that may be in runs of different fonts.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// A workbook writes a control character as _x000D_, and so must escape the underscore of text that looks like that.
const escapedUnderscore = "_x005F_"

var (
	escapedCharacter = regexp.MustCompile(`_x00([01][0-9A-Fa-f]|5[Ff])_`)
	looksEscaped     = regexp.MustCompile(`_(x[0-9A-Fa-f]{4})`)
)

func (r richText) text() string {
	return Clean(escapedCharacter.ReplaceAllStringFunc(r.Plain+strings.Join(r.Runs, ""), func(code string) string {
		if strings.EqualFold(code, escapedUnderscore) {
			return "_"
		}
		return " "
	}))
}

func openWorkbook(data []byte, limit int64) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	b := &workbook{data: data, parts: map[string]*zip.File{}}
	size := 0.0 // archive/zip refuses a part that is larger than it declares.
	for _, f := range archive.File {
		b.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
		size += float64(f.UncompressedSize64)
	}
	switch {
	case size > float64(limit):
		return nil, fmt.Errorf("holds %s once unpacked, and the limit for this file is %s; save the sheet as CSV", memory.Format(size), memory.Format(float64(limit)))
	case b.parts["xl/workbook.xml"] == nil:
		return nil, errors.New("is an archive but not an .xlsx workbook; save it as .xlsx or CSV")
	}
	if err := errors.Join(b.readContents(), b.readStrings(), b.readFormats()); fault.Is(err) {
		return nil, errors.New(err.Error()) // The caller adds the name of the file.
	} else if err != nil {
		return nil, damaged(err)
	}
	return b, nil
}

func damaged(err error) error {
	return fmt.Errorf("is a damaged workbook (%s); open it in a spreadsheet and save it again", Clean(err.Error()))
}

// decode unmarshals a part of the archive, if it is there.
func (b *workbook) decode(name string, into any) error {
	if b.parts[name] == nil {
		return nil
	}
	if b.parts[name].UncompressedSize64 > sizeLimit {
		return fmt.Errorf("%s is beyond the limit of %s", name, memory.Format(sizeLimit))
	}
	const growth = 20 // of an empty element, from its text to its place in a growing list
	if err := memory.Require(growth*float64(b.parts[name].UncompressedSize64), "", "its part "+name, "save the sheet as CSV"); err != nil {
		return fmt.Errorf("is too large: %w", err)
	}
	return b.withPart(name, func(d *xml.Decoder) error { return d.Decode(into) })
}

func (b *workbook) withPart(name string, read func(*xml.Decoder) error) error {
	if b.parts[name] == nil {
		return errors.New("it lacks " + name)
	}
	part, err := b.parts[name].Open()
	if err != nil {
		return err
	}
	defer func() { _ = part.Close() }() // The part is only read.
	if err := read(xml.NewDecoder(part)); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, part) // The checksum is tested only at the end of the part.
	return err
}

func (b *workbook) readContents() error {
	var book struct {
		Sheets     []sheetEntry `xml:"sheets>sheet"`
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	var links struct {
		Links []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := errors.Join(b.decode("xl/workbook.xml", &book), b.decode("xl/_rels/workbook.xml.rels", &links)); err != nil {
		return err
	}
	b.sheets, b.from1904, b.recalculate = book.Sheets, book.Properties.From1904, book.Calculation.OnLoad
	parts := map[string]string{}
	for _, link := range links.Links {
		part, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/")
		if parts[link.ID] = part; !absolute {
			parts[link.ID] = path.Join("xl", part)
		}
	}
	for i, sheet := range b.sheets {
		b.sheets[i].part = parts[sheet.ID]
	}
	return nil
}

func (b *workbook) readStrings() error {
	var shared struct {
		Items []richText `xml:"si"`
	}
	err := b.decode("xl/sharedstrings.xml", &shared)
	for _, item := range shared.Items {
		b.strings = append(b.strings, item.text())
	}
	return err
}

func (b *workbook) readFormats() error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Cells  []numberFormat `xml:"cellXfs>xf"`
	}
	err := b.decode("xl/styles.xml", &styles)
	custom := map[int]format{}
	for _, f := range styles.Custom {
		custom[f.ID] = customFormat(f.Code)
	}
	for _, cell := range styles.Cells {
		f, ok := custom[cell.ID]
		if !ok {
			f = builtInFormat(cell.ID)
		}
		b.formats = append(b.formats, f)
	}
	return err
}

// choose returns the sheet named, or else the fallback, or else the only one that holds a table.
func (b *workbook) choose(options Options) (string, error) {
	var names []string
	for _, sheet := range b.sheets {
		names = append(names, sheet.Name)
	}
	wanted := options.Sheet
	if slices.Contains(names, wanted) {
		return wanted, nil
	}
	if wanted == "" {
		wanted = options.Fallback
	}
	alike := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return Fold(name) != Fold(wanted) })
	switch {
	case len(alike) == 1 && wanted != "":
		return alike[0], nil
	case options.Sheet != "":
		return "", fmt.Errorf("has no sheet %s; its sheets are %s", units.Quote(wanted), strings.Join(names, ", "))
	case len(names) == 1:
		return names[0], nil
	case slices.Contains(names, eiopaSheet):
		return eiopaSheet, nil
	}
	if tables := slices.DeleteFunc(slices.Clone(b.sheets), b.lacksTable); len(tables) == 1 {
		return tables[0].Name, nil
	}
	return "", fmt.Errorf("has the sheets %s; choose one with the key sheet, or rename the right one %s", strings.Join(names, ", "), units.Quote(wanted))
}

func (b *workbook) lacksTable(sheet sheetEntry) bool {
	if sheet.State == "hidden" || sheet.State == "veryHidden" {
		return true
	}
	found := errors.New("found")
	_, err := b.scan(sheet.Name, func(row Row) error {
		if row.hasData() {
			return found
		}
		return nil
	})
	return err == nil
}

// calculate evaluates a formula that was saved without its value, as programs
// other than spreadsheets do. It returns "" if it cannot.
func (b *workbook) calculate(sheet, cell string) (value string) {
	defer func() { _ = recover() }() // Some malformed formulas make excelize panic.
	if b.calculator == nil {
		var err error
		// The size is already checked; these limits keep excelize from making temporary files.
		if b.calculator, err = excelize.OpenReader(bytes.NewReader(b.data), excelize.Options{UnzipSizeLimit: sizeLimit, UnzipXMLSizeLimit: sizeLimit}); err != nil {
			return ""
		}
	}
	value, err := b.calculator.CalcCellValue(sheet, cell, excelize.Options{RawCellValue: true})
	if err != nil {
		return ""
	}
	return value
}
