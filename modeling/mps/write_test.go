package mps

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

func written(t testing.TB, p *modeling.Problem, options Options) string {
	t.Helper()
	var text strings.Builder
	if err := Write(&text, p, options); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestRoundTripIsExact(t *testing.T) {
	for seed := range uint64(20) {
		p, _ := knownlp.Optimal(seed, knownlp.Shape{Rows: 20, Cols: 25, ScaleBits: 30})
		x := make([]float64, p.Cols()+1)
		for j := range p.Cost {
			p.Cost[j], x[j] = p.Cost[j]/3, math.Sqrt(float64(j))
		}
		x[p.Cols()] = 1
		options := Options{KeepSense: seed%4 < 2}
		q, warnings := mustRead(t, written(t, p, options))
		sign := 1.0
		if p.Maximize && !options.KeepSense {
			sign = -1
		}
		if warnings != "" || q.Maximize != (p.Maximize && options.KeepSense) || q.Offset != 0 {
			t.Fatalf("seed %d: read %+v with the warnings %q", seed, q, warnings)
		}
		for j, cost := range p.Cost {
			if q.Cost[j] != sign*cost || q.ColLower[j] != p.ColLower[j] || q.ColUpper[j] != p.ColUpper[j] {
				t.Errorf("seed %d: column %d changed", seed, j)
			}
		}
		if p.Offset != 0 && q.Cost[p.Cols()] != sign*p.Offset {
			t.Errorf("seed %d: the constant changed", seed)
		}
		sorted, back := p.Matrix.Transpose(p.Cols()).Transpose(p.Rows()), 0
		for i, lower := range p.RowLower {
			if lower == -inf && p.RowUpper[i] == inf {
				continue
			}
			if q.RowLower[back] != lower || q.RowUpper[back] != p.RowUpper[i] || q.Matrix.Dot(back, x) != sorted.Dot(i, x) {
				t.Errorf("seed %d: row %d changed", seed, i)
			}
			back++
		}
	}
}

func TestCrossedRowStaysInfeasible(t *testing.T) {
	p, _ := knownlp.Knapsack(0, 3)
	p.RowLower[0], p.RowUpper[0] = 5, 4
	if q, _ := mustRead(t, written(t, p, Options{})); q.RowLower[0] != 5 || q.RowUpper[1] != 4 || q.Nonzeros() != p.Nonzeros()+3 {
		t.Errorf("got %+v", q)
	}
}

func TestAnyNamesComeOutLegalAndUnique(t *testing.T) {
	p, _ := knownlp.Knapsack(0, 6)
	name := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"a", "a~2", "a b", "a_b", "objective", "constant", "ENDATA"}))
	testenv.Property(t, func(r *rapid.T) {
		p.Name, p.Offset = name.Draw(r, "model"), 1
		p.Names = &modelfile.NameLists{Rows: rapid.SliceOfN(name, 3, 3).Draw(r, "rows"), Cols: rapid.SliceOfN(name, 6, 6).Draw(r, "columns")}
		text := written(t, p, Options{})
		q, _, err := Read(strings.NewReader(text), "model.mps")
		if err != nil || q.Cols() != 7 || q.Rows() != 3 || strings.ContainsFunc(text, func(c rune) bool { return c > '~' }) {
			r.Fatalf("%v in:\n%s", err, text)
		}
	})
}

func TestFixedKeepsToTheCardsAndMapsItsNames(t *testing.T) {
	p, _ := knownlp.Optimal(1, knownlp.Shape{Rows: 20, Cols: 25, ScaleBits: 30})
	text := written(t, p, Options{Fixed: true})
	for line := range strings.Lines(text) {
		if _, fits := mpsfile.SplitFixed(nil, []byte(strings.TrimRight(line, "\n"))); len(line) > 81 || line[0] == ' ' && !fits {
			t.Errorf("%q is not a line of fixed MPS", line)
		}
	}
	var table strings.Builder
	err := WriteNameMap(&table, p)
	records, parseErr := csv.NewReader(strings.NewReader(table.String())).ReadAll()
	if err := errors.Join(err, parseErr); err != nil {
		t.Fatal(err)
	}
	fixed, _ := mustRead(t, text)
	free, _ := mustRead(t, written(t, p, Options{}))
	for i := range free.Rows() {
		if want := []string{"row", fixed.RowName(i), free.RowName(i)}; !slices.Equal(records[i+2], want) {
			t.Errorf("the map has %v, want %v", records[i+2], want)
		}
	}
}

func TestFixedNumbersFillTheirField(t *testing.T) {
	for x, want := range map[float64]string{
		1.0 / 3: ".33333333333", -2e-7 / 3: "-6.666667e-8", 1e15: "1e15", 123456789012: "123456789012", 1234567.890123: "1234567.8901", -0.5: "-.5",
	} {
		if got := mpsfile.FixedNumber(x); got != want {
			t.Errorf("%s is written %q, want %q", strconv.FormatFloat(x, 'g', -1, 64), got, want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestFailedWriteIsReported(t *testing.T) {
	p, _ := knownlp.Knapsack(0, 3)
	if err := Write(fullDisk{}, p, Options{}); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got the error: %v", err)
	}
}

// bigProblem has about a million nonzeros, none of them a short decimal.
func bigProblem() *modeling.Problem {
	p, _ := knownlp.Optimal(0, knownlp.Shape{Rows: 280_000, Cols: 280_000})
	for k := range p.Matrix.Value {
		p.Matrix.Value[k] /= 7.1
	}
	return p
}

func BenchmarkWrite(b *testing.B) {
	p := bigProblem()
	for b.Loop() {
		if err := Write(io.Discard, p, Options{}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N*p.Nonzeros())/b.Elapsed().Seconds(), "nonzeros/s")
}

func BenchmarkRead(b *testing.B) {
	text := written(b, bigProblem(), Options{})
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		mustRead(b, text)
	}
}
