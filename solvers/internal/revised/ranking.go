package revised

// ranking finds the item of greatest merit when few merits change at a time. It
// remembers the best of each block of items, and looks again only at changed blocks.
type ranking struct {
	merit     []float64
	blockBest []float64 // or unknown
}

const (
	blockSize = 64
	unknown   = -1
)

func newRanking(items int) ranking {
	blocks := (items + blockSize - 1) / blockSize
	return ranking{merit: make([]float64, blocks*blockSize), blockBest: make([]float64, blocks)}
}

func (r *ranking) set(i int32, merit float64) {
	if r.merit[i] != merit {
		r.merit[i], r.blockBest[uint32(i)/blockSize] = merit, unknown
	}
}

// best returns the item of greatest merit, or -1 if none has any.
func (r *ranking) best() int {
	bestBlock, most := -1, 0.0
	for block, merit := range r.blockBest {
		if merit == unknown {
			_, merit = r.bestIn(block)
			r.blockBest[block] = merit
		}
		if merit > most {
			bestBlock, most = block, merit
		}
	}
	if bestBlock < 0 {
		return -1
	}
	item, _ := r.bestIn(bestBlock)
	return item
}

func (r *ranking) bestIn(block int) (item int, most float64) {
	first := block * blockSize
	for k, merit := range r.merit[first : first+blockSize] {
		if merit > most {
			item, most = first+k, merit
		}
	}
	return item, most
}
