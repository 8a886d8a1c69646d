package portfolio

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/internal/mandate"
)

// LimitLoss limits what an instant stress costs the portfolio after today's trades, as a share of its wealth. The
// losses are those on a unit of each asset, and on 1 of cash. The name is such as "loss under stress crash", and the key
// is the setting that holds the limit.
func (p *Program) LimitLoss(name, key string, perUnit []float64, perCash, most float64) {
	e := mandate.Exposure{Key: key, Name: name, Cash: perCash, Min: math.Inf(-1), Max: most, Applies: make([]bool, len(p.trades))}
	e.Applies[0] = true
	for i, size := range p.tree.Sizes(0) {
		if size > 0 {
			e.Assets, e.Coefficients = append(e.Assets, i), append(e.Coefficients, perUnit[i]/size)
		}
	}
	p.exposures = append(p.exposures, exposure{Exposure: e, kind: "stress", subject: key, family: "loss under stress", unit: Fraction})
}
