package settings

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// load parses a case in a folder that also holds t.csv.
func load(t *testing.T, text, csv string, overrides ...string) *Document {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("t.csv", []byte(csv), 0o600); err != nil {
		t.Fatal(err)
	}
	doc, err := Parse("case.yaml", []byte(text), overrides)
	if err != nil {
		t.Fatal(err)
	}
	doc.SetToday(time.Date(2025, 6, 30, 0, 0, 0, 0, time.UTC))
	return doc
}

// requireFaults checks that each line of err contains the text wanted of it.
func requireFaults(t *testing.T, err error, want ...string) {
	t.Helper()
	got := fault.Split(err)
	if !slices.EqualFunc(got, want, func(e error, w string) bool { return fault.Is(e) && strings.Contains(e.Error(), w) }) {
		t.Errorf("got\n%v\nwant\n%s", err, strings.Join(want, "\n"))
	}
}

func TestAllFaultsComeTogetherInFileOrder(t *testing.T) {
	doc := load(t, `alm:
  csah: 100
  cost: 5
  limit: .nan
  view: trade
  dates: [6m, soon]
  risk: 3
  count: 2.5
  count: 3
`, "")
	alm := doc.Root().Key("alm")
	alm.Key("count").Int(0)
	alm.Key("risk").Key("level").Required().Share(0)
	for _, item := range alm.Key("dates").Items() {
		item.Time(0)
	}
	alm.Key("view").Choice("", "trader", "regulator")
	alm.Key("limit").Number(0)
	alm.Key("cost").Rate(0)
	alm.Key("cash").Required().Number(0)
	alm.Locate(errors.Join(fault.Setting("cost", "an echo"), fault.Setting("risk.level", "an echo"), fault.Setting("dates.0", "too soon")))
	requireFaults(t, doc.Err(),
		"case.yaml, line 1: alm.cash: is required", `line 2: alm.csah: unknown key; did you mean "cash"?`,
		"line 3: alm.cost: 5 is ambiguous, since a bare number is a fraction; write 5% or 500%", `line 4: alm.limit: ".nan" is not a number`,
		"line 5: alm.view", "line 6: alm.dates.1", "line 6: alm.dates.0: too soon", "line 7: alm.risk: is \"3\"; it should be a block",
		"line 8: alm.count: \"2.5\" is not a whole", "line 9: alm.count: is given twice, first at line 8")
}

func TestAHighBareRateGivesAWarning(t *testing.T) {
	doc := load(t, "coupon: 0.5\nyield: 50%\nvolatility: 0.5", "")
	for _, key := range []string{"coupon", "yield", "volatility"} {
		if got := doc.Root().Key(key).Rate(0); got != 0.5 {
			t.Errorf("%s: got %g", key, got)
		}
	}
	requireFaults(t, warningsAsFaults(doc), "line 1: coupon: 0.5 is read as 50%, since a bare number is a fraction; write 0.5% or 50%")
}

func TestUnusableCases(t *testing.T) {
	bomb := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := range 9 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 9))
	}
	for text, want := range map[string]string{
		bomb: "once its aliases are expanded", "a: &a [*a]": "contains itself", "a: " + strings.Repeat("[", 50) + strings.Repeat("]", 50): "nested more than",
		"": "holds no settings", "a,b\n1,2": "holds no settings", "a:\n\tb: 1": "line 2: is indented with a tab", "a: 1\nb: c: d": "line 2: is not valid YAML",
		"a: 1\n---\nb: 2": "second document", strings.Repeat("#", sizeLimit+1): "limit for a case",
	} {
		_, err := Parse("case.yaml", []byte(text), nil)
		requireFaults(t, err, want)
	}
}

