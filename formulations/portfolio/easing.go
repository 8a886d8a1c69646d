package portfolio

import (
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// Easing returns how the problem loosens as the Bound of some limits is eased by 1,
// all at once. The limits are given by their places in the Limits of a plan that
// [Model.Plan] returned. One that does not bind adds nothing.
func (m *Model) Easing(plan *Plan, limits ...int) (easing modeling.Easing) {
	for _, k := range limits {
		if plan.Limits[k].Slack > 0 {
			continue
		}
		l := m.limits[k]
		rate := 1 / m.perRow(l.Unit)
		rates := slices.Repeat([]float64{1}, len(l.rows))
		if l.rates != nil {
			rates = l.rates(plan)
		}
		for i, row := range l.rows {
			easing.Rows, easing.RowRates = append(easing.Rows, row), append(easing.RowRates, rate*rates[i])
		}
		for _, floor := range l.floors {
			easing.Floors, easing.FloorRates = append(easing.Floors, floor), append(easing.FloorRates, rate)
		}
	}
	return easing
}
