package cases

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// Beyond these, a stress's move has surely lost its percent sign.
const (
	widestRateMove = 0.2
	highestReturn  = 3
)

// Revalue returns what a unit of each asset, and the value of the liabilities, gain today under a shift.
// The first is nil unless the case's generator prices its assets.
func (c *Case) Revalue(shift instrument.Shift) (assets []float64, liabilities float64) {
	if c.Generator == nil {
		return nil, 0
	}
	valuer, ok := c.Generator.Process.(tree.Valuer)
	if !ok {
		return nil, 0
	}
	assets = valuer.Revalue(shift)
	floats.Sub(assets, valuer.Revalue(instrument.Shift{}))
	if c.valuation != nil {
		liabilities = c.valuation.Gain(valuer, shift)
	}
	return assets, liabilities
}

// readStresses reads those of an alm block, which wait for today's prices. The outline is nil if the scenarios are at fault.
func (c *Case) readStresses(outline *tree.Tree) {
	m, ok := c.Model.(*ALM)
	if !ok {
		return
	}
	for _, v := range c.doc.Root().Key("alm").Key("stresses").Rows() {
		r := stressReader{Case: c, outline: outline}
		s := r.read(v)
		if slices.ContainsFunc(m.Stresses, func(other alm.Stress) bool { return other.Name == s.Name }) {
			v.Errorf("another stress is named %s; give each a name of its own", units.Quote(s.Name))
		}
		m.Stresses = append(m.Stresses, s)
	}
}

type stressReader struct {
	*Case
	outline *tree.Tree
	// moves says in words what has been read.
	moves []string
}

func (r *stressReader) read(v settings.Value) alm.Stress {
	shift := instrument.Shift{Rates: r.byMaturity(v.Key("rates"), "rates"), Inflation: r.byMaturity(v.Key("inflation"), "inflation")}
	var byRating []settings.Entry
	if spreads := v.Key("spreads"); spreads.IsNumber() {
		shift.Spreads = r.move(spreads, "spreads")
	} else {
		byRating = spreads.Entries()
	}
	if shares := v.Key("shares"); shares.Exists() {
		shift.Shares = r.gain(shares, "shares")
	}
	s := alm.Stress{Changes: map[string]float64{}}
	s.MaxLoss, s.MaxFall = readOptional(v.Key("max_loss"), settings.Value.Ratio), readOptional(v.Key("max_fall"), settings.Value.Ratio)
	if len(r.moves)+len(byRating) > 0 {
		r.revalue(v, &s, shift, byRating)
	}
	for _, e := range v.Key("assets").Entries() {
		name := e.Key.Text("")
		gain := r.gain(e.Value, name)
		if s.Changes[name] = 0; r.outline != nil && r.outline.AssetIndex(name) >= 0 { // the model reports a name that is unknown
			s.Changes[name] = gain * r.outline.Sizes(0)[r.outline.AssetIndex(name)]
		}
	}
	if owed := v.Key("liabilities"); owed.Exists() {
		s.Liabilities = r.gain(owed, "liabilities") * r.owedToday(owed)
	}
	s.Description = strings.Join(r.moves, ", ")
	s.Name = cmp.Or(v.Key("name").Text(""), s.Description)
	moved := s.Liabilities != 0
	for _, change := range s.Changes {
		moved = moved || change != 0
	}
	if len(r.moves) == 0 {
		v.Errorf("nothing moves; give rates, inflation, spreads, shares, assets or liabilities")
	} else if !moved && r.outline != nil {
		v.Warnf("this stress changes the value of nothing in the case")
	}
	return s
}

// revalue has the generator price the shift, with each rating's own move in spreads.
func (r *stressReader) revalue(v settings.Value, s *alm.Stress, shift instrument.Shift, byRating []settings.Entry) {
	var assets []tree.Asset
	changes, owed := r.Revalue(shift)
	switch {
	case r.outline == nil:
	case changes == nil:
		v.Errorf("these scenarios cannot revalue their assets after a move in markets; give the returns instead, as assets: {NAME: -30%%} and liabilities: 10%%")
	default:
		assets = r.outline.Assets()
	}
	s.Liabilities = owed
	for i, a := range assets {
		s.Changes[a.Name] = changes[i]
	}
	for _, e := range byRating {
		rating := e.Key.Text("")
		shift.Spreads = r.move(e.Value, rating+" spreads")
		changes, _ = r.Revalue(shift)
		for i, a := range assets {
			if a.Rating == rating {
				s.Changes[a.Name] = changes[i]
			}
		}
		if assets != nil && !slices.ContainsFunc(assets, func(a tree.Asset) bool { return a.Rating == rating }) {
			e.Key.Errorf("no asset has this rating; name one that an asset has, or give one move for all")
		}
	}
}

func (r *stressReader) owedToday(v settings.Value) float64 {
	if r.outline == nil {
		return 0
	}
	column := slices.Index(r.outline.Factors(), "liability_value")
	if column < 0 {
		v.Errorf("the case has no valued liabilities to stress; remove this, or see liabilities.discount")
		return 0
	}
	return r.outline.FactorValues(0)[column]
}

// move reads a change in a rate.
func (r *stressReader) move(v settings.Value, what string) float64 {
	x := v.Required().Rate(0)
	if math.Abs(x) > widestRateMove {
		v.Errorf("found %s; give a move of up to %s either way, such as -100bp", units.FormatRate(x), units.FormatRate(widestRateMove))
		x = 0
	}
	r.moves = append(r.moves, fmt.Sprintf("%s %+.4g bp", what, x*1e4))
	return x
}

// gain reads a return.
func (r *stressReader) gain(v settings.Value, what string) float64 {
	x := v.Required().Ratio(0)
	if x < -1 || x > highestReturn {
		v.Errorf("found %g; give a return of -100%% or more, such as -30%%", x)
		x = 0
	}
	r.moves = append(r.moves, fmt.Sprintf("%s %+.4g%%", what, x*100))
	return x
}

// byMaturity reads one move, or moves at some maturities, between which it is linear and beyond which it is flat.
func (r *stressReader) byMaturity(v settings.Value, what string) func(float64) float64 {
	type knot struct{ maturity, move float64 }
	var knots []knot
	if v.IsNumber() {
		knots = []knot{{0, r.move(v, what)}}
	} else {
		for _, e := range v.Entries() {
			maturity := e.Key.Time(0)
			if slices.ContainsFunc(knots, func(k knot) bool { return k.maturity == maturity }) {
				e.Key.Errorf("this maturity is given twice; keep one")
			}
			knots = append(knots, knot{maturity, r.move(e.Value, units.FormatTime(maturity)+" "+what)})
		}
	}
	if len(knots) == 0 {
		return nil
	}
	slices.SortFunc(knots, func(a, b knot) int { return cmp.Compare(a.maturity, b.maturity) })
	return func(t float64) float64 {
		k := slices.IndexFunc(knots, func(k knot) bool { return k.maturity >= t })
		switch k {
		case -1:
			return knots[len(knots)-1].move
		case 0:
			return knots[0].move
		}
		a, b := knots[k-1], knots[k]
		return a.move + (b.move-a.move)*(t-a.maturity)/(b.maturity-a.maturity)
	}
}
