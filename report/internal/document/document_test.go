package document_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/report/internal/document"
)

func TestCellsAreShownToFitTheirSize(t *testing.T) {
	tokyo := time.FixedZone("", 9*60*60)
	for want, cell := range map[string]document.Cell{
		"100.00":         document.Money.Of(100),
		"-1,250,000,000": document.Money.Of(-1.25e9),
		"0.0123":         document.Money.Of(0.01234),
		"0.00":           document.Money.Of(-1e-13),
		"0.3712":         document.Units.Of(0.37119),
		"4.20%":          document.Percent.Of(0.042),
		"0.0030%":        document.Percent.Of(3e-5),
		"12.0 bp":        document.BasisPoints.Of(0.0012),
		"0.25":           document.Years.Of(0.25),
		"5":              document.Years.Of(5),
		"1,000":          document.Int(1000),
		"3.1416":         document.Num(math.Pi),
		"2.50E-08":       document.Num(2.5e-8),
		"–":              document.Money.Of(math.Inf(1)),
		"2001-06-29":     document.Day(time.Date(2001, 6, 29, 1, 0, 0, 0, tokyo)),
		"1953-04-01":     document.Day(time.Date(1953, 4, 1, 23, 0, 0, 0, time.UTC)),
	} {
		if got := cell.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestADateIsItsNumberInASpreadsheet(t *testing.T) {
	if got := document.Day(time.Date(2008, 1, 1, 0, 0, 0, 0, time.UTC)).Value(); got != 39448 {
		t.Errorf("got %v, want 39448", got)
	}
}

func TestAColumnSharesItsDecimals(t *testing.T) {
	table := document.NewTable("", document.Total("Value", document.Money))
	for _, cell := range []document.Cell{document.Num(2e6), document.Money.Of(12.3), document.Num(math.NaN())} {
		table.Add(cell)
	}
	var got []string
	for _, cell := range []document.Cell{table.At(1, 0), document.Percent.Of(0.5), table.Footer(0)} {
		got = append(got, cell.Show(cell.Notation(table.Notations()[0])))
	}
	if want := []string{"12", "50.00%", "2,000,012"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASmallHoldingIsNotShownAsNone(t *testing.T) {
	table := document.NewTable("", document.Col("Units", document.Units))
	table.Add(document.Num(150000))
	small := document.Num(0.25)
	if got := small.Show(small.Notation(table.Notations()[0])); got != "0.2500" {
		t.Errorf("got %q", got)
	}
}

func TestJSONKeepsOrderAndHasNoNaN(t *testing.T) {
	var holdings, none document.Named
	holdings.Add("z", 0.37)
	holdings.Add(`a"`, math.NaN())
	holdings.Add("m", math.Copysign(0, -1))
	got, err := json.Marshal([]document.Named{holdings, none})
	if want := `[{"z":0.37,"a\"":null,"m":0},{}]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}
