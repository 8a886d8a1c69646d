package mps

import (
	"bytes"
	"compress/gzip"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

var inf = math.Inf(1)

const sample = `* every section
NAME sample
OBJSENSE
    MAX
ROWS
 N profit
 L less
 G more
 E up
 E down
 N spare
COLUMNS
 x profit 1.5D+01 less 1
 x spare 9 more 2.5-1
 m 'MARKER' 'INTORG'
 n profit -1 up 1
 m 'MARKER' 'INTEND'
 y down +3
RHS
 rhs profit 7 less 10
 more 20 up 30
 rhs down 40
RANGES
 r less -1 more -2
 r up 3 down -4
BOUNDS
 MI b x
 UP b x 1e30
 LI n 2
 FX b y -8
ENDATA
`

func mustRead(t testing.TB, text string) (*modeling.Problem, string) {
	t.Helper()
	p, warnings, err := Read(strings.NewReader(text), "model.mps")
	if err != nil {
		t.Fatal(err)
	}
	return p, strings.Join(warnings, "\n")
}

func zipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(text)); errors.Join(err, w.Close()) != nil {
		t.Fatal("cannot compress")
	}
	return packed.String()
}

func TestReadsEverySectionHoweverSaved(t *testing.T) {
	want := &modeling.Problem{
		Name: "sample", Maximize: true, Cost: []float64{15, -1, 0}, Offset: -7, Integer: []bool{false, true, false},
		ColLower: []float64{-inf, 2, -8}, ColUpper: []float64{inf, inf, -8},
		RowLower: []float64{9, 20, 30, 36}, RowUpper: []float64{10, 22, 33, 40},
		Matrix: modeling.Sparse{Start: []int{0, 1, 2, 3, 4}, Index: []int32{0, 0, 1, 2}, Value: []float64{1, 0.25, 1, 3}},
		Names:  &modelfile.NameLists{Rows: []string{"less", "more", "up", "down"}, Cols: []string{"x", "n", "y"}},
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	for name, text := range map[string]string{
		"plain":             sample,
		"gzip":              zipped(t, sample),
		"Windows":           "\ufeff" + strings.ReplaceAll(sample, "\n", " \r\n\r\n"),
		"UTF-16":            wide,
		"tabs":              strings.ReplaceAll(sample, " ", "\t"),
		"not indented":      strings.ReplaceAll(sample, "\n ", "\n"),
		"sense on one line": strings.Replace(sample, "OBJSENSE\n    MAX", "objsense maximize", 1),
		"no last newline":   strings.TrimSpace(sample),
		"named objective":   strings.NewReplacer("ROWS\n", "OBJNAME\n profit\nROWS\n N spare\n", " N spare\n", "").Replace(sample),
	} {
		got, _ := mustRead(t, text)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

const cards = `NAME          CARDS
ROWS
 N  COST
 L  LIM
COLUMNS
    BOND 1    COST               1.0   LIM                2.0           00000010
    BOND 2    LIM                3.0   $ a comment
RHS
              LIM                4.0
BOUNDS
 UP MY SET    BOND 2             5.0
ENDATA
`

func TestFixedIsToldFromFree(t *testing.T) {
	p, _ := mustRead(t, cards)
	if p.ColName(1) != "BOND 2" || p.ColUpper[1] != 5 || p.RowUpper[0] != 4 || p.Matrix.Dot(0, []float64{1, 10}) != 32 {
		t.Errorf("got %+v", p)
	}
	// This line keeps to the card columns, where it would be one entry of a column "x c 1".
	p, _ = mustRead(t, "ROWS\n N  c\n L  r\nCOLUMNS\n    x c 1     r         2\nENDATA\n")
	if p.ColName(0) != "x" || p.Cost[0] != 1 {
		t.Errorf("got %+v", p)
	}
}

func TestDisputedReadingsAreWarnedOf(t *testing.T) {
	for _, c := range []struct {
		bounds, warning string
		lower, upper    float64
	}{
		{"", "taken as binary", 0, 1},
		{" UP b n -2\n", "taken as minus infinity", -inf, -2},
		{" UP b n -2\n LO b n 0\n", "", 0, -2},
		{" PL b n\n", "", 0, inf},
		{" BV n 1\n", "", 0, 1},
		{" UP b n 4\n UP other n 5\n UP other n 6\n", `"other" is ignored, as only the first of a section, "b", is used (and 1 more`, 0, 4},
		{" UP b n 4\n UP b n 5\n", "the later one is used", 0, 5},
	} {
		p, warnings := mustRead(t, "ROWS\n N c\nCOLUMNS\n m 'MARKER' 'INTORG'\n n c 1\nBOUNDS\n"+c.bounds+"ENDATA\n")
		if p.ColLower[0] != c.lower || p.ColUpper[0] != c.upper || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q gave [%v, %v] and the warnings %q", c.bounds, p.ColLower[0], p.ColUpper[0], warnings)
		}
	}
}

func TestMalformedFilesAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"ENDATA", "QUADOBJ\n x x 1\nENDATA", "line 31: the section QUADOBJ holds a quadratic objective"},
		{"ENDATA", "ENDATA\nNAME more\nQSECTION profit\n x x 1\nENDATA", "QSECTION"},
		{"ENDATA", "SOS\n S1 SOS s 1\nENDATA", "special ordered sets"},
		{"ENDATA", "INDICATORS\n IF less n 1\nENDATA", "indicator constraints"},
		{"ENDATA", "ENDATA\n" + sample, "a second model"},
		{"'INTORG'", "'SOSORG'", "special ordered set"},
		{" FX b y", " SC b y", "semi-continuous"},
		{" FX b y", " FX b z", `no column "z"`},
		{"RANGES", "RANGE", `"RANGE" is not a section`},
		{" y down +3", " y down 3,5", `line 18: "3,5" is not a number`},
		{" y down +3", " y down nan", "not a number"},
		{" y down +3", " y down 1e999", "infinite entry"},
		{" y down +3", " y left 3", `no row "left"`},
		{" y down +3", " y down 3\n y down 4", "second entry"},
		{" y down +3", " y down 3 down 4", "two values"},
		{" y down +3", " x down 3", "appears again"},
		{" y down +3", " y down", "expected the name of a column"},
		{" E down", " E up", "already a row"},
		{" E down", " Q down", "not a type of row"},
		{" rhs down 40", " rhs up 40", "already has a value"},
		{" MI b x", " LO b x 1e30", "lower bound cannot be"},
		{"\nNAME", "\rNAME", "carriage return"},
		{sample, "", "is empty"},
		{"    MAX", "    MOST", "write MAX or MIN"},
		{"* every section", strings.Repeat("x", 1<<17), "line 1: is longer"},
	} {
		_, _, err := Read(strings.NewReader(strings.Replace(sample, c[0], c[1], 1)), "model.mps")
		if !fault.Is(err) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.40q gave the error %v, want %q", c[1], err, c[2])
		}
	}
}

