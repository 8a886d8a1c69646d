package validate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/tree"
)

// Fresh paths are plain draws from the case's process. Following one is costly and
// drawing one is cheap, and a CVaR turns on paths that are rare. So many are drawn,
// each is kept with a chance that rises with its severity, and one that is kept
// weighs the inverse of that chance. The kept paths are independent draws by
// importance, and a weighted figure on them estimates the true one.

// severityGrades gives the chance of being kept for the worst shares of paths.
// About a quarter of those kept are then from the worst 0.5%, and 40% are ordinary.
var severityGrades = []struct{ worst, kept float64 }{{0.005, 1}, {0.025, 1.0 / 4}, {0.125, 1.0 / 40}}

const (
	ordinaryKept = 1.0 / 100
	// batchPaths are drawn at a time, and pilotBatches of them set the grades.
	batchPaths, pilotBatches = 256, 16
)

// The streams of random numbers that a case's seed gives, apart from its tree.
const (
	pilotStream uint64 = iota + 1
	firstTaskStream
)

func streamOf(seed, stream uint64) *rand.Rand {
	const goldenRatio = 0x9e3779b97f4a7c15 // so that neighbouring streams share no high bits
	return rand.New(rand.NewPCG(seed, stream*goldenRatio))
}

// pathSource draws fresh paths.
type pathSource struct {
	generator tree.Generator
	// edges holds the severity beyond which a path is in each of severityGrades.
	edges []float64
}

// bundle is some independent paths of one process.
type bundle struct {
	process   tree.Process
	valuation *tree.Valuation
	tree      *tree.Tree
	// weight is 0 for a path that is not kept.
	weight []float64
}

// node returns where a path is at a stage.
func (b *bundle) node(path, stage int) int {
	if stage == 0 {
		return 0
	}
	first, _ := b.tree.Stage(stage)
	return first + path
}

func newPathSource(ctx context.Context, g tree.Generator) (*pathSource, error) {
	source, random := &pathSource{generator: g}, streamOf(g.Seed, pilotStream)
	var pilot risk.Sample
	for range pilotBatches {
		bundles, err := source.draw(ctx, random)
		if err != nil {
			return nil, err
		}
		for _, b := range bundles {
			for path := range b.weight {
				pilot.Values = append(pilot.Values, b.severity(path))
			}
		}
	}
	for _, grade := range severityGrades {
		source.edges = append(source.edges, pilot.Quantiles(1-grade.worst)...)
	}
	return source, nil
}

// draw returns a batch of plain paths. Each follows a scenario added by hand with that one's probability.
func (s *pathSource) draw(ctx context.Context, random *rand.Rand) ([]*bundle, error) {
	worlds := append(slices.Clone(s.generator.Stresses), tree.Stress{Probability: 1, Process: s.generator.Process})
	paths := make([]int, len(worlds))
	for range batchPaths {
		world := 0
		for u := random.Float64(); u >= worlds[world].Probability; world++ {
			u -= worlds[world].Probability
		}
		paths[world]++
	}
	var bundles []*bundle
	for world, n := range paths {
		if n == 0 {
			continue
		}
		g := tree.Generator{Process: worlds[world].Process, Valuation: s.generator.Valuation, Dates: s.generator.Dates, Paths: n, Plain: true, Seed: random.Uint64(), Threads: 1, KeepStates: true}
		t, err := g.Generate(ctx)
		if err != nil {
			return nil, err
		}
		bundles = append(bundles, &bundle{g.Process, g.Valuation, t, make([]float64, n)})
	}
	return bundles, nil
}

// next draws a batch and keeps at most the wanted number of its paths. It returns how many it drew and kept.
func (s *pathSource) next(ctx context.Context, random *rand.Rand, wanted int) (bundles []*bundle, drawn, kept int, err error) {
	if bundles, err = s.draw(ctx, random); err != nil {
		return nil, 0, 0, err
	}
	// In random order, so that stopping part of the way through favours no bundle.
	for _, path := range random.Perm(batchPaths) {
		k := 0
		for ; path >= len(bundles[k].weight); k++ {
			path -= len(bundles[k].weight)
		}
		drawn++
		if chance := s.chanceKept(bundles[k].severity(path)); random.Float64() < chance {
			bundles[k].weight[path] = 1 / chance
			if kept++; kept == wanted {
				break
			}
		}
	}
	return bundles, drawn, kept, nil
}

func (s *pathSource) chanceKept(severity float64) float64 {
	for i, edge := range s.edges {
		if severity > edge {
			return severityGrades[i].kept
		}
	}
	return ordinaryKept
}

// severity is the sum, over a path's steps and the assets, of the square of any
// return below that of cash. It owes nothing to the plan, so that rival plans
// meet the same paths.
func (b *bundle) severity(path int) float64 {
	t, sum := b.tree, 0.0
	for stage := 1; stage <= t.Horizon(); stage++ {
		node := b.node(path, stage)
		prices, flows := t.Prices(node), t.Flows(node)
		for i, before := range t.Prices(t.Parent(node)) {
			if size := t.Sizes(t.Parent(node))[i]; size > 0 { // a swap's return is on its notional
				fall := min((prices[i]+flows[i])/size-t.CashGrowth(node)*(before/size), 0)
				sum += fall * fall
			}
		}
	}
	return sum
}
