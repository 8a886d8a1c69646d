package issuers

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/migration"
)

const (
	correlationKey = "migration.correlation"
	// roundingTolerance is how far rounding may take a matrix of sectors from symmetric and semidefinite.
	roundingTolerance = 1e-9
)

// copula correlates the issuers' latent variables. Each is the factor of its
// group plus a part of its own, and the groups' factors are correlated. One
// group gives a single correlation, and a group for each issuer a full matrix.
type copula struct {
	group []int
	// between is the correlation of two issuers, by their groups; loadings is its factor.
	between, loadings [][]float64
	// own is the weight of an issuer's own part, by its group.
	own []float64
	// broad weighs the groups into a pool that is spread over the whole market.
	broad []float64
}

func newCopula(c migration.Config, issuers []Issuer) (cop *copula, note string, err error) {
	cop = &copula{group: make([]int, len(issuers))}
	if c.GroupCorrelation != nil {
		note, err = cop.groupByMatrix(c, issuers)
	} else {
		err = cop.groupBySector(c, issuers)
	}
	if err != nil {
		return nil, "", err
	}
	cop.loadings = correlation.Factor(cop.between)
	cop.findOwnParts()
	return cop, note, nil
}

func (c *copula) findOwnParts() {
	for g := range c.between {
		c.own = append(c.own, math.Sqrt(max(1-c.between[g][g], 0)))
	}
}

func (c *copula) groupBySector(m migration.Config, issuers []Issuer) error {
	var faults fault.List
	across, within := m.Correlation, cmp.Or(m.SectorCorrelation, m.Correlation)
	if faults.Require(across >= 0 && across <= 1, correlationKey, "found %s; give a correlation from 0 to 100%%", units.FormatRate(across)) {
		faults.Require(within >= across && within <= 1, "migration.sector_correlation", "found %s; give from %s, the correlation across sectors, to 100%%", units.FormatRate(within), units.FormatRate(across))
	}
	sectors := []string{""} // issuers without a sector share only what all share
	for i, is := range issuers {
		if within == across {
			break
		}
		if !slices.Contains(sectors, is.Sector) {
			sectors = append(sectors, is.Sector)
		}
		c.group[i] = slices.Index(sectors, is.Sector)
	}
	faults.Require(!(within > across) || len(sectors) > 1, "migration.sector_correlation", "no rated bond has a sector; give the bonds sectors, or remove this")
	c.between = correlation.Tabulate(len(sectors), len(sectors), func(g, h int) float64 {
		if g == h && g > 0 {
			return within
		}
		return across
	})
	c.broad = make([]float64, len(sectors))
	c.broad[0] = 1
	return faults.Err()
}

func (c *copula) groupByMatrix(m migration.Config, issuers []Issuer) (note string, err error) {
	var faults fault.List
	n := len(m.Groups)
	c.between = m.GroupCorrelation
	if n == 0 || len(c.between) != n || slices.ContainsFunc(c.between, func(row []float64) bool { return len(row) != n }) {
		return "", fault.Setting(correlationKey, "the matrix is not square, or has no labels; name its rows and columns by issuer or by sector")
	}
	c.broad = slices.Repeat([]float64{1 / float64(n)}, n)
	for i, is := range issuers {
		if c.group[i] = slices.Index(m.Groups, is.Name); c.group[i] < 0 && is.Sector != "" {
			c.group[i] = slices.Index(m.Groups, is.Sector)
		}
		faults.Require(c.group[i] >= 0, correlationKey, "the matrix names neither the issuer %s nor its sector; add a row and a column for one of them", is.Name)
	}
	unitDiagonal := true
	for g, row := range c.between {
		unitDiagonal = unitDiagonal && row[g] == 1
	}
	if !unitDiagonal {
		faults.Add(validateSectors(c.between))
		return "", faults.Err()
	}
	c.between, note, err = correlation.Resolve(c.between, m.Groups, m.RepairCorrelation)
	faults.Add(fault.Within("migration", err))
	return cmp.Or(note, c.describeLockstep(m.Groups)), faults.Err()
}

// validateSectors checks a matrix whose diagonal is the correlation within a sector, and so may be below 1.
func validateSectors(between [][]float64) error {
	for g, row := range between {
		for h, rho := range row {
			if !(math.Abs(rho) <= 1 && math.Abs(rho-between[h][g]) <= roundingTolerance) {
				return fault.Setting(fmt.Sprintf("%s.%d.%d", correlationKey, g, h), "found %g here and %g across the diagonal; give one correlation from -1 to 1 in both", rho, between[h][g])
			}
		}
	}
	if correlation.SmallestEigenvalue(between) < -roundingTolerance {
		return fault.Setting(correlationKey, "no sector factors have these correlations; raise those within sectors, on the diagonal, or lower those across them")
	}
	return nil
}

// describeLockstep warns of a 1 on the diagonal that was probably meant for a sector's factor, not its issuers.
func (c *copula) describeLockstep(names []string) string {
	for i, g := range c.group {
		if g >= 0 && slices.Contains(c.group[:i], g) {
			return fmt.Sprintf("The issuers of %s have a correlation of 1 with each other, so they migrate in step. The diagonal of a matrix of sectors is the correlation within each.", names[g])
		}
	}
	return ""
}

// sumCovariances returns the covariance of the sum of some issuers' latent variables with one of each group, and its variance.
func (c *copula) sumCovariances(issuers []int) (byGroup []float64, variance float64) {
	sizes, byGroup := make([]float64, len(c.between)), make([]float64, len(c.between))
	for _, i := range issuers {
		sizes[c.group[i]]++
	}
	for g, row := range c.between {
		byGroup[g] = 1 - row[g] + floats.Dot(sizes, row)
	}
	return byGroup, floats.Dot(sizes, byGroup)
}

// meanCorrelation returns that of two different issuers.
func (c *copula) meanCorrelation() float64 {
	all := make([]int, len(c.group))
	for i := range all {
		all[i] = i
	}
	_, variance := c.sumCovariances(all)
	n := float64(len(all))
	return (variance - n) / (n * (n - 1))
}

// shocks returns how many independent normals one draw takes.
func (c *copula) shocks() int { return len(c.loadings[0]) + len(c.group) }

// correlate turns independent normals into the issuers' latent variables.
func (c *copula) correlate(latent, normals []float64) {
	common := len(c.loadings[0])
	for i, g := range c.group {
		latent[i] = floats.Dot(c.loadings[g], normals[:common]) + c.own[g]*normals[common+i]
	}
}

// condition turns a draw of the latent variables into a draw given the value of one of them.
func (c *copula) condition(latent []float64, issuer int, value float64) {
	shift, between := value-latent[issuer], c.between[c.group[issuer]]
	for i, g := range c.group {
		latent[i] += between[g] * shift
	}
	latent[issuer] = value
}