func TestTruncatedFileIsNeverAModel(t *testing.T) {
	for _, whole := range []string{strings.TrimSpace(sample), zipped(t, sample)} {
		for length := range len(whole) {
			if _, _, err := Read(strings.NewReader(whole[:length]), "model.mps"); !fault.Is(err) {
				t.Fatalf("the first %d bytes of %d gave the error: %v", length, len(whole), err)
			}
		}
	}
}

func TestSizeIsLimitedAfterDecompression(t *testing.T) {
	padded := zipped(t, strings.Repeat("\n", 1<<20)+sample)
	if _, _, err := read(strings.NewReader(padded), "model.mps.gz", 1<<19); err == nil || !strings.Contains(err.Error(), "the most that can be read") {
		t.Errorf("got the error: %v", err)
	}
}

// Whatever is read can be written, and read again with the same columns.
func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Add(cards)
	f.Fuzz(func(t *testing.T, text string) {
		p, _, err := Read(strings.NewReader(text), "model.mps")
		if err != nil {
			if !fault.Is(err) {
				t.Fatalf("the error is not a fault: %v", err)
			}
			return
		}
		if again, _ := mustRead(t, written(t, p, Options{KeepSense: true})); !cmp.Equal(again.Cost[:p.Cols()], append([]float64{}, p.Cost...)) {
			t.Errorf("the costs %v came back as %v", p.Cost, again.Cost)
		}
	})
}
