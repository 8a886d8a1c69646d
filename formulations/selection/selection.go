// Package selection chooses a few assets among many, where max_holdings, min_position or
// fixed_cost make a program too hard for branch and bound. Nothing proves its choice the best.
//
// The search is a local one, and has a portfolio in hand after every round. A round tries
// the assets whose gradient is most promising, weighs them with those in hand by Newton's
// method, and drops those that the others can best stand in for, until the rules are met.
// It is kept if it gains. Each tail is smoothed a little, and limits are held by an
// augmented Lagrangian. A linear program then moves the portfolio exactly within them.
//
// An optimiser with thousands of bonds and as many scenarios picks the issuers that
// happened not to default. So where paths can be drawn, the search draws far more of them
// than a linear program could hold.
package selection

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/numeric/order"
)

// Settings say what a search sees, and how long it has.
type Settings struct {
	// Draw, if set, returns the program on so many new paths, which must be the same for the
	// same block. Without it, the search sees only its program's own tree.
	Draw func(ctx context.Context, block, paths int) (*portfolio.Program, error)
	// Solver returns a solver that stops when its context ends, with the best point that it has.
	Solver func(context.Context) portfolio.SolveFunc
	// Quick takes about a fifth of the work.
	Quick bool
	// Threads is the most cores to use, or 0 for all. The result does not depend on it.
	Threads int
	// Deadline, if set, ends the search early, with the best portfolio so far.
	Deadline time.Time
}

// ErrNoPortfolio says that no portfolio meets today's limits on holdings, weights, exposures, turnover and cash.
var ErrNoPortfolio = errors.New("no portfolio meets today's limits")

// fewAssets is the most that are left to branch and bound, which has few sets of them to try.
const fewAssets = 16

// Suits reports whether a program calls for a search: it has integer rules and more than a few assets.
func Suits(p *portfolio.Program) bool {
	return len(p.Mandate().IntegerKeys) > 0 && len(openAssets(p)) > fewAssets
}

// Search is a choice of assets under way.
type Search struct {
	settings Settings
	program  *portfolio.Program
	*book
	// terms has the loss of each CVaR limit, and last that of the objective.
	terms []*term
	paths int
	rows  []*row
	state
	random *rand.Rand
	// tried is the last round in which each asset was a candidate.
	tried []int
	round int
	// work counts the multiplications so far, by which the search is bounded alike on every machine.
	work    float64
	stopped bool
}

// Start draws the paths on which a portfolio is chosen, to be bought today and held.
func Start(ctx context.Context, program *portfolio.Program, settings Settings) (*Search, error) {
	return start(ctx, program, settings, termsOf)
}

func start(ctx context.Context, program *portfolio.Program, settings Settings, terms func(*portfolio.Program) []*term) (*Search, error) {
	s := &Search{settings: settings, program: program, book: newBook(program), random: rand.New(rand.NewPCG(1, 1))}
	s.rows, s.tried = s.book.rows(program), make([]int, s.assets)
	if err := s.sample(ctx, terms); err != nil {
		return nil, err
	}
	s.x, s.least = s.opening(), make([]float64, s.assets+1)
	if s.mostContribution > 0 {
		s.members = []int{s.contribution()}
	}
	s.recount()
	return s, nil
}

// Paths returns the number of paths on which the choice is made.
func (s *Search) Paths() int { return s.paths }

// Stopped reports whether the deadline has cut the search short.
func (s *Search) Stopped() bool { return s.stopped }

// Plan returns the best portfolio found, as a plan that never rebalances. It meets today's limits
// exactly, and comes as near as it can to any CVaR limit that it cannot meet. The targets, if
// there are any, take the place of the CVaR limits, one for each risk at each of its stages. A
// later call keeps the same assets if they can meet its targets.
func (s *Search) Plan(ctx context.Context, targets []float64) (*portfolio.Plan, error) {
	for _, t := range s.terms {
		if t.limited && targets != nil {
			t.limit = targets[t.check] / t.typical
		}
	}
	if s.round == 0 || !s.meetLimits() {
		if err := s.improve(ctx); err != nil {
			return nil, err
		}
		s.meetLimits()
	}
	return s.exactly(ctx)
}

