package issuers

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/tree/internal/scratch"
)

// worstStratum is the most probability that the worst stratum may have.
const worstStratum = 0.002

// strata divide the outcomes of a step by their total, which is the sum of the live
// issuers' latent variables, scaled to variance 1. They narrow towards the bad end, so that a
// few draws reach the tail of a portfolio. Given the total, the issuers have their true joint law.
type strata struct {
	// Stratum h ends where the total's distribution function is ((h + 1) / count)^power.
	count int
	power float64
	// scale turns the sum into the total, and loading is each issuer's covariance with that.
	scale   float64
	loading []float64
}

// divide lays out some strata. Where the latent variables cancel, and so there is no total, it lays out none.
func (s *strata) divide(count int, c *copula, live []int) {
	const leastVariance = 1e-6
	shared, variance := c.sumCovariances(live)
	if s.count = 0; variance < leastVariance || count < 2 {
		return
	}
	s.count, s.power, s.scale = count, max(2, -math.Log(worstStratum)/math.Log(float64(count))), 1/math.Sqrt(variance)
	s.loading = scratch.Resize(s.loading, len(c.group))
	for i, g := range c.group {
		s.loading[i] = s.scale * shared[g]
	}
}

func (s *strata) edge(h int) float64 { return math.Pow(float64(h)/float64(s.count), s.power) }

func (s *strata) total(latent []float64, live []int) (sum float64) {
	for _, i := range live {
		sum += latent[i]
	}
	return s.scale * sum
}

// condition turns a draw of the latent variables into one given that the total is in the middle of a stratum.
func (s *strata) condition(latent []float64, live []int, h int) {
	shift := distuv.UnitNormal.Quantile((s.edge(h)+s.edge(h+1))/2) - s.total(latent, live)
	for i, loading := range s.loading {
		latent[i] += loading * shift
	}
}

// density returns that of one draw from each stratum, over the true density, at some latent variables.
func (s *strata) density(latent []float64, live []int) float64 {
	h := min(int(float64(s.count)*math.Pow(distuv.UnitNormal.CDF(s.total(latent, live)), 1/s.power)), s.count-1)
	return 1 / (s.edge(h+1) - s.edge(h))
}
