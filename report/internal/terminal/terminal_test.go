package terminal_test

import (
	"math"
	"os"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/terminal"
)

func ExampleWrite() {
	trades := document.NewTable("Trades", document.Col("Bond", document.General),
		document.Col("Yield", document.Percent), document.Total("Value", document.Money))
	trades.Add(document.Str("Treasury 2011"), document.Num(0.042), document.Num(1250))
	trades.Highlight()
	trades.Add(document.Str("国債"), document.Num(math.NaN()), document.Num(-1e-12))
	trades.Add(document.Str("Acme 2006"), document.Num(0.07), document.Num(50))
	outlook := document.Facts{Heading: "Outlook"}
	outlook.Add("Expected wealth", document.Money.Of(108.25), "after 18 months")
	outlook.Add("Scenarios", document.Int(1000), "")

	_ = terminal.Write(os.Stdout, &document.Report{
		Title:   "Plan",
		Verdict: "Every limit holds.",
		Summary: []document.Block{outlook, document.Chart{}, trades.Top(2), document.NewTable("Breaches")},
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
		table := document.NewTable(text, document.Col(text, document.General),
			document.Col(text, document.Money), document.Col(text, document.General))
		table.Add(document.Str(text), document.Num(1250000000), document.Fail(text))
		facts := document.Facts{Heading: text}
		facts.Add(text, document.Str(text), text)

		var out strings.Builder
		r := &document.Report{Title: text, Verdict: text, Summary: []document.Block{table, facts}}
		if err := terminal.Write(&out, r); err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(out.String(), "\n") {
			if document.Width(line) > 100 || strings.ContainsFunc(line, unicode.IsControl) {
				t.Fatalf("bad line %q", line)
			}
		}
		if !strings.Contains(out.String(), "1,250,000,000") {
			t.Fatalf("the number is broken:\n%s", out.String())
		}
	})
}
