package selection

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/numeric/order"
)

// noAsset stands where an asset may be named, and none is.
const noAsset = -1

// narrow weighs the members, and drops or fixes a few at a time, until the integer rules are met and
// no trade is worth less than its fixed cost. The favoured asset, if there is one, is not dropped to make room for others.
// After failures, the estimates are blurred so that the search takes another way.
func (s *Search) narrow(failures, favoured int) {
	const blurPerFailure = 0.08
	for {
		s.descend()
		s.members = slices.DeleteFunc(s.members, func(i int) bool { return i < s.assets && (s.x[i] == 0 || s.x[i] == s.held[i] && !s.tooSmall(s.x[i])) })
		fees := s.fees
		pruned := s.prune(blurPerFailure*float64(failures), favoured)
		if !pruned && s.fee == 0 {
			return
		}
		if s.recount(); !pruned && s.fees == fees {
			return
		}
	}
}

func (b *book) tooSmall(value float64) bool { return value > 0 && value < b.leastPosition }

// pruning is one pass of dropping and fixing, on a quadratic in which the other members make up for each.
type pruning struct {
	*Search
	*quadratic
	// excess is the number of holdings beyond the most allowed.
	excess   int
	favoured int
	// done marks the places that have been dealt with, and blur multiplies what moving each is thought to cost.
	done []bool
	blur []float64
}

// prune takes half of the steps that the rules still need, and reports whether there were any.
func (s *Search) prune(blur float64, favoured int) bool {
	const fewestSteps, stepsShare, spareKept = 2, 8, 40
	p := &pruning{Search: s, excess: -s.mostHoldings, favoured: favoured}
	var kept []int
	for _, i := range s.open {
		if s.x[i] > 0 {
			p.excess++
		}
		if s.x[i] > 0 && !slices.Contains(s.members, i) {
			kept = append(kept, i)
		}
	}
	places := slices.Clone(s.members)
	if p.excess > 0 { // a holding that was not being traded may have to go
		order.Descending(kept, func(i int) float64 { return -s.x[i] })
		places = append(places, kept[:min(len(kept), 2*p.excess+spareKept)]...)
	}
	if len(places) == 0 || p.excess <= 0 && s.fee == 0 && s.leastPosition == 0 {
		return false
	}
	p.quadratic, p.done = s.approximate(places), make([]bool, len(places))
	clear(p.step)
	for range places {
		p.blur = append(p.blur, math.Exp(blur*s.random.NormFloat64()))
	}
	steps, taken := max(fewestSteps, len(s.members)/stepsShare), 0
	if p.excess > 0 {
		steps = (p.excess + 1) / 2
	}
	for taken < steps && p.takeStep() {
		taken++
	}
	for j, i := range places {
		// A member stays on its side, and so cannot come to rest where no fee is counted for it.
		if value := p.value(j); taken > 0 && !p.done[j] && slices.Contains(s.members, i) && value > p.lower[j] && value < p.upper[j] {
			s.x[i] = value
		}
	}
	return taken > 0
}

func (p *pruning) value(j int) float64 { return p.from[j] + p.step[j] }

// price returns what the merit would rise by if a place were fixed at a value, with the fixed cost that this adds or saves.
func (p *pruning) price(j int, value float64) float64 {
	move, held := value-p.value(j), p.held[p.places[j]]
	price := p.slope[j]*move + p.blur[j]*move*move/(2*max(p.inverse[j][j], math.SmallestNonzeroFloat64))
	if math.IsInf(p.upper[j], 1) && value < held { // the slope is that of buying, and the rest of the way is a sale
		price += 2 * (held - value) * (p.cost[p.places[j]]*p.perFee + p.perTraded)
	}
	if value != held {
		price += p.fee * p.perFee
	}
	if p.from[j] != held {
		price -= p.fee * p.perFee
	}
	return price
}

// takeStep drops the holding that is missed least, if there are too many. Otherwise it drops or
// raises the smallest that is too small, or else undoes the trade that gains most by it.
func (p *pruning) takeStep() bool {
	best, least, target := -1, 0.0, 0.0
	if p.excess > 0 {
		least = math.Inf(1)
	}
	smallest := -1
	for j, i := range p.places {
		if p.done[j] || i == p.contribution() || i == p.favoured && p.excess > 0 {
			continue
		}
		if price := p.price(j, 0); price < least || best < 0 && p.excess > 0 {
			best, least, target = j, price, 0
		}
		if held := p.held[i]; p.excess <= 0 && p.fee > 0 && held != p.from[j] && !p.tooSmall(held) && p.price(j, held) < least {
			best, least, target = j, p.price(j, held), held
		}
		if p.least[i] == 0 && p.tooSmall(p.from[j]) && (smallest < 0 || p.value(j) < p.value(smallest)) {
			smallest = j
		}
	}
	raised := false
	if p.excess <= 0 && smallest >= 0 {
		best, target = smallest, 0
		if value := p.value(best); value >= p.leastPosition || p.price(best, p.leastPosition) < p.price(best, 0) {
			target, raised = max(value, p.leastPosition), true
		}
	}
	if best < 0 {
		return false
	}
	i := p.places[best]
	p.fix(best, target)
	if p.done[best], p.x[i] = true, target; target == 0 {
		p.excess--
	}
	if raised {
		p.least[i] = p.leastPosition
	} else {
		p.members = slices.DeleteFunc(p.members, func(member int) bool { return member == i })
	}
	return true
}