func (s *Search) objective() *term { return s.terms[len(s.terms)-1] }

func (s *Search) outOfTime() bool {
	s.stopped = s.stopped || !s.settings.Deadline.IsZero() && time.Now().After(s.settings.Deadline)
	return s.stopped
}

const (
	quickShare = 5
	// A search ends after mostRounds or mostWork, or when so many rounds running have failed.
	// It takes fewestRounds even if time is up.
	fewestRounds, mostRounds, mostFailures = 4, 80, 16
	mostWork                               = 4e10
	// leastGain is what a round must gain to count, as a share of the objective's smoothing.
	leastGain = 2e-3
)

// improve carries out rounds of the local search.
func (s *Search) improve(ctx context.Context) error {
	rounds, work := mostRounds, mostWork
	if s.settings.Quick {
		rounds, work = rounds/2, work/quickShare
	}
	work += s.work
	for round, failures := 0, 0; round < rounds && failures < mostFailures && ctx.Err() == nil; round++ {
		if round >= fewestRounds && (s.work > work || s.outOfTime()) {
			break
		}
		s.recalibrate()
		s.narrow(0, noAsset)
		s.round++
		before, merit := s.clone(), s.merit()
		// After failures, every other round is a plain exchange of one asset for another.
		if failures > 1 && failures%2 == 0 {
			s.narrow(failures, s.widen(1))
		} else {
			s.widen(s.batch())
			s.narrow(failures, noAsset)
		}
		gain := merit - s.merit()
		if failures++; gain > leastGain*s.objective().width {
			failures = 0
		} else if !(gain > 0) {
			s.state = before
		}
		for _, t := range s.terms {
			t.keepColumns(s.members)
		}
	}
	return ctx.Err()
}

// meetLimits weighs the assets in hand again until the multipliers have settled, and reports whether each CVaR limit is then met.
func (s *Search) meetLimits() bool {
	const passes, near = 6, 0.01
	for range passes {
		s.recalibrate()
		s.narrow(0, noAsset)
	}
	for k, t := range s.terms {
		if t.limited && t.exact(s.losses[k])-t.limit > near*t.width {
			return false
		}
	}
	return true
}

// widen lets some more assets be traded: half of them the most promising, and half drawn from all that promise
// anything, since the most promising are much alike. Those that were tried lately come last.
// It returns the first of them.
func (s *Search) widen(batch int) (first int) {
	const memory = 10
	gradient, promise := s.fullGradient(), make([]float64, s.assets)
	var fresh, stale []int
	for _, i := range s.open {
		if slices.Contains(s.members, i) {
			continue
		}
		promise[i] = s.promise(gradient, i)
		if promise[i] > 0 && s.tried[i] > 0 && s.round-s.tried[i] < memory {
			stale = append(stale, i)
		} else if promise[i] > 0 {
			fresh = append(fresh, i)
		}
	}
	var candidates []int
	for _, group := range [][]int{fresh, stale} {
		order.Descending(group, func(i int) float64 { return promise[i] })
		rest := group[min(batch/2, len(group)):]
		s.random.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
		candidates = append(candidates, group...)
	}
	for _, i := range candidates[:min(batch, len(candidates))] {
		s.members, s.tried[i] = append(s.members, i), s.round
	}
	clear(s.least)
	return append(candidates, noAsset)[0]
}

// batch returns how many assets a round tries: half as many as may be held, or are being weighed.
func (s *Search) batch() int {
	const fewest, most = 8, 60
	return min(max(min(s.mostHoldings, max(2*len(s.members), most))/2, fewest), most)
}

// promise returns how fast the merit falls as an asset is bought, or sold if that is better.
func (s *Search) promise(gradient []float64, i int) float64 {
	side := s.side(gradient, s.x, i)
	if s.x[i] == 0 {
		return -s.slope(gradient, i, side)
	}
	return max(-side*s.slope(gradient, i, side), 0)
}
