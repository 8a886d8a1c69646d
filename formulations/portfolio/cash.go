package portfolio

import (
	"math"
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling"
)

// moreCash returns the remedy of starting with more cash, or nil if the conflict is not
// one of too little money. A benchmark rises with that cash, as it would in the changed case.
func (m *Model) moreCash(solve SolveFunc, conflicting []*limit) ([]Change, error) {
	if len(m.made) > 0 || !slices.ContainsFunc(conflicting, func(l *limit) bool { return l.wantsMoney }) ||
		slices.ContainsFunc(conflicting, func(l *limit) bool { return l.perCash != 0 }) {
		return nil, nil
	}
	p, size := m.relaxed(nil, nil), m.program.Size()
	added := addExcessColumn(p) // as a share of the fund's size
	ofRow := map[modeling.Row]excess{m.budget: {added, size / m.Scale}}
	for _, l := range m.limits {
		for _, row := range l.rows {
			if l.perCash != 0 {
				ofRow[row] = excess{added, -l.perCash * size}
			}
		}
	}
	p.Matrix = withExcesses(p.Matrix, ofRow)
	x, _, err := solve(p)
	if x == nil || err != nil || x[added] <= excessTolerance {
		return nil, err
	}
	has := m.program.settings.Cash
	needs := has + x[added]*size
	decimals := wording.MoneyDecimals(math.Abs(needs))
	step := math.Pow(10, -float64(decimals))
	safe, _ := strconv.ParseFloat(strconv.FormatFloat(needs+excessTolerance*size+step/2, 'f', decimals, 64), 64) // reads what was just written
	return []Change{{Limit: Limit{Name: "cash", Family: "cash", Key: "cash", Unit: Money, Bound: has, Value: needs}, To: safe}}, nil
}
