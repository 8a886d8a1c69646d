package terminal_test

import (
	"math"
	"os"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/internal/report/terminal"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func ExampleWrite() {
	trades := report.NewTable("Trades", report.Col("Bond", report.General),
		report.Col("Yield", report.Percent), report.Total("Value", report.Money))
	trades.Add(report.Str("Treasury 2011"), report.Num(0.042), report.Num(1250))
	trades.Highlight()
	trades.Add(report.Str("国債"), report.Num(math.NaN()), report.Num(-1e-12))
	trades.Add(report.Str("Acme 2006"), report.Num(0.07), report.Num(50))
	outlook := report.Facts{Heading: "Outlook"}
	outlook.Add("Expected wealth", report.Money.Of(108.25), "after 18 months")
	outlook.Add("Scenarios", report.Int(1000), "")

	_ = terminal.Write(os.Stdout, &report.Report{
		Title:   "Plan",
		Verdict: "Every limit holds.",
		Summary: []report.Block{outlook, report.Chart{}, trades.Top(2), report.NewTable("Breaches")},
	})
	// Output:
	// Plan
	//
	// Every limit holds.
	//
	// Outlook
	//   Expected wealth  108.25  after 18 months
	//   Scenarios         1,000
	//
	// Trades
	//   Bond           Yield     Value
	//   -------------  -----  --------
	// > Treasury 2011  4.20%  1,250.00
	//   国債               –      0.00
	//   and 1 more
	//   -------------  -----  --------
	//   Total                 1,300.00
	//
	// Breaches
	//   None
}

func TestAnyTextFitsTheLineAndCannotDriveTheTerminal(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		text := rapid.StringN(0, 200, -1).Draw(t, "text") + "\x1b[2J\r"
		table := report.NewTable(text, report.Col(text, report.General),
			report.Col(text, report.Money), report.Col(text, report.General))
		table.Add(report.Str(text), report.Num(1250000000), report.Fail(text))
		facts := report.Facts{Heading: text}
		facts.Add(text, report.Str(text), text)

		var out strings.Builder
		r := &report.Report{Title: text, Verdict: text, Summary: []report.Block{table, facts}}
		if err := terminal.Write(&out, r); err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(out.String(), "\n") {
			if report.Width(line) > 100 || strings.ContainsFunc(line, unicode.IsControl) {
				t.Fatalf("bad line %q", line)
			}
		}
		if !strings.Contains(out.String(), "1,250,000,000") {
			t.Fatalf("the number is broken:\n%s", out.String())
		}
	})
}
