package selection

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

const (
	// mostReturns bounds the paths times the assets times the terms, each of which takes four bytes.
	// The columns that are kept beside them count as spareAssets more.
	mostReturns, spareAssets = 1e8, 500
	// A sample has pathsInTail in its thinnest tail, within fewestPaths and mostPaths.
	pathsInTail, fewestPaths, mostPaths = 1600, 1000, 64_000
	// blockPrices is about how many prices are drawn at a time.
	blockPrices = 1_500_000
)

// termsOf lists a program's CVaR limits, each at one stage, and last its objective.
func termsOf(p *portfolio.Program) (terms []*term) {
	check := 0
	for _, r := range p.Risks {
		for _, stage := range r.Stages {
			if !math.IsInf(r.Limit, 1) {
				t := newTail(p, r, stage)
				t.limited, t.limit, t.check = true, r.Limit/t.typical, check
				terms = append(terms, t)
			}
			check++
		}
	}
	r, m := p.Objective.Risk(), p.Mandate()
	r.Unit = p.Objective.Unit
	t := newTail(p, r, p.Tree().Horizon())
	if !p.Objective.IsCVaR() {
		t.tail, t.perLoss, t.perExcess = false, m.PerLoss, m.PerExcess
	}
	if p.Objective.Maximize {
		t.perLoss, t.perExcess = -t.perLoss, -t.perExcess
	}
	return append(terms, t)
}

// sample gives the search its terms, each with its outcomes.
func (s *Search) sample(ctx context.Context, terms func(*portfolio.Program) []*term) error {
	s.terms = terms(s.program)
	blocks, size := 1, s.program.Tree().Scenarios()
	if s.settings.Draw != nil {
		blocks, size = s.sampleSize()
	}
	what := fmt.Sprintf("a choice among %d assets on %d paths", s.assets, blocks*size)
	if err := memory.Require(4*float64(blocks*size*len(s.terms))*float64(s.assets), "", what, "use fewer assets, or limit the CVaR at fewer dates"); err != nil {
		return err
	}
	const fewestBlocks = 2 // that are drawn even if their half of the time is up
	halfway := time.Now().Add(time.Until(s.settings.Deadline) / 2)
	drawn := make([][]*term, blocks)
	err := parallel.Chunks(ctx, s.settings.Threads, blocks, 1, func(_, block, _ int) error {
		if block >= fewestBlocks && !s.settings.Deadline.IsZero() && time.Now().After(halfway) {
			return nil
		}
		program := s.program
		if s.settings.Draw != nil {
			var err error
			if program, err = s.settings.Draw(ctx, block, size); err != nil {
				return err
			}
		}
		drawn[block] = terms(program)
		for _, t := range drawn[block] {
			t.read(program, s.program.Size(), s.book)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for k, t := range s.terms {
		for _, block := range drawn {
			if block == nil {
				s.stopped = true
				continue
			}
			t.weight, t.base, t.returns = append(t.weight, block[k].weight...), append(t.base, block[k].base...), append(t.returns, block[k].returns...)
		}
		floats.Scale(1/floats.Sum(t.weight), t.weight)
		if s.paths = len(t.weight); t.perExcess == 0 {
			t.average()
		}
	}
	return nil
}

// average puts their mean in place of the paths of a term that is linear.
func (t *term) average() {
	sum := make([]float64, len(t.returns[0]))
	for path, weight := range t.weight {
		addReturns(sum, weight, t.returns[path])
	}
	mean := make([]float32, len(sum))
	for place, x := range sum {
		mean[place] = float32(x)
	}
	t.weight, t.base, t.returns = []float64{1}, []float64{floats.Dot(t.weight, t.base)}, [][]float32{mean}
}

func addReturns(sum []float64, multiple float64, returns []float32) {
	for place, x := range returns {
		sum[place] += multiple * float64(x)
	}
}

func (s *Search) sampleSize() (blocks, size int) {
	const smallestBlock, largestBlock, widestTail = 100, 2000, 0.1
	share := widestTail
	for _, t := range s.terms {
		if t.tail {
			share = min(share, 1/t.perExcess)
		}
	}
	paths := min(pathsInTail/share, mostPaths, mostReturns/float64((s.assets+spareAssets)*len(s.terms)))
	if s.settings.Quick {
		paths /= quickShare
	}
	size = min(max(blockPrices/(s.assets*s.program.Tree().Horizon()), smallestBlock), largestBlock)
	return int(math.Ceil(max(paths, fewestPaths) / float64(size))), size
}

// read works out the term's loss at each node of its stage, for a portfolio that is bought today and held.
func (t *term) read(p *portfolio.Program, size float64, b *book) {
	scenarios := p.Tree()
	sells := t.stage == scenarios.Horizon() && p.MayTrade(t.stage)
	today, flows := scenarios.Prices(0), make([]float64, b.assets)
	first, end := scenarios.Stage(t.stage)
	for node := first; node < end; node++ {
		if scenarios.Probability(node) == 0 {
			continue
		}
		clear(flows)
		growth, paid := 1.0, 0.0
		for at := node; at > 0; at = scenarios.Parent(at) {
			floats.AddScaled(flows, growth, scenarios.Flows(at))
			paid, growth = paid+growth*payment(p, at), growth*scenarios.CashGrowth(at)
		}
		l := t.loss(node)
		if t.stage == 0 { // wealth is that on arrival, which no decision changes
			l.Constant, l.PerWealth = l.Constant+l.PerWealth*b.wealth*size, 0
		}
		scale, perCash := size/t.typical, l.PerWealth+l.PerCash
		returns, prices := make([]float32, b.costs()+1), scenarios.Prices(node)
		for _, i := range b.open {
			perValue := l.PerWealth
			if sells {
				perValue += l.PerCash * (1 - b.cost[i])
			}
			returns[i] = float32(scale * ((perCash*flows[i]+perValue*prices[i])/today[i] - perCash*growth))
		}
		returns[b.contribution()], returns[b.costs()] = float32(scale*growth*(perCash+l.PerContributed)), float32(-scale*growth*perCash)
		t.weight, t.returns = append(t.weight, scenarios.Probability(node)), append(t.returns, returns)
		t.base = append(t.base, (l.Constant+perCash*(growth*b.wealth*size-paid))/t.typical)
	}
}

// column returns what 1 more in a place of the decision adds to the loss on each path.
func (t *term) column(place int) []float64 {
	column, ok := t.columns[place]
	if !ok {
		column = make([]float64, len(t.returns))
		for path, returns := range t.returns {
			column[path] = float64(returns[place])
		}
		t.columns[place] = column
	}
	return column
}

// keepColumns forgets the columns of all but some assets.
func (t *term) keepColumns(assets []int) {
	for place := range t.columns {
		if !slices.Contains(assets, place) {
			delete(t.columns, place)
		}
	}
}
