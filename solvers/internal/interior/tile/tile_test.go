package tile

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomVector(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = random.Float64() - 0.5
	}
	return v
}

// twins runs a kernel and its plain form on copies of v, with a guard after the
// end, and compares what they leave.
func twins(t *testing.T, name string, v []float64, kernel, plain func(v []float64)) {
	t.Helper()
	got, want := append(slices.Clone(v), 7), append(slices.Clone(v), 7)
	kernel(got[:len(v)])
	plain(want[:len(v)])
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-11*(1+math.Abs(want[i]))) {
			t.Fatalf("%s: entry %d of %d is %v, want %v", name, i, len(v), got[i], want[i])
		}
	}
}

func TestKernelsAgreeWithTheirPlainTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for width := Side; width <= 12*Side; width += Side {
		stride, depth, strips := width+Side*random.IntN(3), 1+random.IntN(20), 1+random.IntN(width/Side)
		u, w, strip := randomVector(random, depth*stride), randomVector(random, depth), randomVector(random, Side*stride)
		twins(t, "Update", strip,
			func(c []float64) { Update(c, u, w, stride, width) },
			func(c []float64) { updatePlain(c, u, w, stride, width) })

		l, scale := (*Tile)(randomVector(random, Area)), (*[Side]float64)(randomVector(random, Side))
		twins(t, "Eliminate", append(strip, make([]float64, Side*width)...),
			func(v []float64) { Eliminate(v[len(strip):], v, l, scale, stride, width) },
			func(v []float64) { eliminatePlain(v[len(strip):], v, l, scale, stride, width) })

		packed, x := randomVector(random, Trapezoid(strips, width)), randomVector(random, width)
		twins(t, "Forward", x, func(x []float64) { Forward(packed, x, strips) }, func(x []float64) { forwardPlain(packed, x, strips) })
		twins(t, "Backward", x, func(x []float64) { Backward(packed, x, strips) }, func(x []float64) { backwardPlain(packed, x, strips) })

		rows := Side * strips
		block, both := randomVector(random, rows*width), randomVector(random, rows+width)
		twins(t, "Scatter", both, func(v []float64) { Scatter(block, v[:rows], v[rows:]) }, func(v []float64) { scatterPlain(block, v[:rows], v[rows:]) })
		twins(t, "Gather", both, func(v []float64) { Gather(block, v[:rows], v[rows:]) }, func(v []float64) { gatherPlain(block, v[:rows], v[rows:]) })
	}
}

func BenchmarkUpdate(b *testing.B) {
	const depth, width = 48, 240
	random := rand.New(rand.NewPCG(1, 2))
	c, u, w := make([]float64, Side*width), randomVector(random, depth*width), randomVector(random, depth)
	for name, kernel := range map[string]func(c, u, w []float64, stride, width int){"best": Update, "plain": updatePlain} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel(c, u, w, width, width)
			}
			b.ReportMetric(2*Side*depth*width*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFlop/s")
		})
	}
}
