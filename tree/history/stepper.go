package history

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/moments"
	"github.com/recourse-alm/recourse/tree"
)

// stepRounding is how far the rows that stand for a step may be from its length, as a share of it.
const stepRounding = 0.1

// stepper strings runs together.
type stepper struct {
	// runs holds, for each run of a step, its growth from every start, in order of the columns' average.
	runs [][][]float64
	mean []float64
	cash float64
	// growth is scratch space, with a row for each child.
	growth [][]float64
}

// Stepper implements [tree.Process]. The stepper is a [tree.Expecter].
func (p *Process) Stepper(from, to float64) (tree.Stepper, error) {
	exact := (to - from) / p.period
	rows := int(math.Round(exact))
	if rows < 1 || math.Abs(float64(rows)-exact) > stepRounding*exact {
		return nil, fault.Setting("dates", "a step of %s is %.2f rows of the history; use steps of whole rows, each of %s",
			units.FormatTime(to-from), exact, units.FormatTime(p.period))
	}
	s := &stepper{cash: math.Pow(1+p.cashRate, to-from), mean: ones(len(p.prices))}
	s.runs = slices.Repeat([][][]float64{p.runs(min(p.block, rows))}, rows/min(p.block, rows))
	if rest := rows % min(p.block, rows); rest > 0 {
		s.runs = append(s.runs, p.runs(rest))
	}
	for _, starts := range s.runs {
		sum := make([]float64, len(s.mean))
		for _, growth := range starts {
			floats.AddScaled(sum, 1/float64(len(starts)), growth)
		}
		floats.Mul(s.mean, sum)
	}
	return s, nil
}

// runs returns the growth over a number of rows from each start, the last row being followed by the first.
func (p *Process) runs(length int) [][]float64 {
	runs := make([][]float64, len(p.growth))
	for start := range runs {
		runs[start] = ones(len(p.prices))
		for k := range length {
			floats.Mul(runs[start], p.growth[(start+k)%len(p.growth)])
		}
	}
	slices.SortStableFunc(runs, func(a, b []float64) int { return cmp.Compare(floats.Sum(a), floats.Sum(b)) })
	return runs
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func (s *stepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	for len(s.growth) < len(children) {
		s.growth = append(s.growth, make([]float64, len(s.mean)))
	}
	growth := s.growth[:len(children)]
	for _, row := range growth {
		for k := range row {
			row[k] = 1
		}
	}
	for _, starts := range s.runs {
		compound(draws, growth, starts)
	}
	if draws.Matched() {
		// The generator would match the assets, but the index must be treated just as they are.
		for k, mean := range s.mean {
			moments.MatchMean(mean, len(growth), func(c int) (*float64, float64) { return &growth[c][k], children[c].Probability })
		}
	}
	assets := len(parent.Price)
	for c := range children {
		child := &children[c]
		floats.MulTo(child.Price, parent.Price, growth[c][:assets])
		floats.MulTo(child.State, parent.State, growth[c][assets:])
		copy(child.Factor, child.State)
		child.CashGrowth = s.cash
	}
}

// compound gives each child one more run. A matched family takes its runs evenly
// from the worst to the best, so that with enough children it is the history itself.
func compound(draws *tree.Draws, growth, starts [][]float64) {
	random := draws.Rand()
	if !draws.Matched() {
		for _, row := range growth {
			floats.Mul(row, starts[random.IntN(len(starts))])
		}
		return
	}
	offset, width := random.Float64(), float64(len(starts))/float64(len(growth))
	for c, stratum := range random.Perm(len(growth)) {
		floats.Mul(growth[c], starts[min(int((float64(stratum)+offset)*width), len(starts)-1)])
	}
}

func (s *stepper) Expect(parent, mean *tree.Node) {
	floats.MulTo(mean.Price, parent.Price, s.mean[:len(parent.Price)])
	mean.CashGrowth = s.cash
}
