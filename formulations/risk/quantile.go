package risk

import (
	"math"

	"github.com/recourse-alm/recourse/internal/system/memory"
)

// levelTolerance keeps rounding in a sum of probabilities from moving a
// quantile on to the next outcome.
const levelTolerance = 1e-11

type outcome struct{ value, weight float64 }

// ordering finds quantiles by weighted quickselect, in linear time.
type ordering struct {
	outcomes []outcome
	total    float64
}

func (s Sample) ordering() ordering {
	o := ordering{outcomes: memory.Make[outcome](len(s.Values))[:0]}
	for i, x := range s.Values {
		if w := s.weight(i); w > 0 {
			o.outcomes, o.total = append(o.outcomes, outcome{x, w}), o.total+w
		}
	}
	return o
}

func (o ordering) quantile(level float64) float64 { return o.quantiles(level)[0] }

func (o ordering) quantiles(levels ...float64) []float64 {
	found := make([]float64, len(levels))
	wanted := make([]request, len(levels))
	for i, level := range levels {
		found[i], wanted[i] = math.NaN(), request{(level - levelTolerance) * o.total, &found[i]}
	}
	if len(o.outcomes) > 0 {
		find(o.outcomes, wanted)
	}
	return found
}

// request asks for the least value that has at least some weight at or below it.
type request struct {
	weight float64
	answer *float64
}

// find partitions part once for all the requests, and recurses into each side that holds an answer.
func find(part []outcome, wanted []request) {
	if len(wanted) == 0 {
		return
	}
	// The pivot is taken from the quartiles, since partitioning a tree's ordered values leaves extreme ones at the ends.
	pivot := median(part[len(part)/4].value, part[len(part)/2].value, part[3*len(part)/4].value)
	below, above, weightBelow, weightAt := partition(part, pivot)
	var lower, higher []request
	for _, r := range wanted {
		switch {
		case r.weight <= weightBelow && len(below) > 0:
			lower = append(lower, r)
		case r.weight <= weightBelow+weightAt || len(above) == 0:
			*r.answer = pivot
		default:
			higher = append(higher, request{r.weight - weightBelow - weightAt, r.answer})
		}
	}
	find(below, lower)
	find(above, higher)
}

// partition reorders part into the outcomes below the pivot, at it and above it.
func partition(part []outcome, pivot float64) (below, above []outcome, weightBelow, weightAt float64) {
	low, high := 0, len(part)
	for i := 0; i < high; {
		switch o := part[i]; {
		case o.value < pivot:
			part[i], part[low] = part[low], o
			weightBelow += o.weight
			low++
			i++
		case o.value > pivot:
			high--
			part[i], part[high] = part[high], o
		default:
			weightAt += o.weight
			i++
		}
	}
	return part[:low], part[high:], weightBelow, weightAt
}

func median(a, b, c float64) float64 { return max(min(a, b), min(max(a, b), c)) }