func TestOverrides(t *testing.T) {
	const text = "a: &x {b: [1, 2, {c: 3}], d: 4}\ne: {<<: *x, d: 5}\nschedule: {0.5: 8, 1.0: 20}"
	doc := load(t, text, "", "a.b.2.c=6m", "a.b.0=null", "a.d=null", "new.key=[1, 2]", "e.b=x", "schedule.0.5=9", "schedule.12m=21", "schedule.1.5=7")
	want := []Setting{{"a.b.0", "2"}, {"a.b.1", "{c: 6m}"}, {"e", "{d: 5, b: x}"}, {"schedule", "{0.5: 9, 1.0: 21, 1.5: 7}"}, {"new.key", "[1, 2]"}}
	if diff := cmp.Diff(want, doc.Echo()); diff != "" {
		t.Error(diff)
	}
	_, err := Parse("case.yaml", []byte(text), []string{"a", "a.b.7=1", "a.d.e=1", "a.z=null", "a.d=["})
	requireFaults(t, err, "--set a: needs a key and a value", "has no item", "set it as a whole", "no a.z to remove", "not valid YAML")

	doc = load(t, "cash: 1", "", "csah=2")
	doc.Root().Key("cash").Number(0)
	requireFaults(t, doc.Err(), "--set csah=2: csah: unknown key")
}

func readBonds(doc *Document) string {
	var bonds []string
	for _, row := range doc.Root().Key("bonds").Rows() {
		bonds = append(bonds, fmt.Sprint(row.Key("name").Required().Text(""), " ", row.Key("coupon").Rate(0), " ", row.Key("maturity").Required().Time(0)))
	}
	return strings.Join(bonds, "; ")
}

func TestRows(t *testing.T) {
	for _, c := range [][2]string{
		{"bonds: [{name: A, coupon: 5%, maturity: 18m}, {name: B, maturity: 2027-06-30}]", ""},
		{"bonds: t.csv", "Maturity , NAME,Coupon\n31/12/2026,A,0.05\n2y,B,"},
		{"bonds: t.csv", "name;Coupon (%);Maturity (months)\nA;5,0;18\nB;0;24"},
		{"bonds: t.csv", "name,coupon,maturity\n,bp,years\nA,500,1.5\nB,0,2"},
		{"bonds: {file: t.csv, percent: true}", "name,coupon,maturity\nA,5,1.5\nB,0,2"},
		{"bonds: {file: t.csv, percent: [coupon], decimal: comma, rows: 2-4}", "x;y;z\nname;coupon;maturity\nA;5,000;1,500\nB;;2\nC;;3"},
	} {
		doc := load(t, c[0], c[1])
		if got := readBonds(doc); got != "A 0.05 1.5; B 0 2" || doc.Err() != nil || len(doc.Warnings()) > 0 {
			t.Errorf("%q: got %s, %v, %q", c, got, doc.Err(), doc.Warnings())
		}
	}
}

func TestFaultsNameTheCell(t *testing.T) {
	for csv, want := range map[string][]string{
		"name,coupon,maturity\nA,5,03/04/2030\n\n#REF!,1%,": {
			"t.csv, line 2, column B: bonds.0.coupon: 5 is ambiguous", "date_order: dmy", "line 4, column A: bonds.1.name: holds the error #REF!", "line 4, column C: bonds.1.maturity: is empty"},
		"name,cupon\nA,1%\nB,2%":                     {`line 1: bonds: needs a column headed "maturity"`, `line 1, column B: bonds: unknown column "cupon"; did you mean "coupon"?`},
		"name,maturity,AnnualCoupon\nA,1,1%\nB,2,2%": {`column C: bonds: unknown column "AnnualCoupon"; if it holds "coupon", name the table as {file: NAME, columns: {coupon: "AnnualCoupon"}}`},
		"name,maturity,Maturity\nA,1,2\nB,1,2":       {"line 1, column C: bonds: a second column"},
		"name,maturity,coupon\nA,1,5,0.02\nB,2,0.03": {"line 2: bonds.0: has more cells than the header"},
		"": {"case.yaml, line 1: bonds: t.csv: has no rows"},
	} {
		doc := load(t, "bonds: t.csv", csv)
		readBonds(doc)
		requireFaults(t, doc.Err(), want...)
	}
	doc := load(t, "bonds: t.csv", "name,ISIN,maturity\nA,x,1\nB,y,-1")
	readBonds(doc)
	doc.Root().Locate(fault.Setting("bonds.1.maturity", "has passed"))
	requireFaults(t, doc.Err(), "t.csv, line 3, column C: bonds.1.maturity: has passed")
	if got := fmt.Sprint(doc.Warnings(), doc.Inputs(), doc.Asked()); got != `[t.csv, line 1: bonds: the column "ISIN" is not used] [t.csv] [bonds bonds.*.coupon bonds.*.maturity bonds.*.name]` {
		t.Errorf("got %s", got)
	}
}

