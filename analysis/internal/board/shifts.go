package board

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

const (
	basisPoint = 1e-4
	// bump is small enough for a central difference to be the derivative, so that the bands add up to the whole.
	bump = 1e-6
	// sameDay keeps a payment on a band's last day in that band.
	sameDay = 0.5 / 365
)

var bandEnds = []float64{2, 5, 10, 20, 30, math.Inf(1)}

func addSensitivities(f *analysis.Funding, c *cases.Case, held []holder) {
	if c.Generator == nil {
		return
	}
	valuer, ok := c.Generator.Process.(tree.Valuer)
	if !ok {
		return
	}
	if nominal, _ := valuer.Discount(1); nominal == 0 {
		return
	}
	f.Maturities = slices.Clone(bandEnds)
	from := math.Inf(-1)
	for _, to := range bandEnds {
		within := func(move float64) func(float64) float64 {
			return func(t float64) float64 {
				if t > from+sameDay && t <= to+sameDay {
					return move
				}
				return 0
			}
		}
		add := func(of func(*analysis.Sensitivity) *[]float64, gaining, losing instrument.Shift) {
			const perBasisPoint = basisPoint / (2 * bump)
			assets, owed := c.Revalue(gaining)
			lost, owedLost := c.Revalue(losing)
			floats.Sub(assets, lost)
			*of(&f.Owed) = append(*of(&f.Owed), perBasisPoint*(owed-owedLost))
			for _, h := range held {
				*of(&h.Sensitivity) = append(*of(&h.Sensitivity), perBasisPoint*floats.Dot(assets, h.units))
			}
		}
		add(func(s *analysis.Sensitivity) *[]float64 { return &s.Rates }, instrument.Shift{Rates: within(-bump)}, instrument.Shift{Rates: within(bump)})
		add(func(s *analysis.Sensitivity) *[]float64 { return &s.Inflation }, instrument.Shift{Inflation: within(bump)}, instrument.Shift{Inflation: within(-bump)})
		from = to
	}
}

func addStresses(f *analysis.Funding, c *cases.Case, t *tree.Tree, stresses []alm.Stress, held []holder) {
	if len(stresses) == 0 {
		stresses = usualStresses(c, t)
	}
	for _, s := range stresses {
		f.Stresses = append(f.Stresses, analysis.Stress{Name: s.Name, Description: s.Description, Liabilities: f.Liabilities + s.Liabilities})
		for _, h := range held {
			wealth := h.Wealth
			for i, a := range t.Assets() {
				wealth += h.units[i] * s.Changes[a.Name]
			}
			h.Stressed = append(h.Stressed, wealth)
		}
	}
}

// usualStresses returns those of some round moves that change the value of anything in the case.
func usualStresses(c *cases.Case, t *tree.Tree) (stresses []alm.Stress) {
	flat := func(move float64) func(float64) float64 { return func(float64) float64 { return move } }
	for _, usual := range []struct {
		name  string
		shift instrument.Shift
	}{
		{"rates -100 bp", instrument.Shift{Rates: flat(-0.01)}},
		{"rates +100 bp", instrument.Shift{Rates: flat(0.01)}},
		{"inflation +100 bp", instrument.Shift{Inflation: flat(0.01)}},
		{"spreads +100 bp", instrument.Shift{Spreads: 0.01}},
		{"shares -30%", instrument.Shift{Shares: -0.3}},
	} {
		changes, owed := c.Revalue(usual.shift)
		s := alm.Stress{Name: usual.name, Description: usual.name, Changes: map[string]float64{}, Liabilities: owed}
		for i, change := range changes {
			if change != 0 {
				s.Changes[t.Assets()[i].Name] = change
			}
		}
		if len(s.Changes) > 0 || owed != 0 {
			stresses = append(stresses, s)
		}
	}
	return stresses
}
