// Package migration says how credit ratings change: the settings, and the Markov
// chain in continuous time that a published transition matrix stands for.
package migration

// Config says how ratings change.
type Config struct {
	// Ratings run from best to worst, without default.
	Ratings []string
	// Matrix holds the one-year transition probabilities, all in percent or all
	// as fractions. It has a row for each rating, and may have one for default.
	// Its columns are the ratings, default and, if there is one more, not rated.
	Matrix   [][]float64
	NotRated NotRated
	// Correlation is that of any two issuers' latent variables, and
	// SectorCorrelation, if above 0, takes its place for two in the same sector.
	Correlation, SectorCorrelation float64
	// GroupCorrelation takes the place of both. Groups names its rows and columns,
	// which are issuers or sectors; the diagonal holds within a group.
	// An indefinite matrix is refused unless RepairCorrelation is set.
	Groups            []string
	GroupCorrelation  [][]float64
	RepairCorrelation bool
	// Diffusion gives each issuer one Wiener process as its latent variable, in
	// place of an independent draw for each step. Its barriers depend on when it
	// is observed, so Dates must then be the dates of the tree.
	Diffusion bool
	Dates     []float64
	Recovery  Recovery
}

// NotRated says what becomes of the issuers whose rating a matrix shows as withdrawn.
type NotRated string

// The policies for withdrawn ratings.
const (
	Proportional NotRated = "proportional" // they fare like all the others
	Unchanged    NotRated = "unchanged"    // they keep their rating
	Downgraded   NotRated = "downgraded"   // they fare like those that are downgraded or default
)