func readSchedule(doc *Document) (all []float64) {
	for _, e := range doc.Root().Key("due").Entries() {
		all = append(all, e.Key.Time(0), e.Value.Number(0))
	}
	return all
}

func TestEntries(t *testing.T) {
	for _, c := range [][2]string{
		{"due: {0.5: 8, 2y: 2000}", ""},
		{"due: [[6m, 8], {amount: 2000, time: 2}]", ""},
		{"due: t.csv", "0.5,8\n2,\"2,000\""},
		{"due: t.csv", "Liabilities\n\nwhen,how much\n2025-12-31,8\n2027-06-30,2000\nTotal,2008"},
		{"due: t.csv", "Amount (EUR),note,Month\n8,x,6\n2000,y,24"},
		{"due: t.csv", "When,What\ntime,amount\n-,EUR\n0.5,8\n2,2000"},
		{"due: t.csv", "6m,2y,\n8,2000,"},
		{"due: {file: t.csv, columns: [t, high]}", "t,low,high\n0.5,1,8\n2,1,2000"},
	} {
		doc := load(t, c[0], c[1])
		if got := readSchedule(doc); !slices.Equal(got, []float64{0.5, 8, 2, 2000}) || doc.Err() != nil {
			t.Errorf("%q: got %v, %v", c, got, doc.Err())
		}
	}
	for csv, want := range map[string]string{
		"t,low,high\n1,2,3": "name them as {file: NAME, columns:", "1,n/a\n2,5": "line 1, column B", "time,amount\n1,5\n1,6": "is given twice",
		"time,amount\n1,5,5\n2,6": "more cells than the header", "time,amount\n1,\n2,6": "line 2, column B: due.1: is empty", "time,amount": "has a header but no rows",
	} {
		doc := load(t, "due: t.csv", csv)
		readSchedule(doc)
		requireFaults(t, errors.Join(doc.Err(), warningsAsFaults(doc)), want)
	}
	doc := load(t, "due:\n  0.5: 8\n  1.5: -1", "")
	readSchedule(doc)
	doc.Root().Key("due").Locate(errors.Join(fault.Setting("1.5", "by name"), fault.Setting("0", "by place")))
	requireFaults(t, doc.Err(), "line 2: due.0.5: by place", "line 3: due.1.5: by name")
}

func warningsAsFaults(doc *Document) error {
	var all fault.List
	for _, warning := range doc.Warnings() {
		all.Add(fault.Errorf("%s", warning))
	}
	return all.Err()
}

func readMatrix(doc *Document) (Matrix, [][]float64) {
	m := doc.Root().Key("m").Matrix()
	numbers := make([][]float64, len(m.Cells))
	for i, row := range m.Cells {
		for _, cell := range row {
			numbers[i] = append(numbers[i], cell.Ratio(0))
		}
	}
	return m, numbers
}

