package workbook

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/reporttest"
	"github.com/recourse-alm/recourse/report/internal/document"
)

var keep = flag.String("keep", "", "a folder in which to keep the workbooks, to look at them")

// render writes the report and reads it back with a second reader.
func render(t *testing.T, r *document.Report, rowsPerSheet int) reporttest.Workbook {
	t.Helper()
	var out bytes.Buffer
	if err := write(t.Context(), &out, r, rowsPerSheet); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(cmp.Or(*keep, t.TempDir()), filepath.Base(t.Name())+".xlsx")
	if err := os.WriteFile(path, out.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return reporttest.Check(t, path)
}

const ample = 1 << 20

func TestSamplesAreSound(t *testing.T) {
	for name, c := range map[string]struct {
		report *document.Report
		charts int
	}{"plan": {planSample(), 8}, "backtest": {backtestSample(), 4}, "strategies": {strategySample(), 3}} {
		t.Run(name, func(t *testing.T) {
			got := render(t, c.report, ample)
			if len(got.Charts()) != c.charts || got.Title != c.report.Title || !got.Sheets[0].Says(c.report.Verdict) {
				t.Errorf("title %q, charts %q, summary %q", got.Title, got.Charts(), got.Sheets[0].Texts)
			}
		})
	}
}

// counting returns a table of the numbers from 1 to n, with their total.
func counting(title string, n int) *document.Table {
	t := document.NewTable(title, document.Col("Node", document.General), document.Total("Value", document.Money))
	for i := 1; i <= n; i++ {
		t.Add(document.Str(fmt.Sprint("n", i)), document.Num(float64(i)))
	}
	return t
}

func names(w reporttest.Workbook) []string {
	var all []string
	for _, s := range w.Sheets {
		all = append(all, s.Name)
	}
	return all
}

func TestLongTablesContinueOnFurtherSheets(t *testing.T) {
	const rows, perSheet, total = 2500, 1200, 2500 * 2501 / 2
	nodes := counting("Nodes", rows)
	r := &document.Report{Title: "Tree", Summary: []document.Block{nodes.Top(3)}}
	r.AddSheet("Nodes", "Nodes", nodes)
	got := render(t, r, perSheet)

	if want := []string{"Summary", "Nodes", "Nodes (2)", "Nodes (3)"}; !slices.Equal(names(got), want) {
		t.Fatalf("sheets %q, want %q", names(got), want)
	}
	var numbers []float64
	for _, s := range got.Sheets[1:] {
		numbers = append(numbers, s.Numbers...)
		if s.Frozen != "A4" {
			t.Errorf("%s is frozen at %q", s.Name, s.Frozen)
		}
	}
	if len(numbers) != rows+1 || !slices.IsSorted(numbers) || numbers[rows] != total {
		t.Errorf("%d numbers, ending in %v", len(numbers), numbers[len(numbers)-1])
	}
	summary := got.Sheets[0]
	formula := "=SUM('Nodes'!B4:B1203,'Nodes (2)'!B4:B1203,'Nodes (3)'!B4:B103)"
	if summary.Formulas[formula] != total || !summary.Says("and 2497 more: see sheet Nodes") {
		t.Errorf("the summary has %v and %q", summary.Formulas, summary.Texts)
	}
}

func TestAnExcerptFindsAnEqualTable(t *testing.T) {
	r := &document.Report{Title: "Tree", Summary: []document.Block{counting("Nodes", 5).Top(3), counting("Nodes", 6).Top(2)}}
	r.AddSheet("Detail", "Detail", counting("Nodes", 5))
	got := render(t, r, 1000)
	if summary := got.Sheets[0]; len(got.Sheets) != 3 || !summary.Says("and 2 more: see sheet Detail") || !summary.Says("and 4 more: see sheet Nodes") {
		t.Errorf("sheets %q, and a summary of %q", names(got), summary.Texts)
	}
}

func TestALongTableLeavesTheSheetOfItsChart(t *testing.T) {
	nodes := counting("Nodes", 2*streamedRows)
	r := &document.Report{}
	r.AddSheet("Both", "Both", nodes,
		document.Chart{Kind: document.Lines, Title: "Values", YLabel: "Value", Table: nodes, Series: document.Main.Of(1)})
	got := render(t, r, ample)
	both, own := got.Sheet(t, "Both"), got.Sheet(t, "Nodes")
	if len(both.Charts) != 1 || both.Rows > streamedRows || len(own.Numbers) != len(nodes.Rows)+1 {
		t.Errorf("%d charts among %d rows, and %d numbers apart", len(both.Charts), both.Rows, len(own.Numbers))
	}
}

func TestUserTextStaysText(t *testing.T) {
	texts := []string{"=1+1", "+A1", "-2", "@SUM(A1)", "#N/A", "007", `<b>&"'`, ` t="str"><f>`, "国債"}
	r := &document.Report{Title: "R&D <plan>"}
	for _, rows := range []int{0, streamedRows} {
		table := counting("=Title", rows)
		for _, text := range append(texts, "bell\a\x00") {
			table.Add(document.Str(text), document.Num(1))
		}
		r.AddSheet("It's", "Names", table)
		r.Summary = append(r.Summary,
			document.Chart{Kind: document.Bars, Title: texts[6], YLabel: texts[0], Table: table, Series: document.Main.Of(1)})
	}
	got := render(t, r, ample)
	for _, s := range got.Sheets[1:] {
		for _, text := range append(texts, "bell\ufffd\ufffd") {
			if !slices.Contains(s.Texts, text) {
				t.Errorf("%s has lost %q", s.Name, text)
			}
		}
		if len(s.Formulas) != 1 {
			t.Errorf("%s has formulas %v, want only the total", s.Name, s.Formulas)
		}
	}
	if got.Charts()[0] != texts[6] {
		t.Errorf("chart titled %q", got.Charts()[0])
	}
}

func TestSheetNamesAreLegalAndUnique(t *testing.T) {
	const long = "Allocation by rating and maturity band"
	r := &document.Report{}
	for _, name := range []string{"summary", "", "'P/L [net]: a*b?'", "History", long, long, "Sheet1", strings.Repeat("𝛼", 20)} {
		r.AddSheet(name, "Title")
	}
	want := []string{"Summary", "summary (2)", "Sheet", "P L net a b", "History (2)",
		"Allocation by rating and", "Allocation by rating and (2)", "Sheet1", strings.Repeat("𝛼", 15)}
	if got := names(render(t, r, ample)); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestAChartOfAMissingColumnIsRefused(t *testing.T) {
	r := &document.Report{Summary: []document.Block{document.Chart{Title: "Odd", Table: counting("", 1), Series: document.Main.Of(2)}}}
	if err := Write(context.Background(), io.Discard, r); err == nil || !strings.Contains(err.Error(), `"Odd": its table has no column 2`) {
		t.Errorf("got %v", err)
	}
}

func TestNothingIsWrittenOnceCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var out bytes.Buffer
	if err := Write(ctx, &out, planSample()); !errors.Is(err, context.Canceled) || out.Len() > 0 {
		t.Errorf("got %v after %d bytes", err, out.Len())
	}
}

func anyTable(t *rapid.T) *document.Table {
	text := rapid.SampledFrom([]string{"", "Bond", "=A1", strings.Repeat("long words ", 30), strings.Repeat("x", 90)})
	format := rapid.SampledFrom([]document.Format{document.General, document.Money, document.Percent, document.BasisPoints, document.Years})
	number := rapid.OneOf(rapid.Float64Range(-1e12, 1e12), rapid.SampledFrom([]float64{0, 1, 2, math.NaN(), math.Inf(1)}))
	table := document.NewTable(text.Draw(t, "title"))
	for range rapid.IntRange(1, 14).Draw(t, "columns") {
		table.Columns = append(table.Columns,
			document.Column{Header: text.Draw(t, "header"), Format: format.Draw(t, "format"), Total: rapid.Bool().Draw(t, "total")})
	}
	cell := rapid.OneOf(rapid.Map(number, document.Num), rapid.Map(number, document.Num), rapid.Map(text, document.Str))
	table.Rows = rapid.SliceOfN(rapid.SliceOfN(cell, 0, len(table.Columns)), 0, 5).Draw(t, "rows")
	table.Highlight()
	return table
}

func anyChart(t *rapid.T, table *document.Table) document.Chart {
	column := rapid.IntRange(0, len(table.Columns)-1)
	c := document.Chart{Title: "Title", XLabel: "X", YLabel: "Y", Table: table, X: column.Draw(t, "x")}
	c.Kind = document.ChartKind(rapid.IntRange(0, int(document.Histogram)).Draw(t, "kind"))
	for range rapid.IntRange(0, 13).Draw(t, "series") {
		role := document.Role(rapid.IntRange(0, int(document.Band)).Draw(t, "role"))
		c.Series = append(c.Series, role.Of(column.Draw(t, "y"))...)
	}
	c.Limits = []document.Limit{{Label: "Limit", Value: 1, Level: rapid.Bool().Draw(t, "level")}}
	return c
}

func TestOddReportsAreSound(t *testing.T) {
	sheets := rapid.Custom(func(t *rapid.T) document.Sheet {
		a, b := anyTable(t), anyTable(t)
		facts := document.Facts{}
		for i := range a.Rows {
			facts.Add(b.Title, a.At(i, 0), a.Title)
		}
		blocks := []document.Block{a, b.Top(2), facts, anyChart(t, a), anyChart(t, b), document.Text{Heading: a.Title}}
		return document.Sheet{Name: "Odd", Blocks: rapid.Permutation(blocks).Draw(t, "order")}
	})
	r := &document.Report{Summary: sheets.Example(0).Blocks}
	for seed := range 25 {
		r.Sheets = append(r.Sheets, sheets.Example(1+seed))
	}
	if got := render(t, r, ample); len(got.Charts()) == 0 {
		t.Error("no chart was drawn")
	}
}

func BenchmarkWriteLongTable(b *testing.B) {
	r := &document.Report{}
	r.AddSheet("Nodes", "Nodes", counting("Nodes", 100_000))
	for b.Loop() {
		if err := Write(context.Background(), io.Discard, r); err != nil {
			b.Fatal(err)
		}
	}
}
