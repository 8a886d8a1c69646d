package tree

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
)

const smallFile = `node,parent,time,probability,cash_growth,price:a,price:b,cashflow:b
0,,0,1,1,50,1000,0
1,0,0.5,0.25,1.01,60,1001.5,2
2,0,0.5,0.75,1.02,45,0,40
3,1,1,1,1.015,61,0,1002
4,2,1,1,1.03,44,0,0
`

var smallData = Data{
	Assets: []Asset{{Name: "a"}, {Name: "b"}}, Times: []float64{0, 0.5, 1}, Parent: []int32{-1, 0, 0, 1, 2},
	Probability: []float64{1, 0.25, 0.75, 1, 1}, CashGrowth: []float64{1, 1.01, 1.02, 1.015, 1.03},
	Price: []float64{50, 1000, 60, 1001.5, 45, 0, 61, 0, 44, 0}, Flow: []float64{0, 0, 0, 2, 0, 40, 0, 1002, 0, 0},
}

func readText(t testing.TB, text string) (*Tree, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "tree.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadFile(t.Context(), path)
}

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(smallFile) }

func requireData(t *testing.T, want Data, got *Tree, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got.data, cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
}

func TestReadFileAsPeopleSaveIt(t *testing.T) {
	for name, text := range map[string]string{
		"clean":            smallFile,
		"Windows":          "\ufeff" + edited("\n", "\r\n"),
		"old Mac":          edited("\n", "\r"),
		"decimal commas":   edited(",", ";", "1001.5", "1.001,5", ".", ","),
		"title and blanks": "My tree\n\n" + edited("\n3,", "\n,,,\n\n3,") + "\n,,\n",
		"headers":          edited("node,", "Node ,", "cash_growth", "Cash Growth", "cashflow:b", "Cash flow: B", "time", "Time (years)"),
		"units":            edited("b\n", "b\n,,months,%,-,EUR,EUR,EUR\n", "0,,0,1,", "0,,0,100,", "0.5,0.", "6,", ",1,1,1.0", ",12,100,1.0"),
		"typed":            edited("0.25", "25%", "0.5", "6m", ",1000,", `,"1,000.00",`, "0,,0,1,1,50", "0,,,,,50", "44,0,0", "44,0,"),
		"data frame":       edited("node", ",node", "\n0,,", "\n0,0,,", "\n1,0", "\n1,1,0.0", "\n2,0", "\n2,2,0.0", "\n3,1", "\n3,3,1.0", "\n4,2", "\n4,4,2.0"),
		"any order and names": `price:a,price:b,cashflow:b,note,node,parent,time,probability,cash_growth
44,0,0,"two
lines",d d,"d, 1",1,1,1.03
61,0,1002,7,uu,u,1,1,1.015
60,1001.5,2,,u,today,0.5,0.25,1.01
50,1000,0,start,today,NA,0,1,1
45,0,40,,"d, 1",today,0.5,0.75,1.02`,
	} {
		t.Run(name, func(t *testing.T) {
			got, err := readText(t, text)
			requireData(t, smallData, got, err)
		})
	}
}

