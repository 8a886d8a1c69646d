package hjm

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

const (
	// negligible is the size, beside the largest direction's, of one that is only rounding.
	negligible = 1e-12
	// benchmarkMaturity is that of the yield whose risk is priced, if the curve is that long.
	benchmarkMaturity = 10
)

// pastMoves returns a row for each move of the history. Each currency has a
// column for each of its knots, after one for knot 0, where a foreign currency
// has the move of its exchange rate.
func (p *Process) pastMoves(c *Config) *mat.Dense {
	rows, last := c.moves(), &p.markets[len(p.markets)-1]
	moves := mat.NewDense(len(rows), last.column+1+len(last.knots), nil)
	for i, row := range rows {
		for k, m := range p.markets {
			curves, move := c.Currencies[k].Curves, moves.RawRowView(i)[m.column:]
			p.dynamics.move(curves[row-1], curves[row], m.knots, c.Spacing, move[1:])
			if rates := c.Currencies[k].ExchangeRates; k > 0 {
				carry := logGrowth(c.Currencies[0].Curves[row-1], c.Spacing) - logGrowth(curves[row-1], c.Spacing)
				move[0] = math.Log(rates[row]/rates[row-1]) - carry
			}
		}
	}
	return moves
}

// setDirections turns the centred moves into yearly volatilities. It rotates
// them on to their principal axes, which leaves the model as it is, but needs
// no more normals than there are moves or knots, whichever are fewer, and puts
// first those that a small matched tree should get right.
func (p *Process) setDirections(moves *mat.Dense, spacing float64) error {
	count, columns := moves.Dims()
	for j := range columns {
		column := mat.Col(nil, j, moves)
		floats.AddConst(-stat.Mean(column, nil), column)
		moves.SetCol(j, column)
	}
	var svd mat.SVD
	if size := mat.Norm(moves, 1); math.IsNaN(size) || math.IsInf(size, 0) || !svd.Factorize(moves, mat.SVDThinU) {
		return fault.Setting("yields", "the moves from one row to the next are too large to give a covariance; check the yields and their unit")
	}
	var axes, directions mat.Dense
	svd.UTo(&axes)
	p.rank = max(svd.Rank(negligible), 1)
	directions.Mul(moves.T(), axes.Slice(0, count, 0, p.rank))
	directions.Scale(1/math.Sqrt(spacing*float64(count-1)), &directions)
	for k := range p.markets {
		m := &p.markets[k]
		for knot := range 1 + len(m.knots) {
			m.directions = append(m.directions, directions.RawRowView(m.column+knot))
		}
		m.exchange, m.directions[0] = m.directions[0], make([]float64, p.rank)
	}
	return nil
}

// volatility fills in the volatility of a blend in each direction.
func (m *market) volatility(b *blend, vector []float64) {
	clear(vector)
	for i, knot := range b.knot {
		floats.AddScaled(vector, b.weight[i], m.directions[knot])
	}
}

// riskPremium returns the real-world drift of the Brownian motion: the price of
// risk, along the direction that raises the home currency's benchmark yield today.
func (p *Process) riskPremium(priceOfRisk float64) []float64 {
	home := &p.markets[0]
	left := append([]float64{0}, home.maturities...)
	state, change := make([]float64, len(left)), make([]float64, len(left))
	for j, maturity := range left {
		state[j] = logGrowth(home.today, maturity)
	}
	p.dynamics.encode(state, state)
	benchmark, _ := locate(home.maturities, benchmarkMaturity)
	exposure, premium := p.dynamics.exposure(home.knots, left), make([]float64, p.rank)
	for d := range premium {
		home.shockAlong(d, exposure, change)
		p.dynamics.respond(state, left, change)
		premium[d] = change[benchmark+1]
	}
	if size := floats.Norm(premium, 2); size > 0 {
		floats.Scale(priceOfRisk/size, premium)
	}
	return premium
}

// shockAlong fills in the noise on each date from a unit of one direction.
func (m *market) shockAlong(direction int, exposure []blend, shock []float64) {
	for j := range exposure {
		b := &exposure[j]
		shock[j] = 0
		for i, knot := range b.knot {
			shock[j] += b.weight[i] * m.directions[knot][direction]
		}
	}
}
