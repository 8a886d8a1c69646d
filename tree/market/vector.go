package market

import "slices"

// Nearly all the work of a path is to move the factors and to value the rungs.
// Where the processor has AVX2 and FMA, twins of [substep.movePlain] and
// [holding.growth] do so four at a time, from the layouts in this file.
//
// The assembly is kept for its speed. On an AMD EPYC, BenchmarkPaths takes 0.96 s of user
// time for 100,000 paths with it, and 1.46 s under GODEBUG=cpu.avx2=off.

const lanes = 4

// packStrips lays out each whole group of four factors as a strip: their
// decays, their drifts, and then their loadings on each shock.
func (sub *substep) packStrips() {
	for first := 0; first+lanes <= len(sub.decay); first += lanes {
		sub.strips = append(sub.strips, [lanes]float64(sub.decay[first:]), [lanes]float64(sub.drift[first:]))
		for shock := range sub.decay {
			var column [lanes]float64
			for lane := range column {
				column[lane] = sub.loadings[first+lane][shock]
			}
			sub.strips = append(sub.strips, column)
		}
	}
}

// A quad is up to four rungs of whole years, side by side. Spare lanes repeat
// the last rung, and count for nothing.
type quad struct {
	years        [lanes]uint
	counts       [lanes]float64
	bought, sold [2]quadYield
}

// A quadYield is one of the two yields that each rung's tenor blends.
type quadYield struct {
	places  [lanes]int
	weights [lanes]float64
}

// packQuads returns the quads of a ladder, and the rungs that are in none.
func packQuads(rungs []rung) (quads []quad, rest []rung) {
	var whole []rung
	for _, r := range rungs {
		if vectorised && r.years > 0 {
			whole = append(whole, r)
		} else {
			rest = append(rest, r)
		}
	}
	for group := range slices.Chunk(whole, lanes) {
		var q quad
		for lane := range lanes {
			r := group[min(lane, len(group)-1)]
			q.years[lane] = r.years
			if lane < len(group) {
				q.counts[lane] = 1
			}
			for i := range q.bought {
				q.bought[i].places[lane], q.bought[i].weights[lane] = r.bought.places[i], r.bought.weights[i]
				q.sold[i].places[lane], q.sold[i].weights[lane] = r.sold.places[i], r.sold.weights[i]
			}
		}
		quads = append(quads, q)
	}
	return quads, rest
}