func TestReadFileFaults(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{edited("4,2,", "4,9,"), `line 6, column B: parent: there is no node "9"`},
		{edited("4,2,", "4,,"), "line 6, column B: parent: node \"4\" has no parent, and nor has"},
		{edited("4,2,", "3,2,"), `line 6, column A: node: node "3" is given twice, first at line 5`},
		{edited("2,0,0.5", "2,4,0.5"), "is its own ancestor"},
		{edited("4,2,", "4,4,"), "is its own parent"},
		{edited("0,,0", "0,4,0"), "has no root"},
		{edited("0.75", "0.74"), `line 3, column D: probability: the probabilities of the 2 children of node "0" sum to 0.99`},
		{edited("0.25", "-0.25", "0.75", "1.25"), "line 3, column D: probability: found -0.25"},
		{edited("4,2,1,", "4,2,2,"), "line 6, column C: time: found 2, but"},
		{edited("4,2,1,", "4,2,0.5,"), "line 6, column C: time: 0.5 is not after 0.5"},
		{edited("4,2,1,1,1.03,44,0,0\n", ""), "line 4, column A: node: it has no children"},
		{edited(",44,", ",-44,"), "line 6, column F: price:a: found -44"},
		{edited(",50,", ",-50,"), "line 2, column F: price:a: found -50"},
		{edited("44,0", "44,3"), "line 6, column G: price:b: found 3 after a price of 0"},
		{edited(",44,", ",,"), "line 6, column F: price:a: is empty"},
		{edited(",44,", ",NaN,"), `"NaN" is not a number`},
		{edited(",44,", ",1e999,"), "too large"},
		{edited("1.03", "0.03"), "line 6, column E: cash_growth: found 0.03"},
		{edited("44,0,0", "44"), "line 6: has 6 cells, and the header has 8"},
		{edited("1001.5", "1001,5"), "line 3: has 9 cells"},
		{edited("cashflow:b", "cashflow:c"), "there is no column price:c"},
		{edited("cashflow:b", "cashflows:b"), `slip for "cashflow:b"`},
		{edited("cashflow:b", "cash_flow_b"), `slip for "cashflow:b"`},
		{edited("price:a", "prise:a"), `slip for "price:a"`},
		{edited("price:a", "price_a"), `slip for "price:a"`},
		{edited("cashflow:b", "Liabilities"), `slip for "liability"`},
		{edited("price:a", "price:b"), "an earlier column has the same header"},
		{edited("probability", "prob"), `prob: the file has no column "probability"`},
		{edited("cashflow:b", "index", "1002", "n/a"), `line 5, column H: index: "n/a" is not a number`},
		{edited("\n4,", "\n\"4,"), "line 6: a quote opens here"},
		{"node;parent;time;probability;cash_growth;price:a\n0;;0;1;1;1.250\n1;0;1;1;1;2", "is ambiguous"},
		{smallFile[:strings.Index(smallFile, "1,0,0.5")], "no node after today"},
		{"", "has no rows"},
	} {
		if _, err := readText(t, c.text); !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestOnlyRoundingIsRenormalised(t *testing.T) {
	for probabilities, ok := range map[string]bool{
		"0.3333 0.3333 0.3333": true, "0.33 0.33 0.33": true, "0.167 0.167 0.667": true, "0.33333334 0.6666667": true,
		"0.3 0.3 0.3": false, "0.25 0.25 0.25 0.24": false, "0.5 0.499": false, strings.Repeat("0.001 ", 999): false,
	} {
		text := "node,parent,time,probability,cash_growth,price:a\nroot,,0,1,1,1\n"
		for i, p := range strings.Fields(probabilities) {
			text += fmt.Sprintf("%d,root,1,%s,1,1\n", i, p)
		}
		if _, err := readText(t, text); (err == nil) != ok {
			t.Errorf("%.30s: got %v", probabilities, err)
		}
	}
}

// bushyTree has random numbers of full length, as a generator's are.
func bushyTree(t testing.TB, branches, stages, assets int) *Tree {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	d := Data{Times: []float64{0}, Parent: []int32{-1}, Probability: []float64{1}}
	for stage, first := 1, 0; stage <= stages; stage++ {
		end := len(d.Parent)
		for child := range (end - first) * branches {
			d.Parent, d.Probability = append(d.Parent, int32(first+child/branches)), append(d.Probability, 1/float64(branches))
		}
		first, d.Times = end, append(d.Times, float64(stage)/12)
	}
	for i := range assets {
		d.Assets = append(d.Assets, Asset{Name: fmt.Sprint("bond ", i)})
	}
	for range d.Parent {
		d.CashGrowth = append(d.CashGrowth, 1+random.Float64()/100)
		for i := range assets {
			d.Price, d.Flow = append(d.Price, 80+40*random.Float64()), append(d.Flow, float64(min(i%4, 1))*random.Float64())
		}
	}
	tree, err := New(d)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func TestWrittenTreeReadsBackExactly(t *testing.T) {
	d := bushyTree(t, 3, 3, 3).data
	d.Assets = []Asset{
		{Name: `=A1, "x"; é`, Rating: "BBB-", Issuer: "=cmd|x", Sector: "'@y", Maturity: 1.0 / 3}, {Name: "Bund 4% (EUR)", Issuer: "007"}, {Name: "c:d"},
	}
	d.Factors = []string{"liability", "time", "-x", "rating:c:d", "liabilities"}
	for i := range len(d.Parent) * len(d.Factors) {
		d.Factor = append(d.Factor, []float64{-1e-300, 1.0 / 3, 1e22, 0, -123456.789, 5e-324, 1e15 + 2}[i%7])
	}
	want, err := New(d)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"t.csv", "t.CSV.gz", "t.xlsx"} {
		path := filepath.Join(t.TempDir(), name)
		if err := want.WriteFile(t.Context(), path); err != nil {
			t.Fatal(err)
		}
		got, err := ReadFile(t.Context(), path)
		requireData(t, d, got, err)
	}
	if err := want.WriteFile(t.Context(), filepath.Join(t.TempDir(), "t.txt")); !fault.Is(err) {
		t.Errorf("got %v for an unknown ending", err)
	}
}

func TestWorkbookWithNumbersTypedAsText(t *testing.T) {
	read := func(text string) (*Tree, error) {
		rows, path := table.Records([]byte(text)), filepath.Join(t.TempDir(), "t.xlsx")
		err := table.Output{Sheet: "t", Header: rows[0], Rows: len(rows) - 1, Fill: func(row int, line table.Line) {
			for _, cell := range rows[row+1] {
				if x, err := strconv.ParseFloat(cell, 64); err == nil {
					line.Number(x)
				} else {
					line.Text(cell)
				}
			}
		}}.Write(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		return ReadFile(t.Context(), path)
	}
	got, err := read(edited("1.015", `"1,015"`, "0.25", `"0,25"`))
	requireData(t, smallData, got, err)
	if _, err := read(edited("1.015", `"1,015"`)); err == nil || !strings.Contains(err.Error(), "sheet t, cell E5") {
		t.Errorf("got %v for an ambiguous text", err)
	}
}

func TestLargeFileIsReadInParts(t *testing.T) {
	want, path := bushyTree(t, 20, 3, 8), filepath.Join(t.TempDir(), "t.csv")
	if err := want.WriteFile(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for ending, lines := range map[string]int{"\n": 1, "\r\n\r\n": 2, ",\"a\n\"\"b\"\n": 2} {
		text := strings.ReplaceAll(string(data), "\n", ending)
		got, err := readText(t, text)
		if err != nil || !slices.Equal(got.data.Price, want.data.Price) || !slices.Equal(got.data.Parent, want.data.Parent) {
			t.Errorf("line ending %q: differs, with error %v", ending, err)
		}
		_, err = readText(t, strings.Replace(text, "\n8000,", "\n8000,x", 1))
		if place := fmt.Sprintf("line %d,", 8001*lines+1); err == nil || !strings.Contains(err.Error(), place) {
			t.Errorf("line ending %q: got %v, want %s", ending, err, place)
		}
	}
}

func FuzzReadFile(f *testing.F) {
	f.Add(smallFile)
	f.Add(edited(",", ";", "cashflow:b", "maturity:b", "\n3", "\n\"3\""))
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := readText(t, text); err != nil && !fault.Is(err) {
			t.Errorf("%v is not a fault in the input", err)
		}
	})
}

func BenchmarkFile(b *testing.B) {
	tree, path := bushyTree(b, 10, 5, 16), filepath.Join(b.TempDir(), "t.csv")
	write := func() error { return tree.WriteFile(b.Context(), path) }
	read := func() error { _, err := ReadFile(b.Context(), path); return err }
	if err := write(); err != nil {
		b.Fatal(err)
	}
	info, err := os.Stat(path)
	if err != nil {
		b.Fatal(err)
	}
	for name, run := range map[string]func() error{"write": write, "read": read} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(info.Size())
			b.ReportAllocs()
			for b.Loop() {
				if err := run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
