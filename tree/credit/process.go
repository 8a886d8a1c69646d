package credit

import (
	"cmp"
	"fmt"
	"math"
	"sync"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/gaussian"
	"github.com/recourse-alm/recourse/tree/internal/issuers"
	"github.com/recourse-alm/recourse/tree/migration"
)

// doubtfulSpread is an own spread so wide that the price, or the rating, deserves a second look.
const doubtfulSpread = 0.03

// Process is the model of a [Config], ready to be sampled by a [tree.Generator].
// Its factors are short_rate, spread_RATING for each rating and, if ratings can
// change, the numbers of defaults and downgrades so far. Then come expected
// inflation and cpi, if there is a price index, and notional:NAME for each swap.
type Process struct {
	config Config
	layout tree.Layout
	// A node's state is that of the market, then a number for each floater, and then that of the migration.
	market    *gaussian.Model
	migration *issuers.Model
	// crashes has the market of each.
	crashes []*gaussian.Model
	// bonds are those of the Config, then the legs of the swaps, and from the place traded on those of a stream.
	bonds  []bond
	traded int
	// floaters are the places of the bonds whose coupons float.
	floaters []int
	swaps    []swap
	at       places
	// issuers are those whose rating can change.
	issuers []issuers.Issuer
	// recoveries stand for the distribution of the share recovered.
	recoveries []issuers.RecoveryOutcome

	notes []string
	steps *sync.Map // from stepKey to *step
}

// A class is what prices a bond: government, then the ratings from 1, best
// first. One past the worst rating is default.
const government = gaussian.Government

// New checks a configuration and fits the model to it.
func New(c Config) (*Process, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	p := &Process{config: c, steps: new(sync.Map)}
	if err := p.addMarket(&c); err != nil {
		return nil, err
	}
	var faults fault.List
	faults.Add(p.addBonds(&c))
	p.addIndices(&c)
	faults.Add(p.addSwaps(&c))
	faults.Add(p.addMigration(&c))
	faults.Add(p.addViews())
	if err := faults.Err(); err != nil {
		return nil, err
	}
	p.traded = len(p.bonds)
	p.nameFactors(&c)
	if len(p.issuers) > 0 {
		p.recoveries = issuers.RecoveryOutcomes(migration.Recovery(c.Recovery))
	}
	p.layout.StateSize = p.marketSize() + len(p.migration.Start())
	return p, nil
}

func (p *Process) addBonds(c *Config) error {
	var faults fault.List
	issuerIndex, forwards := map[string]int{}, p.newForwards()
	for i, given := range c.Bonds {
		terms := given.Terms()
		flows, accrued, _ := terms.KnownCashFlows(c.Today) // the bond has been validated
		b := bond{asset: i, indexed: given.Indexed, flows: flows, face: cmp.Or(given.Face, quotedFace), class: c.class(given.Rating), issuer: -1}
		if b.recoversValue = c.Recovery.OfMarketValue || len(terms.Payments) > 0; terms.Floating {
			b.float(p.market)
			p.floaters = append(p.floaters, i)
		}
		if given.Dirty {
			accrued = 0
		}
		if given.Price > 0 {
			faults.Require(b.fitOwnSpread(p.market, given.Price*b.face/quotedFace+accrued), fmt.Sprintf("bonds.%d.price", i),
				"found %g, but on its curve the bond is worth %.2f; give the price for 100 of face value", given.Price, (b.presentValue(p.market, 0)-accrued)*quotedFace/b.face)
		}
		if math.Abs(b.ownSpread) > doubtfulSpread {
			p.notes = append(p.notes, fmt.Sprintf("At its price, %s yields %+.0f bp against its curve, which the model takes as earned without further risk. Check its price and rating.", given.Name, b.ownSpread*1e4))
		}
		if b.class != government && !c.FreezeRatings {
			if _, ok := issuerIndex[given.issuer()]; !ok {
				issuerIndex[given.issuer()] = len(p.issuers)
				p.issuers = append(p.issuers, issuers.Issuer{Name: given.issuer(), Sector: given.Sector, Class: b.class})
			}
			b.issuer = issuerIndex[given.issuer()]
			b.anticipated = forwards.anticipated(&b)
			p.issuers[b.issuer].LastPayment = max(p.issuers[b.issuer].LastPayment, b.maturity())
		}
		p.bonds = append(p.bonds, b)
		p.layout.Assets = append(p.layout.Assets, tree.Asset{
			Name: given.Name, Issuer: given.issuer(), Rating: given.Rating, Sector: given.Sector, Maturity: b.maturity(),
		})
	}
	return faults.Err()
}

func (p *Process) addMigration(c *Config) error {
	if c.FreezeRatings && c.hasRatedAssets() {
		p.notes = append(p.notes, "Migration risk is off, so rated bonds earn their spread and never default.")
	}
	m := c.Migration
	model, notes, err := issuers.New(migration.Config{
		Ratings: c.ratingNames(), Matrix: m.Matrix, NotRated: migration.NotRated(m.NotRated), Correlation: m.Correlation, SectorCorrelation: m.SectorCorrelation,
		Groups: m.Groups, GroupCorrelation: m.GroupCorrelation, RepairCorrelation: c.RepairCorrelation, Diffusion: m.Diffusion, Dates: m.Dates, Recovery: migration.Recovery(c.Recovery),
	}, p.issuers, c.hasPools())
	p.migration, p.notes = model, append(p.notes, notes...)
	return err
}

// Config returns what [New] was given. Its slices are shared, so copy one before changing it.
func (p *Process) Config() Config { return p.config }

// Notes tells, in sentences, what was adjusted in the input or looks doubtful.
func (p *Process) Notes() []string { return p.notes }

// Layout implements [tree.Process].
func (p *Process) Layout() tree.Layout { return p.layout }

// Start implements [tree.Process]. Prices include accrued interest.
func (p *Process) Start(root *tree.Node) {
	p.priceToday(root)
	copy(root.State[p.marketSize():], p.migration.Start())
}

func (p *Process) priceToday(root *tree.Node) {
	copy(root.Price, p.Revalue(instrument.Shift{}))
	p.recordToday(root)
}

// split returns the two parts of a node's state.
func (p *Process) split(state []float64) (factors []float64, ratings issuers.State) {
	return state[:p.marketSize()], state[p.marketSize():]
}

// marketSize returns the length of the first of those parts.
func (p *Process) marketSize() int { return p.market.StateSize() + len(p.floaters) }
