package report_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/report"
)

func TestCellsAreShownToFitTheirSize(t *testing.T) {
	tokyo := time.FixedZone("", 9*60*60)
	for want, cell := range map[string]report.Cell{
		"100.00":         report.Money.Of(100),
		"-1,250,000,000": report.Money.Of(-1.25e9),
		"0.0123":         report.Money.Of(0.01234),
		"0.00":           report.Money.Of(-1e-13),
		"0.3712":         report.Units.Of(0.37119),
		"4.20%":          report.Percent.Of(0.042),
		"0.0030%":        report.Percent.Of(3e-5),
		"12.0 bp":        report.BasisPoints.Of(0.0012),
		"0.25":           report.Years.Of(0.25),
		"5":              report.Years.Of(5),
		"1,000":          report.Int(1000),
		"3.1416":         report.Num(math.Pi),
		"2.50E-08":       report.Num(2.5e-8),
		"–":              report.Money.Of(math.Inf(1)),
		"2001-06-29":     report.Day(time.Date(2001, 6, 29, 1, 0, 0, 0, tokyo)),
		"1953-04-01":     report.Day(time.Date(1953, 4, 1, 23, 0, 0, 0, time.UTC)),
	} {
		if got := cell.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestADateIsItsNumberInASpreadsheet(t *testing.T) {
	if got := report.Day(time.Date(2008, 1, 1, 0, 0, 0, 0, time.UTC)).Value(); got != 39448 {
		t.Errorf("got %v, want 39448", got)
	}
}

func TestAColumnSharesItsDecimals(t *testing.T) {
	table := report.NewTable("", report.Total("Value", report.Money))
	for _, cell := range []report.Cell{report.Num(2e6), report.Money.Of(12.3), report.Num(math.NaN())} {
		table.Add(cell)
	}
	var got []string
	for _, cell := range []report.Cell{table.At(1, 0), report.Percent.Of(0.5), table.Footer(0)} {
		got = append(got, cell.Show(cell.Notation(table.Notations()[0])))
	}
	if want := []string{"12", "50.00%", "2,000,012"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASmallHoldingIsNotShownAsNone(t *testing.T) {
	table := report.NewTable("", report.Col("Units", report.Units))
	table.Add(report.Num(150000))
	small := report.Num(0.25)
	if got := small.Show(small.Notation(table.Notations()[0])); got != "0.2500" {
		t.Errorf("got %q", got)
	}
}

func TestJSONKeepsOrderAndHasNoNaN(t *testing.T) {
	var holdings, none report.Named
	holdings.Add("z", 0.37)
	holdings.Add(`a"`, math.NaN())
	holdings.Add("m", math.Copysign(0, -1))
	got, err := json.Marshal([]report.Named{holdings, none})
	if want := `[{"z":0.37,"a\"":null,"m":0},{}]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}