func TestMatrix(t *testing.T) {
	for c, labels := range map[[2]string]string{
		{"m: [[1, 0], [20%, 0.8]]", ""}:                                 "[] []",
		{"m: {A: [1, 0], B: [0.2, 0.8]}", ""}:                           "[A B] []",
		{"m: {A: {A: 1}, B: {B: 0.8, A: 0.2}}", ""}:                     "[A B] [A B]",
		{"m: t.csv", "1,0\n0.2,0.8"}:                                    "[] []",
		{"m: t.csv", "A,B\n1,0\n0.2,0.8"}:                               "[] [A B]",
		{"m: t.csv", "A,1,0\nB,0.2,0.8"}:                                "[A B] []",
		{"m: t.csv", "One year\nfrom (%);A;B\nA;100;\nB;20;80"}:         "[A B] [A B]",
		{"m: t.csv", ",A,B\nA,1,0\nB,0.2,0.8"}:                          "[A B] [A B]",
		{"m: t.csv", "From,To,,\nrating,a,b,note\nA,1,0,x\nB,0.2,0.8,"}: "[A B] [A B]",
		{"m: t.csv", "A,B,from\n1,0,A\n0.2,0.8,B"}:                      "[A B] [A B]",
		{"m: t.csv", ",1,5\n1,1,0\n5,0.2,0.8"}:                          "[1 5] [1 5]",
	} {
		doc := load(t, c[0], c[1])
		m, numbers := readMatrix(doc)
		if got := fmt.Sprint(m.RowLabels, m.ColumnLabels, numbers); got != labels+" [[1 0] [0.2 0.8]]" || doc.Err() != nil {
			t.Errorf("%q: got %s, %v", c, got, doc.Err())
		}
	}
	doc := load(t, "m:\n- [1, 0]\n- [1]", "")
	readMatrix(doc)
	requireFaults(t, doc.Err(), "line 3: m.1: has 1 numbers")

	doc = load(t, "m: t.csv", "from,A,B\nA,x,0\nB,0.5,0.4")
	readMatrix(doc)
	doc.Root().Locate(errors.Join(fault.Setting("m.0", "an echo"), fault.Setting("m.1", "sums to 0.9")))
	requireFaults(t, doc.Err(), "line 2, column B: m.A.A", "line 3: m.B: sums to 0.9")
}

func TestPublishedMatrices(t *testing.T) {
	for spec, want := range map[[2]string]string{
		{"data/credit/transition/JLT.csv", ""}:                   "8x8, 0 and 0 labels, from 0.891",
		{"data/credit/transition/creditmetrics-1997-sp.csv", ""}: "7x8, 7 and 8 labels, from 90.81",
		{"data/credit/transition/sp_1981-2016.csv", "rows: 3-9"}: "7x9, 0 and 0 labels, from 87.05",
		{"published/zagst-correlation.csv", ""}:                  "12x12, 12 and 12 labels, from 1",
	} {
		doc, err := Parse("case.yaml", fmt.Appendf(nil, "m: {file: '%s', %s}", testenv.Shared(t, spec[0]), spec[1]), nil)
		if err != nil {
			t.Fatal(err)
		}
		m, x := readMatrix(doc)
		if err := doc.Err(); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%dx%d, %d and %d labels, from %g", len(x), len(x[0]), len(m.RowLabels), len(m.ColumnLabels), x[0][0]); got != want {
			t.Errorf("%s: got %s, want %s", spec[0], got, want)
		}
	}
}

func FuzzCase(f *testing.F) {
	f.Add("bonds: t.csv\ndue: {file: t.csv, percent: a}\nm: t.csv", "name,maturity\nA,1\nB,2", "due.columns=[a, b]")
	f.Add("bonds: [&a {name: A}, {<<: *a}]\ndue: [[1, 2], {3: 4}]\nm: {A: {B: 1}}", "0,1,2\n,%,\n1,2,3", "m.A.0.5=null")
	f.Fuzz(func(t *testing.T, text, csv, override string) {
		if strings.ContainsAny(text+override, `/\!`) {
			t.Skip("might name a file outside the test's folder")
		}
		load(t, "a: 1", csv)
		doc, err := Parse("case.yaml", []byte(text), strings.Fields(override))
		if err == nil {
			readBonds(doc)
			readSchedule(doc)
			readMatrix(doc)
			doc.Root().Locate(fault.Setting(override, "at fault"))
			doc.Echo()
			doc.Warnings()
			err = doc.Err()
		}
		if err != nil && !fault.Is(err) {
			t.Errorf("%v is not a fault in the input", err)
		}
	})
}
