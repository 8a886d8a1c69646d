package selection

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/numeric/order"
)

// book is today's portfolio and the rules of trading, with all money as a share of the fund's size.
//
// A decision is a vector: the value in each asset, the contribution, and then three sums that
// follow from those, which are the costs paid, the value traded and the value invested. Every
// loss and limit is linear in that vector.
type book struct {
	assets int
	// open lists the assets that can be bought.
	open []int
	// held is the value of each asset before trading, and wealth that of all with the cash.
	held, cost                           []float64
	wealth                               float64
	fee, leastPosition, mostContribution float64
	mostHoldings                         int
}

// These are the places in a decision after the assets.
func (b *book) contribution() int { return b.assets }
func (b *book) costs() int        { return b.assets + 1 }
func (b *book) traded() int       { return b.assets + 2 }
func (b *book) invested() int     { return b.assets + 3 }

func (b *book) newVector() []float64 { return make([]float64, b.invested()+1) }

func newBook(p *portfolio.Program) *book {
	m, size := p.Mandate(), p.Size()
	b := &book{
		assets: len(m.Cost), open: openAssets(p), cost: m.Cost, wealth: (p.InitialWealth() - payment(p, 0)) / size, mostHoldings: m.MaxHoldings,
		fee: m.FixedCost / size, leastPosition: m.MinPosition / size, mostContribution: m.MostContribution[0] / size,
	}
	for i, price := range p.Tree().Prices(0) {
		b.held = append(b.held, m.Holdings[i]*price/size)
	}
	if b.mostHoldings == 0 {
		b.mostHoldings = b.assets
	}
	return b
}

func openAssets(p *portfolio.Program) (open []int) {
	excluded := p.Mandate().Excluded
	for i, price := range p.Tree().Prices(0) {
		if price > 0 && !excluded[i] {
			open = append(open, i)
		}
	}
	return open
}

func payment(p *portfolio.Program, node int) float64 {
	if p.Payment == nil {
		return 0
	}
	return p.Payment(node)
}

// opening returns the decision that trades least: it keeps the largest holdings that the rules allow.
func (b *book) opening() []float64 {
	x, largest := b.newVector(), slices.Clone(b.open)
	order.Descending(largest, func(i int) float64 { return b.held[i] })
	for _, i := range largest[:min(b.mostHoldings, len(largest))] {
		if b.held[i] >= b.leastPosition {
			x[i] = b.held[i]
		}
	}
	return x
}

// sum fills in a decision's sums, with fees as the fixed costs.
func (b *book) sum(x []float64, fees float64) {
	costs, traded := fees, 0.0
	for i, held := range b.held {
		change := math.Abs(x[i] - held)
		costs, traded = costs+b.cost[i]*change, traded+change
	}
	x[b.costs()], x[b.traded()], x[b.invested()] = costs, traded, floats.Sum(x[:b.assets])
}

// slope returns how fast a figure with the given gradient rises with an asset, or with the
// contribution. The side is 1 where the asset is being bought, and -1 where it is being sold.
func (b *book) slope(gradient []float64, i int, side float64) float64 {
	if i == b.contribution() {
		return gradient[i]
	}
	return gradient[i] + gradient[b.invested()] + side*(b.cost[i]*gradient[b.costs()]+gradient[b.traded()])
}

// side returns whether an asset is being bought or sold. One that is neither is bought if that lowers the figure.
func (b *book) side(gradient, x []float64, i int) float64 {
	if i == b.contribution() || b.held[i] == 0 || x[i] > b.held[i] || x[i] == b.held[i] && b.slope(gradient, i, 1) < 0 {
		return 1
	}
	return -1
}

// row is one of today's limits: the constant, plus the coefficients times some places of a decision, is at most 0.
type row struct {
	places       []int
	coefficients []float64
	constant     float64
	penalty
}

// rowStiffness makes a breach of a basis point weigh as much as a usual difference in return.
const rowStiffness = 50

func (r *row) excess(x []float64) float64 {
	sum := r.constant
	for k, place := range r.places {
		sum += r.coefficients[k] * x[place]
	}
	return sum
}

// addTo adds a multiple of the row's coefficients to a gradient.
func (r *row) addTo(gradient []float64, multiple float64) {
	for k, place := range r.places {
		gradient[place] += multiple * r.coefficients[k]
	}
}

// rows returns the limits on cash, turnover, weights and exposures. Wealth after trading is
// that before, plus the contribution, less the costs; and cash is that less what is invested.
func (b *book) rows(p *portfolio.Program) (rows []*row) {
	add := func(places []int, coefficients []float64, perWealth, perInvested, constant float64) {
		rows = append(rows, &row{
			slices.Concat(places, []int{b.contribution(), b.costs(), b.invested()}), slices.Concat(coefficients, []float64{perWealth, -perWealth, perInvested}),
			constant + perWealth*b.wealth, penalty{stiffness: rowStiffness},
		})
	}
	m := p.Mandate()
	add(nil, nil, -1, 1, -m.BorrowLimit/p.Size())
	if most := m.MostTurnover[0]; !math.IsInf(most, 1) {
		add([]int{b.traded(), b.costs()}, []float64{1, -most}, -most, 0, 0)
	}
	for _, e := range m.Exposures {
		coefficients := e.Coefficients
		if e.At != nil {
			coefficients = make([]float64, len(e.Assets))
			e.At(0, coefficients)
		}
		size := max(floats.Norm(coefficients, math.Inf(1)), math.Abs(e.Cash))
		for k, bound := range []float64{e.Max, e.Min} {
			if scale := float64(1-2*k) / size; e.Applies[0] && size > 0 && !math.IsInf(bound, 0) {
				add(e.Assets, floats.ScaleTo(make([]float64, len(coefficients)), scale, coefficients), scale*(e.Cash-bound), -scale*e.Cash, 0)
			}
		}
	}
	return rows
}

// penalty is the augmented Lagrangian of a limit.
type penalty struct{ multiplier, stiffness float64 }

// force returns how fast the penalty rises with the excess over the limit.
func (p penalty) force(excess float64) float64 { return max(p.multiplier+p.stiffness*excess, 0) }

func (p penalty) at(excess float64) float64 {
	force := p.force(excess)
	return force * force / (2 * p.stiffness)
}

// room returns how far the excess may rise before the penalty sets in.
func (p penalty) room(excess float64) float64 { return -excess - p.multiplier/p.stiffness }

// settle takes the present force as the multiplier. That of a limit out of reach would grow for ever.
func (p *penalty) settle(excess float64) {
	const most = 100
	p.multiplier = min(p.force(excess), most)
}
