package credit

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// oddSpread is an own spread so wide that the price, or the rating, deserves a second look.
const oddSpread = 0.03

// Process is the model of a [Config], ready to be sampled by a [tree.Generator].
// Its factors are short_rate, spread_RATING for each rating and, if ratings can
// change, the numbers of defaults and downgrades so far.
type Process struct {
	layout tree.Layout
	market *market
	bonds  []bond
	// issuers are those whose rating can change. Without any, the fields after it are not set.
	issuers   []issuer
	chain     chain
	copula    *copula
	diffusion *diffusion // nil for independent periods
	recovery  Recovery

	notes []string
	steps sync.Map // from stepKey to *step
}

type issuer struct {
	name, sector string
	// class is the rating today, and lastPayment the time after which the issuer no longer matters.
	class       int
	lastPayment float64
}

// New checks a configuration and fits the model to it.
func New(c Config) (*Process, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	m, note, err := newMarket(&c)
	if err != nil {
		return nil, err
	}
	p := &Process{market: m, recovery: c.Recovery}
	p.note(note)
	var faults fault.List
	faults.Add(p.addBonds(&c))
	if len(p.issuers) > 0 {
		faults.Add(p.addMigration(&c))
	} else if slices.ContainsFunc(p.bonds, func(b bond) bool { return b.class != government }) {
		p.note("Migration risk is off, so rated bonds earn their spread and never default.")
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	p.layout.Factors = []string{"short_rate"}
	for _, r := range c.Ratings {
		p.layout.Factors = append(p.layout.Factors, "spread_"+r.Name)
	}
	if len(p.issuers) > 0 {
		p.layout.Factors = append(p.layout.Factors, "defaults", "downgrades")
	}
	p.layout.StateSize = p.stateSize()
	return p, nil
}

func (p *Process) addBonds(c *Config) error {
	var faults fault.List
	issuerIndex := map[string]int{}
	for i, given := range c.Bonds {
		flows, accrued, _ := given.CashFlows(c.Today) // the bond has been validated
		b := bond{flows: flows, face: given.FaceValue(), class: c.class(given.Rating), issuer: -1}
		if given.Dirty {
			accrued = 0
		}
		if given.Price > 0 {
			faults.Require(b.fitOwnSpread(p.market, given.Price*b.face/quotedFace+accrued), fmt.Sprintf("bonds.%d.price", i),
				"found %g, but on its curve the bond is worth %.2f; give the price for 100 of face value", given.Price, (b.presentValue(p.market, 0)-accrued)*quotedFace/b.face)
		}
		if math.Abs(b.ownSpread) > oddSpread {
			p.note(fmt.Sprintf("At its price, %s yields %+.0f bp against its curve, which the model takes as earned without further risk. Check its price and rating.", given.Name, b.ownSpread*1e4))
		}
		if b.class != government && !c.FreezeRatings {
			if _, ok := issuerIndex[issuerOf(given)]; !ok {
				issuerIndex[issuerOf(given)] = len(p.issuers)
				p.issuers = append(p.issuers, issuer{name: issuerOf(given), sector: given.Sector, class: b.class})
			}
			b.issuer = issuerIndex[issuerOf(given)]
			p.issuers[b.issuer].lastPayment = max(p.issuers[b.issuer].lastPayment, b.maturity())
		}
		p.bonds = append(p.bonds, b)
		p.layout.Assets = append(p.layout.Assets, tree.Asset{
			Name: given.Name, Issuer: issuerOf(given), Rating: given.Rating, Sector: given.Sector, Maturity: b.maturity(),
		})
	}
	return faults.Err()
}

func (p *Process) addMigration(c *Config) error {
	var faults fault.List
	chain, note, err := newChain(c.Migration, c.ratingNames())
	p.chain = chain
	p.note(note)
	if err == nil && c.Migration.Diffusion {
		p.diffusion, err = newDiffusion(chain, c.Migration.Dates, p.issuers)
	}
	faults.Add(err)
	p.copula, note, err = newCopula(c, p.issuers)
	p.note(note)
	faults.Add(err)
	return faults.Err()
}

func (p *Process) note(text string) {
	if text != "" {
		p.notes = append(p.notes, text)
	}
}

// Notes tells, in sentences, what was adjusted in the input or looks doubtful.
func (p *Process) Notes() []string { return p.notes }

// Layout implements [tree.Process].
func (p *Process) Layout() tree.Layout { return p.layout }

// Start implements [tree.Process]. Prices include accrued interest.
func (p *Process) Start(root *tree.Node) {
	p.priceToday(root)
	s := p.view(root.State)
	for i, is := range p.issuers {
		s.standing[i] = float64(is.class)
	}
}

func (p *Process) priceToday(root *tree.Node) {
	for i, b := range p.bonds {
		root.Price[i] = b.presentValue(p.market, b.ownSpread)
	}
	for k := range p.market.factors {
		root.Factor[k] = p.market.centre(k, 0)
	}
}

// classes returns the number of classes that have a price, which is also the class of default.
func (p *Process) classes() int { return len(p.market.factors) }

// state gives names to the parts of a node's state.
type state struct {
	// deviation is x for each factor of the market.
	deviation []float64
	// counts holds the defaults and the downgrades so far.
	counts []float64
	// standing is each issuer's class, negated once it has ever changed.
	standing []float64
	// wiener is each issuer's process, under a diffusion.
	wiener []float64
}

const (
	defaultCount = iota
	downgradeCount
	counts
)

func (p *Process) stateSize() int {
	size := p.classes() + counts + len(p.issuers)
	if p.diffusion != nil {
		size += len(p.issuers)
	}
	return size
}

func (p *Process) view(numbers []float64) state {
	k, n := p.classes(), len(p.issuers)
	return state{numbers[:k], numbers[k : k+counts], numbers[k+counts : k+counts+n], numbers[k+counts+n:]}
}

func (s state) class(issuer int) int { return int(math.Abs(s.standing[issuer])) }

// classOf returns a bond's class, and whether that has never changed.
func (s state) classOf(b *bond) (class int, original bool) {
	if b.issuer < 0 {
		return b.class, true
	}
	return s.class(b.issuer), s.standing[b.issuer] > 0
}

// move puts an issuer in another class.
func (s state) move(issuer, class int) { s.standing[issuer] = -float64(class) }
