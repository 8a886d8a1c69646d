package policy

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

// chunkPaths are followed by one goroutine at a time. The chunks' sums are added in
// order, so that the result does not depend on the number of threads.
const chunkPaths = 128

// ordinary is the level of the quantile, as a share of a limit's confidence, from which a tail's depth is measured.
// The mean would not do, since a rule with a tight limit can have an upside many times its tail.
const ordinary = 0.75

// tail is the worst of one check's losses on a batch.
type tail struct {
	valueAtRisk, cvar float64
	// depth is the CVaR less an ordinary loss.
	depth float64
	// noise is the standard error that the CVaR would have on one path.
	noise float64
	// atEdge is the share of the weight at the value at risk that lies in the tail.
	atEdge float64
	// safe says that no loss at all is above the target, as where a reserve is set aside in full.
	safe bool
}

func tailOf(losses risk.Sample, confidence, target float64) tail {
	quantiles := losses.Quantiles(confidence, ordinary*confidence)
	t := tail{valueAtRisk: quantiles[0], safe: true}
	var total, above, at, excess, squares float64
	for i, loss := range losses.Values {
		weight := losses.Weights[i]
		total += weight
		if loss > t.valueAtRisk {
			beyond := weight * (loss - t.valueAtRisk)
			above, excess, squares = above+weight, excess+beyond, squares+beyond*beyond
		} else if loss == t.valueAtRisk {
			at += weight
		}
		t.safe = t.safe && loss <= target
	}
	t.cvar, t.atEdge = t.valueAtRisk+excess/total/(1-confidence), ((1-confidence)*total-above)/at
	t.depth = t.cvar - quantiles[1]
	t.noise = math.Sqrt(max(float64(len(losses.Values))*squares-excess*excess, 0)) / total / (1 - confidence)
	return t
}

// share returns how much of a path with some loss lies in the tail.
func (t *tail) share(loss float64) float64 {
	switch {
	case loss > t.valueAtRisk:
		return 1
	case loss == t.valueAtRisk:
		return t.atEdge
	}
	return 0
}

// batchSpace is the working of one step.
type batchSpace struct {
	// losses is by check and path, and sums by chunk and parameter.
	losses, sums [][]float64
	tails        []tail
	// perTail is the derivative of the Lagrangian in a loss that lies in each check's tail, and perObjective that in the objective.
	perTail      []float64
	perObjective float64
}

// gradient returns that of the Lagrangian on a batch: the objective, less each CVaR times its
// multiplier. The multipliers then learn from the batch.
func (a *ascent) gradient(ctx context.Context, batch *paths, settled bool) ([]float64, error) {
	if err := a.measureBatch(ctx, batch); err != nil {
		return nil, err
	}
	a.weighChecks()
	b := &a.batchSpace
	gradient, err := a.sweepBack(ctx, batch, true)
	for j, c := range a.checks {
		if c.limited() {
			a.prices[j].observe(b.tails[j], a.typical(c.unit), a.source.available(tuning, a.freshPaths(a.rule.kind)), settled)
		}
	}
	a.steps++
	return gradient, err
}

