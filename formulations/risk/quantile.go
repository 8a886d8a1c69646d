package risk

import "math"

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
	o := ordering{outcomes: make([]outcome, 0, len(s.Values))}
	for i, x := range s.Values {
		if w := s.weight(i); w > 0 {
			o.outcomes, o.total = append(o.outcomes, outcome{x, w}), o.total+w
		}
	}
	return o
}

func (o ordering) quantile(level float64) float64 {
	part, wanted := o.outcomes, (level-levelTolerance)*o.total
	for len(part) > 0 {
		pivot := median(part[0].value, part[len(part)/2].value, part[len(part)-1].value)
		below, above, weightBelow, weightAt := partition(part, pivot)
		switch {
		case wanted <= weightBelow && len(below) > 0:
			part = below
		case wanted <= weightBelow+weightAt || len(above) == 0:
			return pivot
		default:
			part, wanted = above, wanted-weightBelow-weightAt
		}
	}
	return math.NaN()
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
