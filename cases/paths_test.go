package cases

import (
	"fmt"
	"strings"
	"testing"
)

// pathsOf loads a set and writes out its dates, and each node's parent, cash growth, prices, flows and factors.
func pathsOf(t *testing.T, settings string, files ...string) (string, error) {
	t.Helper()
	all := map[string]string{"case.yaml": "version: 1\nscenarios: {file: equity.csv, " + settings + "}"}
	for i, text := range files {
		all[[]string{"equity.csv", "other.csv"}[i]] = text
	}
	c, err := Load(t.Context(), writeFiles(t, all))
	if err != nil {
		return "", err
	}
	return describePaths(c), nil
}

func describePaths(c *Case) string {
	t := c.fromFile
	text := fmt.Sprint(t.Times())
	for node := range t.Len() {
		text += fmt.Sprintf(" %d:%.6g%.6g", t.Parent(node), t.CashGrowth(node), t.Prices(node))
	}
	return text
}

func TestEveryLayoutOfASetGivesTheSameTree(t *testing.T) {
	const want = "[0 1 2] -1:1[100] 0:1.02[110] 0:1.02[90] 1:1.02[121] 2:1.02[99]"
	for _, c := range [][]string{
		{"", "Trial,Timestep,CashIndex,Equity\n1,0,1,100\n1,1,1.02,110\n1,2,1.0404,121\n2,0,1,100\n2,1,1.02,90\n2,2,1.0404,99"},
		{"", "Month;Scenario;Equity return (%);Short rate;CPI\n24;a;10;0,09;1\n24;b;10;0,09;1\n0;a;;0,02;1\n0;b;;0,02;1\n12;a;10;0,02;1\n12;b;-10;0,02;1"},
		{"", "path,year,cash_return,equity\n1,1,0.02,0.1\n1,2,0.02,0.1\n2,1,0.02,-0.1\n2,2,0.02,0.1"},
		{"", "Trial,Variable,2025,2026,2027\n1,Equity,100,110,121\n1,Cash,1,1.02,1.0404\n2,Equity,100,90,99\n2,Cash,1,1.02,1.0404"},
		{"cash: 2%", "Sim,Date,Variable,Value\n1,2025-12-31,eq,100\n1,2026-12-31,eq,110\n1,2027-12-31,eq,121\n2,2025-12-31,eq,100\n2,2026-12-31,eq,90\n2,2027-12-31,eq,99"},
		{"cash: 2%, columns: {path: A, time: B}, assets: {e: {gross_returns: C}}", "1,1,1.1\n1,2,1.1\n2,1,0.9\n2,2,1.1"},
		{"", "TRIAL,TIMESTEP,SHORTRATE,EQUITYRETURN\n1,1,0.02,0.1\n1,2,0.02,0.1\n2,1,0.02,-0.1\n2,2,0.02,0.1"},
		{"cash: 2%", "100,110,121\n100,90,99"},
		{"cash: 2%, percent: true", "t1,t2\n10,10\n-10,10"},
		{"cash: 2%", "Year,Path 1,Path 2\n0,100,100\n1,110,90\n2,121,99"},
		{"cash: 2%, paths_in: columns", "0.1,-0.1\n0.1,0.1"},
		{"cash: 2%, origin: 1", ",1,2,3\n1,100,110,121\n2,100,90,99"},
		{"cash: 2%, step: 6m, dates: [1y, 2y]", "100,7,110,7,121,7\n100,7,90,7,99,7"},
		{"cash: 2%, horizon: 2y, assets: {e: {levels: equity, start: 100}}", "110,121,5\n90,99,5"},
		{"cash: {rates: other.csv}", "Trial,1,2\na,0.1,0.1\nb,-0.1,0.1", "Trial,0,1\nb,2%,2%\na,2%,2%"},
	} {
		if got, err := pathsOf(t, c[0], c[1:]...); got != want {
			t.Errorf("%q: got %s, %v", c, got, err)
		}
	}
	for name, want := range map[string]string{
		"esg-paths":           "[0 1 2] -1:1[100] 0:1.02[109] 0:1.02[96] 0:1.02[105] 1:1.02[118.81] 2:1.02[92.16] 3:1.02[110.25]",
		"esg-paths/wide.yaml": "[0 1 2] -1:1[100] 0:1.01[110] 0:1.02[102] 1:1.02[104.5] 2:1.03[109.14]",
	} {
		if got := describePaths(trial{name: name}.read(t)); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestASetBringsItsLiabilities(t *testing.T) {
	c, err := Load(t.Context(), writeFiles(t, map[string]string{
		"case.yaml": "version: 1\nscenarios: {file: s.csv, cash: 10%, dates: [2y], liability_value: other.csv, assets: {e: {levels: Equity, income: Rent}}}",
		"s.csv":     "Trial,Year,Equity,Rent,Liability (000),Weight\na,0,1,,,3\na,1,1,1,1,3\na,2,1,1,2,3\nb,0,1,,,1\nb,1,1,0,0,1\nb,2,1,0,5,1",
		"other.csv": "Trial,0,1,2\nb,9,8,7\na,9,6,4",
	}))
	if err != nil {
		t.Fatal(err)
	}
	paths := c.fromFile
	got := fmt.Sprintf("%v %.6g %.6g %.6g %.6g %g", paths.Factors(), paths.FactorValues(0), paths.FactorValues(1), paths.FactorValues(2), paths.Flows(1), paths.Probabilities(1))
	if want := "[liability liability_value] [0 9] [3100 4] [5000 7] [2.1] [0.75 0.25]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFaultsOfASet(t *testing.T) {
	const head = "Trial,Year,Cash,Equity\n1,0,1,100\n1,1,1.02,110\n"
	for want, c := range map[string][]string{
		"line 4: path 2 lacks the date":           {"", head + "2,0,1,100"},
		"line 4, column B: path 1 has th":         {"", head + "1,1,1.02,110"},
		"line 5, column D: \"x\" is not":          {"", head + "2,0,1,100\n2,1,1.02,x"},
		"start all paths alike":                   {"assets: {e: {levels: Equity}}", head + "2,0,1,101\n2,1,1.02,90"},
		"has no variable \"Bond\"":                {"assets: [Bond]", head},
		"earns 30.00% on average":                 {"", "Trial,Year,Short rate,Equity\n1,0,0.3,100\n1,1,0.3,110"},
		"line 2, column C: \"Cash\" has no level": {"", "Trial,Year,Cash,Equity\n1,0,,100\n1,1,1.02,110\n2,0,1,100\n2,1,1.02,90"},
		"cannot be the label of a path":           {"cash: 0", "about 0.1,0.2\n0.02,0.07"},
		"nothing says what cash earns":            {"", "100,110\n100,90"},
		"percent: true for percentages":           {"cash: 0", "7.5,-3\n-4,12"},
		"has returns at today's date":             {"cash: 0", "Trial,2026,2027\n1,0.1,0.1\n2,-0.1,0.2"},
		"has no level today":                      {"cash: 0", "Trial,1,2\n1,100,110\n2,100,90"},
		"the same paths":                          {"cash: {rates: other.csv}", "0.1,0.1\n0.2,0.3", "0.01,0.01"},
		"only a set of paths takes":               {"skip: 9", "node,parent,time,probability,cash_growth,price:a\n0,,0,1,1,1\n1,0,1,1,1,1"},
	} {
		if _, err := pathsOf(t, c[0], c[1:]...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", c, err, want)
		}
	}
}

func TestATreeFilesColumnOfTextGivesAWarning(t *testing.T) {
	c, err := Load(t.Context(), writeFiles(t, map[string]string{
		"case.yaml": "version: 1\nscenarios: {file: t.csv}",
		"t.csv":     "node,parent,time,probability,cash_growth,price:a,cpi,Liability value (EUR m)\n0,,0,1,1,1,1,2\n1,0,1,1,1,1,1.o2,3",
	}))
	if err != nil || !strings.Contains(fmt.Sprint(c.Warnings), "line 3, column G: cpi: the column is left out") {
		t.Fatalf("got %v, %v", c, err)
	}
	if got := fmt.Sprint(c.fromFile.Factors(), c.fromFile.FactorValues(1)); got != "[liability_value] [3e+06]" {
		t.Errorf("got %s", got)
	}
}
