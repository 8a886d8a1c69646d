package issuers

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// The climate is the factor that a pool spread over the whole market still bears: with one
// correlation, that which all issuers share. It is a standard normal, and low in bad times.
//
// A family that is linked to a market draws the climate as one more latent variable, so that whatever
// conditions the issuers, such as a default that is forced, moves it too. It then hands the climate to the market
// as its first normal. The weights of importance sampling thus stay those of the issuers alone.

// leastDeviation stands in for that of a latent variable which the climate determines.
const leastDeviation = 1e-9

// link is what a family knows of the market's climate.
type link struct {
	// forecast tells that the climate is not a standard normal, since the market is conditional on something.
	forecast bool
	mean     float64
	// loading is each group's on the climate, and deviation that of its latent variables.
	loading, deviation []float64
}

// climate returns the unit direction of the climate among the common normals, and each group's loading on it.
// Both are 0 if the issuers share nothing.
func (c *copula) climate() (direction, loading []float64) {
	direction = make([]float64, len(c.loadings[0]))
	for g, row := range c.loadings {
		floats.AddScaled(direction, c.broad[g], row)
	}
	if length := floats.Norm(direction, 2); length > math.Sqrt(roundingTolerance) {
		floats.Scale(1/length, direction)
	} else {
		clear(direction)
	}
	for _, row := range c.loadings {
		loading = append(loading, floats.Dot(row, direction))
	}
	return direction, loading
}

// deviationGiven returns that of a latent variable with a loading on a climate of some deviation.
func deviationGiven(loading, climate float64) float64 {
	return max(math.Sqrt(max(1-loading*loading*(1-climate*climate), 0)), leastDeviation)
}

// Link ties the family to a market whose first normal moves the climate, with a standard deviation.
// Under a forecast that may be below 1, and [Family.SetClimateMean] must be called for each parent.
func (f *Family) Link(deviation float64, forecast bool) {
	base := f.model.copula
	direction, loading := base.climate()
	f.link = &link{forecast: forecast, loading: loading}
	// The new copula is that of the latent variables and the climate, each standardised.
	c := &copula{group: append(slices.Clone(base.group), len(base.loadings))}
	for g, row := range base.loadings {
		f.link.deviation = append(f.link.deviation, deviationGiven(loading[g], deviation))
		row = floats.AddScaledTo(make([]float64, len(row)), row, (deviation-1)*loading[g], direction)
		floats.Scale(1/f.link.deviation[g], row)
		c.loadings = append(c.loadings, row)
	}
	c.loadings = append(c.loadings, direction)
	c.between = correlation.Tabulate(len(c.loadings), len(c.loadings), func(g, h int) float64 { return floats.Dot(c.loadings[g], c.loadings[h]) })
	c.findOwnParts()
	if f.copula, f.width = c, len(c.group); forecast {
		f.giveOwnTransitions()
	}
}

// SetClimateMean gives that of the step from the next parent of a linked family.
func (f *Family) SetClimateMean(mean float64) { f.link.mean = mean }

// latentLaw returns the mean and the standard deviation of an issuer's latent variable, before it is standardised.
func (f *Family) latentLaw(issuer int) (mean, deviation float64) {
	if f.link == nil {
		return 0, 1
	}
	g := f.copula.group[issuer]
	return f.link.loading[g] * f.link.mean, f.link.deviation[g]
}

// Tilt returns the mean of a lognormal figure given that an issuer ends the step in a class from best to worst, over
// its mean in all. It takes the covariance of the figure's logarithm with the climate, and follows [Family.Tails].
func (f *Family) Tilt(issuer, best, worst int, withClimate float64) float64 {
	if withClimate == 0 {
		return 1
	}
	t, g := f.transitions[issuer], f.copula.group[issuer]
	shift := withClimate * f.link.loading[g] / f.link.deviation[g]
	within := func(shift float64) float64 {
		return distuv.UnitNormal.CDF(t.barrier[best]-shift) - distuv.UnitNormal.CDF(t.barrier[worst+1]-shift)
	}
	if p := within(0); p > 0 {
		return within(shift) / p
	}
	return 1
}

// imposeClimates makes each child's first normal the climate of its credit draw.
func (f *Family) imposeClimates() {
	for child := 0; child < len(f.order) && f.rank > 0; child++ {
		f.normals[child*f.rank] = f.latents(f.order[child])[f.width-1]
	}
}

// matchClimates brings the climates into matched normals, whose first rows are the likely ones.
func (f *Family) matchClimates(likely int) {
	if !f.packed {
		// The other normals are made uncorrelated with the climate among the likely children, so that none need be extreme.
		f.imposeClimates()
		f.matcher.MatchNormals(f.normals[:likely*f.rank], f.rank, nil)
		f.imposeClimates()
		return
	}
	// A packed child stands for each of its events alone, so its climate moves by the mean given one.
	between := f.copula.between[len(f.copula.between)-1]
	for child, c := range f.order {
		for k := 0; c < len(f.groups) && k < len(f.groups[c].events); k++ {
			i := f.groups[c].events[k].issuer
			f.normals[child*f.rank] += between[f.copula.group[i]] * f.latents(c)[i] / float64(len(f.groups[c].events))
		}
	}
}
