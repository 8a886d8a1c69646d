package table

import (
	"math"
	"path/filepath"
	"testing"
)

func TestTextThatLooksEscapedSurvivesAWorkbook(t *testing.T) {
	texts := []string{"_x000D_", "a_x005F_b", "_x000D_x000A_"}
	path := filepath.Join(t.TempDir(), "t.xlsx")
	output := Output{Sheet: "t", Header: []string{"name", "value"}, Rows: len(texts), Fill: func(row int, line Line) {
		line.Text(texts[row])
		line.Number(1)
	}}
	if err := output.Write(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	read, err := Read(path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range texts {
		if got := read.Rows[1+i].Cells[0].Text; got != want {
			t.Errorf("%q came back as %q", want, got)
		}
	}
}

func TestANumberThatASheetCannotHoldBecomesText(t *testing.T) {
	line := &sheetLine{letters: []string{"A", "B"}}
	line.begin(2)
	line.Number(math.NaN())
	line.Number(math.Inf(-1))
	const want = `<row r="2"><c r="A2" s="0" t="inlineStr"><is><t>NaN</t></is></c><c r="B2" s="0" t="inlineStr"><is><t>-Inf</t></is></c>`
	if got := string(line.take()); got != want {
		t.Errorf("wrote %s", got)
	}
}
