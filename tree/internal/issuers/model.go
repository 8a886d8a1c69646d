// Package issuers moves issuers between ratings and into default, along a tree. It is a layer
// that any process with spreads can carry, and knows nothing of rates or prices.
//
// Ratings move as in CreditMetrics: each issuer has a normal latent variable, correlated
// with the others', which is compared with barriers that give the transition matrix.
// A class is the number of a rating, from 1 for the best. One past the worst is default.
//
// In a matched tree the children of a node have unequal probabilities, so that the
// default and the downgrade of every issuer appear among them however rare they are,
// or, where the issuers are too many for that, so that the tail of their joint losses does.
package issuers

import (
	"errors"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree/migration"
)

// Issuer is a borrower whose rating can change.
type Issuer struct {
	Name, Sector string
	// Class is the rating today, and LastPayment the time after which the issuer no longer matters.
	Class       int
	LastPayment float64
}

// Model is the migration of some issuers. It is safe for concurrent use.
type Model struct {
	issuers []Issuer
	// defaulted is the class of default.
	defaulted int
	recovery  migration.Recovery
	chain     migration.Chain
	copula    *copula
	diffusion *diffusion // nil for independent periods
	bySpan    sync.Map   // from the length of a step to the []transition of each class
}

// New fits the model to its settings. The notes tell what was adjusted or looks
// doubtful. Without issuers or pools nothing migrates, and only the ratings are needed.
func New(c migration.Config, issuers []Issuer, pools bool) (m *Model, notes []string, err error) {
	m = &Model{issuers: slices.Clone(issuers), defaulted: len(c.Ratings) + 1, recovery: c.Recovery}
	if len(issuers) == 0 && !pools {
		return m, nil, nil
	}
	if i := slices.IndexFunc(issuers, func(is Issuer) bool { return is.Class < 1 || is.Class > len(c.Ratings) }); i >= 0 {
		return nil, nil, fault.Errorf("the issuer %s has class %d; give the number of one of the %d ratings, from 1", issuers[i].Name, issuers[i].Class, len(c.Ratings))
	}
	var chainErr, copulaErr error
	notes = make([]string, 2)
	if m.chain, notes[0], chainErr = migration.NewChain(c); chainErr == nil && c.Diffusion && len(issuers) > 0 {
		m.diffusion, chainErr = newDiffusion(m.chain, c.Dates, issuers)
	}
	m.copula, notes[1], copulaErr = newCopula(c, issuers)
	if err := errors.Join(c.Recovery.Validate(), chainErr, copulaErr); err != nil {
		return nil, nil, err
	}
	return m, slices.DeleteFunc(notes, func(note string) bool { return note == "" }), nil
}

// DefaultProbabilities returns, by class, the probability that an issuer defaults within some years.
func (m *Model) DefaultProbabilities(span float64) []float64 {
	if len(m.issuers) == 0 {
		return make([]float64, m.defaulted+1)
	}
	return append([]float64{0}, mat.Col(nil, m.defaulted-1, m.chain.Over(span))...)
}

// transitions returns that of each class over a span. The many small trees of a study share them.
func (m *Model) transitions(span float64) []transition {
	if known, ok := m.bySpan.Load(span); ok {
		return known.([]transition)
	}
	matrix, byClass := m.chain.Over(span), make([]transition, m.defaulted)
	for class := 1; class < m.defaulted; class++ {
		byClass[class] = transitionOf(matrix.RawRowView(class - 1))
	}
	m.bySpan.Store(span, byClass)
	return byClass
}

// State is the part of a node's state that belongs to the model.
type State []float64

// A state holds two counts, then each issuer's class, and then under a diffusion each issuer's Wiener process.
const (
	defaultCount = iota
	downgradeCount
	firstIssuer
)

// Start returns today's state. Every other has the same length.
func (m *Model) Start() State {
	s := make(State, firstIssuer)
	for _, is := range m.issuers {
		s = append(s, float64(is.Class))
	}
	if m.diffusion != nil {
		s = append(s, make(State, len(m.issuers))...)
	}
	return s
}

// Class returns an issuer's class.
func (s State) Class(issuer int) int { return int(s[firstIssuer+issuer]) }

// Counts returns the numbers of defaults and of downgrades so far.
func (s State) Counts() (defaults, downgrades float64) { return s[defaultCount], s[downgradeCount] }

func (m *Model) wiener(s State) []float64 { return s[firstIssuer+len(m.issuers):] }
