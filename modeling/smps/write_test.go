package smps

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

// scatter gives the rows and columns of p to any nodes of an uneven tree, so that rows sum over all sorts of scenarios.
func scatter(p *modeling.Problem, random *rand.Rand) {
	s := &modeling.Structure{Parent: []int32{-1}, Probability: []float64{1}}
	first := 0
	for range 1 + random.IntN(3) {
		end := len(s.Parent)
		for n := first; n < end; n++ {
			left := s.Probability[n]
			for k := random.IntN(3); k >= 0; k-- {
				share := left
				if k > 0 {
					share *= 0.2 + 0.6*random.Float64()
				}
				s.Parent, s.Probability, left = append(s.Parent, int32(n)), append(s.Probability, share), left-share
			}
		}
		first = end
	}
	for range p.Rows() {
		s.RowNode = append(s.RowNode, random.Int32N(int32(len(s.Parent)+1))-1)
	}
	for range p.Cols() {
		s.ColNode = append(s.ColNode, random.Int32N(int32(len(s.Parent)+1))-1)
	}
	p.Structure = s
}

func TestAnyProblemOnATreeKeepsItsOptimum(t *testing.T) {
	for seed := range uint64(300) {
		p, want := knownlp.Optimal(seed, knownlp.Shape{Rows: 7, Cols: 9, Integer: 0.3 * float64(seed%3/2)})
		scatter(p, rand.New(rand.NewPCG(seed, 1)))
		options := Options{KeepSense: seed%4 == 1}
		var core, time, stoch strings.Builder
		if err := Write(&core, &time, &stoch, p, options); err != nil {
			t.Fatal(err)
		}
		back, warnings, err := readTexts(core.String(), time.String(), stoch.String(), Sample{})
		if err != nil || len(warnings) > 0 {
			t.Fatal(seed, warnings, err)
		}
		if p.Maximize && !options.KeepSense {
			want = -want
		}
		if got := optimum(t, back); !near(got, want) || countLeaves(back) != countLeaves(p) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func countLeaves(p *modeling.Problem) int {
	parents := slices.Compact(slices.Sorted(slices.Values(p.Structure.Parent[1:])))
	return len(p.Structure.Parent) - len(parents)
}

func TestSeparatePathsMakeTwoStages(t *testing.T) {
	p, want := knownlp.Optimal(1, knownlp.Shape{Rows: 7, Cols: 7})
	p.Structure = &modeling.Structure{
		Parent: []int32{-1, 0, 0, 1, 2, 3, 4}, Probability: []float64{1, .3, .7, .3, .7, .3, .7},
		RowNode: []int32{0, 1, 2, 3, 4, 5, 6}, ColNode: []int32{0, 1, 2, 3, 4, 5, 6},
	}
	var core, time, stoch strings.Builder
	if err := Write(&core, &time, &stoch, p, Options{KeepSense: true}); err != nil {
		t.Fatal(err)
	}
	back, _, err := readTexts(core.String(), time.String(), stoch.String(), Sample{})
	if err != nil {
		t.Fatal(err)
	}
	if got := optimum(t, back); !near(got, want) || !slices.Equal(back.Structure.Parent, []int32{-1, 0, 0}) {
		t.Errorf("got %v on the tree %v, want %v on two stages", got, back.Structure.Parent, want)
	}
}

func TestFixedFilesKeepToTheCardColumns(t *testing.T) {
	for seed := range uint64(20) {
		p, _ := knownlp.Optimal(seed, knownlp.Shape{Rows: 7, Cols: 9})
		scatter(p, rand.New(rand.NewPCG(seed, 1)))
		var read [2]*modeling.Problem
		for k, fixed := range []bool{false, true} {
			var core, time, stoch strings.Builder
			err := Write(&core, &time, &stoch, p, Options{Fixed: fixed})
			if err == nil {
				read[k], _, err = readTexts(core.String(), time.String(), stoch.String(), Sample{})
			}
			if err != nil {
				t.Fatal(seed, err)
			}
			for line := range strings.SplitSeq(core.String()+time.String()+stoch.String(), "\n") {
				if fields, fits := mpsfile.SplitFixed(nil, []byte(line)); fixed && strings.HasPrefix(line, " ") && (!fits || len(fields) != len(strings.Fields(line))) {
					t.Errorf("seed %d: %q is outside the card columns", seed, line)
				}
			}
		}
		free, fixed := read[0], read[1]
		same := func(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6*math.Abs(a) }
		if !slices.Equal(free.Matrix.Index, fixed.Matrix.Index) || !slices.EqualFunc(
			slices.Concat(free.Cost, free.Matrix.Value, free.RowLower, free.RowUpper), slices.Concat(fixed.Cost, fixed.Matrix.Value, fixed.RowLower, fixed.RowUpper), same) {
			t.Errorf("seed %d: the fixed files hold another model", seed)
		}
		var names strings.Builder
		if err := WriteNameMap(&names, p); err != nil || !strings.Contains(names.String(), "column,"+fixed.ColName(0)+`,"`+free.ColName(0)+`"`) {
			t.Errorf("seed %d: %v, with the names %s", seed, err, &names)
		}
	}
}

// BenchmarkReadBudget reads the export of a row that sums over all scenarios, whose core has an entry for each.
func BenchmarkReadBudget(b *testing.B) {
	for _, branches := range []int{10_000, 40_000} {
		m, sum := modeling.New("budget"), new(modeling.Expr)
		m.SetTree(append([]int32{-1}, make([]int32, branches)...), append([]float64{1}, slices.Repeat([]float64{1 / float64(branches)}, branches)...))
		for n := range branches {
			sum.Add(1, m.At(n+1).Var("x", modeling.NonNegative))
		}
		m.Constrain("budget", sum.Between(0, 1))
		var core, time, stoch strings.Builder
		if p, err := m.Compile(); err != nil || Write(&core, &time, &stoch, p, Options{}) != nil {
			b.Fatal("the model was not written:", err)
		}
		b.Run(strconv.Itoa(branches), func(b *testing.B) {
			for b.Loop() {
				if _, _, err := readTexts(core.String(), time.String(), stoch.String(), Sample{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestWhatCannotBeStatedIsRefusedBeforeWriting(t *testing.T) {
	for want, s := range map[string]*modeling.Structure{
		"not built on":    nil,
		"not one tree":    {Parent: []int32{-1, 1}, Probability: []float64{1, 1}, ColNode: []int32{0}},
		"does not have":   {Parent: []int32{-1, 0}, Probability: []float64{1, 1}, ColNode: []int32{2}},
		"ends before":     {Parent: []int32{-1, 0, 0, 1}, Probability: []float64{1, .5, .5, .5}, ColNode: []int32{0}},
		"has a cost at":   {Parent: []int32{-1, 0, 0}, Probability: []float64{1, 1, 0}, ColNode: []int32{2}},
		"probability -1":  {Parent: []int32{-1, 0}, Probability: []float64{1, -1}, ColNode: []int32{0}},
		"any probability": {Parent: []int32{-1, 0}, Probability: []float64{1, 0}, ColNode: []int32{0}},
	} {
		var text strings.Builder
		err := Write(&text, &text, &text, &modeling.Problem{Cost: []float64{1}, ColLower: []float64{0}, ColUpper: []float64{1}, Structure: s}, Options{})
		if !fault.Is(err) || !strings.Contains(err.Error(), want) || text.Len() > 0 {
			t.Errorf("got %v after %d bytes, want %s", err, text.Len(), want)
		}
	}
}
