package cases

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

const marketExample = "examples/allocation/case.yaml"

func readTestCorrelation(t *testing.T, text, file string) ([][]float64, error) {
	t.Helper()
	doc, err := settings.Parse(writeFiles(t, map[string]string{"m.csv": file}), []byte("correlation: "+text), nil)
	if err != nil {
		t.Fatal(err)
	}
	return readCorrelation(doc.Root().Key("correlation"), []string{"a", "b", "c"}), doc.Err()
}

func TestFormsOfACorrelation(t *testing.T) {
	want := [][]float64{{1, 0.6, 0}, {0.6, 1, 0.48}, {0, 0.48, 1}}
	for _, form := range [][2]string{
		{"[[1, 0.6, 0], [0.6, 1, 0.48], [0, 0.48, 1]]"},
		{"{c: [1, 0.48, 0], b: [48%, 1, 60%], a: [0, 0.6, 1]}"},
		{"{loadings: [[1, 0, 0], [0.6, 0.8, 0], [0, 0.6, 0.8]]}"},
		{"m.csv", ",A,B,C\nA,1,,\nB,0.6,1,\nC,0,0.48,1\n"},
		{"m.csv", "in %;c;x;a;b\nc;100;5;0;48,0\nx;5;100;5;5\na;0;5;100;60\nb;48;5;60;100\n"},
		{"{file: m.csv, percent: true}", "100,60,0\n60,100,48\n0,48,100\n"},
	} {
		got, err := readTestCorrelation(t, form[0], form[1])
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-12)); err != nil || diff != "" {
			t.Errorf("%q: %v %s", form, err, diff)
		}
	}
}

func TestFaultsInACorrelation(t *testing.T) {
	for want, form := range map[string][2]string{
		"one for each of a, b, c": {"[[1, 0], [0, 1]]"},
		"give a square matrix":    {"[[1, 0, 0], [0, 1, 0]]"},
		`"c" should label`:        {"{a: [1, 0, 0], b: [0, 1, 0], d: [0, 0, 1]}"},
		"of b sum to 0.5":         {"{loadings: [[1, 0], [0.5, 0.5], [0, 1]]}"},
		"ambiguous":               {"60"},
		"m.csv":                   {"m.csv", ",a,b,c\na,1,,\nb,0.6,1,\nc,,0.48,1\n"},
	} {
		if _, err := readTestCorrelation(t, form[0], form[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestZagstsPrintedMatrixNeedsRepair(t *testing.T) {
	printed := "scenarios.market.correlation=" + testenv.Shared(t, "published", "zagst-correlation.csv")
	_, err := Load(t.Context(), marketExample, printed)
	if err == nil || !strings.Contains(err.Error(), "worst eigenvalue is -0.0068") || !strings.Contains(err.Error(), "repair_correlation: true") {
		t.Fatalf("got %v", err)
	}
	c, err := Load(t.Context(), marketExample, printed, "scenarios.market.repair_correlation=true")
	if err != nil {
		t.Fatal(err)
	}
	if note := c.Generator.Process.(interface{ Notes() []string }).Notes()[0]; !strings.Contains(note, "largest change is 0.00") {
		t.Error(note)
	}
}

func TestLongRunLevelAndExpectedReturn(t *testing.T) {
	path := writeFiles(t, map[string]string{"case.yaml": `version: 1
scenarios:
  dates: [1y]
  branching: [1]
  market:
    yields: [{name: y, maturity: 5y, start: 2%, long_run: 4%, mean_reversion: 0.5, volatility: 80bp}]
    indices: [{name: s, start: 4000, expected_return: 7%, volatility: 20%}]
    correlation: -20%
`})
	c, err := Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	tr, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	got, want := []float64{tr.FactorValues(1)[0], tr.Prices(1)[1]}, []float64{0.04 - 0.02*math.Exp(-0.5), 4280}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Error(diff)
	}
}
