package smps

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// block is a random vector that is independent of all others. A number of INDEP is a block of one.
type block struct {
	at   fault.Place
	name string
	// period is that in which the outcome becomes known, or -1 while the file has not said.
	period   int
	outcomes []*outcome
	odds     odds
}

// blockKey tells blocks apart: those of BLOCKS by name and period, and those of INDEP by their elements.
type blockKey struct {
	name   string
	period int
	first  int32
	count  int
}

// readIndependent reads a change, a period that may be left out, and a probability.
func (r *stochReader) readIndependent(fields [][]byte) error {
	changes, rest, err := r.readChange(nil, fields)
	if err != nil {
		return err
	}
	if len(rest) != 1 && len(rest) != 2 {
		return errors.New("expected a column, a row, a value, a period that may be left out, and a probability")
	}
	probability, err := parseProbability(rest[len(rest)-1])
	if err != nil || len(changes) == 0 {
		return err
	}
	key := blockKey{first: changes[0].element, count: len(changes)}
	r.addOutcome(key, r.statedPeriod(rest[:len(rest)-1]), &outcome{probability, changes})
	return nil
}

// startOutcome reads what follows BL: the block, a period that may be left out, and a probability.
func (r *stochReader) startOutcome(fields [][]byte) error {
	if len(fields) != 2 && len(fields) != 3 {
		return errors.New("expected BL, the name of a block, its period and a probability")
	}
	probability, err := parseProbability(fields[len(fields)-1])
	if err != nil {
		return err
	}
	period := r.statedPeriod(fields[1 : len(fields)-1])
	r.open = &outcome{probability: probability}
	r.addOutcome(blockKey{name: string(fields[0]), period: period}, period, r.open)
	return nil
}

// statedPeriod returns the period that a field names, or -1 if there is no such field or period.
func (r *stochReader) statedPeriod(field [][]byte) int {
	if len(field) == 0 {
		return -1
	}
	t := r.periodNamed(string(field[0]))
	if t < 0 {
		r.warnings.Add(r.input.Place(), "the time file has no period %q, so the values become known in the first period that uses them", field[0])
	}
	return t
}

func (r *stochReader) addOutcome(key blockKey, period int, o *outcome) {
	b := r.blockOf[key]
	if b == nil {
		b = &block{at: r.input.Place(), name: fmt.Sprintf("the block %q", key.name), period: period}
		if key.name == "" {
			b.name = r.describe(key.first)
		}
		r.blockOf[key], r.blocks = b, append(r.blocks, b)
	}
	b.outcomes, b.odds = append(b.outcomes, o), b.odds.with(o.probability)
}

// independent is the distribution of INDEP and BLOCKS. It holds the blocks of each period.
type independent [][]*block

func (r *stochReader) independent() (distribution, error) {
	d, owners := make(independent, len(r.periods)), make([]*block, len(r.elements))
	for _, b := range r.blocks {
		for _, o := range b.outcomes {
			for _, c := range o.changes {
				if other := owners[c.element]; other != nil && other != b {
					return nil, b.at.Errorf("%s is also given at %s; keep it in one block", r.describe(c.element), other.at)
				}
				owners[c.element] = b
			}
		}
		if err := errors.Join(r.checkSum(b.at, b.name, b.odds.sum()), r.settlePeriod(b)); err != nil {
			return nil, err
		}
		d[b.period] = append(d[b.period], b)
	}
	return d, nil
}

// settlePeriod makes a block known in the period that the file states, but no later than a row or bound needs it.
func (r *stochReader) settlePeriod(b *block) error {
	last := len(r.periods) - 1
	used, needed := last, last
	for _, o := range b.outcomes {
		for _, c := range o.changes {
			e := r.elements[c.element]
			used = min(used, e.period)
			if !e.inObjective() {
				needed = min(needed, e.period)
			}
			if needed == 0 && len(b.outcomes) > 1 {
				return b.at.Errorf("%s is random, but belongs to the first period, whose data must be known; check where the periods start", r.describe(c.element))
			}
		}
	}
	stated := b.period
	switch {
	case len(b.outcomes) == 1:
		b.period = used
		return nil
	case last == 0:
		return b.at.Errorf("%s is random, but the time file has only one period; add the others", b.name)
	case stated < 1:
		b.period = max(used, 1)
	default:
		b.period = min(stated, needed)
	}
	if stated >= 0 && stated != b.period {
		r.warnings.Add(b.at, "%s is put in period %s, which uses it, and not in %s", b.name, r.periods[b.period].name, r.periods[stated].name)
	}
	return nil
}

func (d independent) widest(period int) float64 { return d.count(period, 0) }

func (d independent) nodes(period int) float64 {
	if period < 0 {
		return 1
	}
	return d.nodes(period-1) * d.widest(period)
}

func (d independent) count(period int, _ int32) float64 {
	product := 1.0
	for _, b := range d[period] {
		product *= float64(len(b.outcomes))
	}
	return product
}

func (d independent) magnitude() (digits float64) {
	for _, b := range slices.Concat(d...) {
		digits += math.Log10(float64(len(b.outcomes)))
	}
	return digits
}

func (d independent) branch(period int, _ int32, k int) node {
	return d.choose(period, func(b *block) (chosen int) {
		chosen, k = k%len(b.outcomes), k/len(b.outcomes)
		return chosen
	})
}

func (d independent) draw(period int, _ int32, random *rand.Rand) node {
	return d.choose(period, func(b *block) int { return b.odds.draw(random) })
}

// choose returns the branch with one outcome of each block. A later outcome lists only what differs from the first.
func (d independent) choose(period int, pick func(*block) int) node {
	n := node{probability: 1}
	for _, b := range slices.Backward(d[period]) {
		k := pick(b)
		n.probability *= b.outcomes[k].probability
		if n.outcomes = append(n.outcomes, b.outcomes[k]); k > 0 && len(b.outcomes[0].changes) > 0 {
			n.outcomes = append(n.outcomes, b.outcomes[0])
		}
	}
	return n
}