// measureBatch follows the rule along a batch, and finds the tails that matter.
func (a *ascent) measureBatch(ctx context.Context, batch *paths) error {
	b := &a.batchSpace
	b.losses, b.tails = matrix(b.losses, len(a.checks), len(batch.weight)), slices.Grow(b.tails[:0], len(a.checks))[:len(a.checks)]
	err := parallel.Chunks(ctx, a.Threads, len(batch.weight), chunkPaths, func(worker, from, to int) error {
		w := a.walker(worker)
		w.begin(a.rule, a.path(batch, from))
		for i := from; i < to; i++ {
			along := a.path(batch, i)
			w.walk(along)
			for j := range a.checks {
				b.losses[j][i] = w.loss(along, j)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	const checksAtOnce = 2
	return parallel.Chunks(ctx, a.Threads, len(a.checks), checksAtOnce, func(_, from, to int) error {
		for j := from; j < to; j++ {
			if c := a.checks[j]; c.limited() || c.risk < 0 && a.objective.IsCVaR() {
				b.tails[j] = tailOf(risk.Sample{Values: b.losses[j], Weights: batch.weight}, c.confidence, a.prices[j].target+a.rounding(c.unit))
			}
		}
		return nil
	})
}

// weighChecks scales the objective and the multipliers to sum to 1, so that the gradient keeps its size as they change.
func (a *ascent) weighChecks() {
	b, total := &a.batchSpace, 1.0
	b.perTail = append(b.perTail[:0], make([]float64, len(a.checks))...)
	for j, c := range a.checks {
		if c.limited() && !b.tails[j].safe {
			multiplier := a.prices[j].multiplier()
			b.perTail[j], total = -multiplier/a.typical(c.unit)/(1-c.confidence), total+multiplier
		}
	}
	b.perObjective = a.direction() / a.objectiveSize
	if last := len(a.checks) - 1; a.objective.IsCVaR() {
		b.perTail[last], b.perObjective = b.perObjective/(1-a.checks[last].confidence), 0
	}
	floats.Scale(1/total, b.perTail)
	b.perObjective /= total
}

// perLoss fills in the derivative of the Lagrangian in each loss of a path, and returns their total size.
func (a *ascent) perLoss(derivatives []float64, along path, i int) (size float64) {
	b, last := &a.batchSpace, len(a.checks)-1
	for j, perTail := range b.perTail {
		if derivatives[j] = 0; perTail != 0 {
			derivatives[j] = perTail * b.tails[j].share(b.losses[j][i])
		}
	}
	derivatives[last] += b.perObjective * a.PerLoss
	if b.losses[last][i] > 0 {
		derivatives[last] += b.perObjective * a.PerExcess
	}
	for j, derivative := range derivatives {
		if l := &along.losses[j]; derivative != 0 {
			size += math.Abs(derivative) * (math.Abs(l.PerWealth) + math.Abs(l.PerCash) + math.Abs(l.PerContributed))
		}
	}
	return size
}

// sweepBack adds up the paths' gradients. Most of the noise comes from the few paths in a tail,
// so if thinned it takes each of the others only with a chance in proportion to what it weighs,
// and counts it for more. An antithetic pair is taken or left together.
func (a *ascent) sweepBack(ctx context.Context, batch *paths, thinned bool) ([]float64, error) {
	const keptShare = 0.4
	b, n, total := &a.batchSpace, len(batch.weight), floats.Sum(batch.weight)
	b.sums = matrix(b.sums, (n+chunkPaths-1)/chunkPaths, len(a.rule.parameters))
	err := parallel.Chunks(ctx, a.Threads, n, chunkPaths, func(worker, from, to int) error {
		w, sum, derivatives := a.walker(worker), b.sums[from/chunkPaths], make([]float64, len(a.checks))
		clear(sum)
		w.prepareGradient(true)
		defer w.prepareGradient(false)
		w.begin(a.rule, a.path(batch, from))
		var sizes [chunkPaths / 2]float64
		for i := from; i < to; i++ {
			sizes[(i-from)/2] += batch.weight[i] * a.perLoss(derivatives, a.path(batch, i), i)
		}
		certain := floats.Sum(sizes[:]) * 2 / float64(to-from) / keptShare
		random := rand.New(rand.NewPCG(uint64(a.steps), uint64(from)))
		for pair := from; pair < to; pair += 2 {
			chance := 1.0
			if thinned {
				chance = min(sizes[(pair-from)/2]/certain, 1)
			}
			if !(random.Float64() < chance) {
				continue
			}
			for i := pair; i < min(pair+2, to); i++ {
				along := a.path(batch, i)
				a.perLoss(derivatives, along, i)
				floats.Scale(batch.weight[i]/total/chance, derivatives)
				w.walk(along)
				w.addGradient(sum, along, derivatives)
			}
		}
		return nil
	})
	for _, sum := range b.sums[1:] {
		floats.Add(b.sums[0], sum)
	}
	return b.sums[0], err
}

// matrix returns one of the given size, in the space of old if that has it.
func matrix(old [][]float64, rows, columns int) [][]float64 {
	if len(old) == rows && len(old[0]) == columns {
		return old
	}
	return slices.Collect(slices.Chunk(make([]float64, rows*columns), columns))
}
