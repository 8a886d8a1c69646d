package credit

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

func TestEachFaultNamesItsKey(t *testing.T) {
	for key, spoil := range map[string]func(*Config){
		"curve":                        func(c *Config) { c.Curve = nil },
		"rate.mean_reversion":          func(c *Config) { c.Rate.MeanReversion = -1 },
		"spreads.volatility.BB":        func(c *Config) { c.Ratings[4].Volatility = math.NaN() },
		"spreads.today":                func(c *Config) { c.Ratings[0].Spread = nil },
		"correlation":                  func(c *Config) { c.Correlation = c.Correlation[1:] },
		"recovery.mean":                func(c *Config) { c.Recovery.Mean = 51 },
		"bonds":                        func(c *Config) { c.Bonds = nil },
		"bonds.1.name":                 func(c *Config) { c.Bonds[1].Name = "gilt" },
		"bonds.0.maturity":             func(c *Config) { c.Bonds[0].Maturity = time.Now() },
		"bonds.1.maturity":             func(c *Config) { c.Bonds[1].Term = 2030 },
		"bonds.0.frequency":            func(c *Config) { c.Bonds[0].Frequency = 5 },
		"bonds.3.rating":               func(c *Config) { c.Bonds[3].Rating = "B" },
		"bonds.4.price":                func(c *Config) { c.Bonds[4].Price = 90_000 },
		"migration.matrix":             func(c *Config) { c.Migration.Matrix = nil },
		"migration.matrix.2":           func(c *Config) { c.Migration.Matrix[2] = c.Migration.Matrix[2][1:] },
		"migration.matrix.3.0":         func(c *Config) { c.Migration.Matrix[3][0] = -0.02 },
		"migration.correlation":        func(c *Config) { c.Migration.Correlation = -0.1 },
		"migration.sector_correlation": func(c *Config) { c.Migration.SectorCorrelation = 0.5 },
		"migration.periods":            func(c *Config) { c.Migration.Diffusion = true },
	} {
		c := awkwardBonds()
		spoil(&c)
		_, err := New(c)
		if !fault.Is(err) || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("want a fault in %s, got %v", key, err)
		}
	}
}

func TestADiffusionServesOnlyItsOwnDates(t *testing.T) {
	c := awkwardBonds()
	c.Migration.Diffusion, c.Migration.Dates = true, []float64{0.5, 1}
	if _, err := (tree.Generator{Process: must(New(c)), Dates: []float64{1}, Paths: 1}).Generate(t.Context()); !fault.Is(err) {
		t.Errorf("got %v", err)
	}
}

func TestNotesTellOfWhatWasChangedOrLooksWrong(t *testing.T) {
	c := awkwardBonds()
	c.Bonds[0].Price = 50
	notes := must(New(c)).Notes()
	for _, want := range []string{"transition matrix was adjusted", "At its price, gilt yields +"} {
		if !slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, want) }) {
			t.Errorf("no note says %q: %q", want, notes)
		}
	}
}

func TestThreadsDoNotChangeTheTree(t *testing.T) {
	g := tree.Generator{Process: must(New(sixteenBonds())), Dates: []float64{0.25, 0.5, 1}, Branching: []tree.Branching{{Economic: 4, Credit: 25}, {Economic: 2, Credit: 5}, {Economic: 3, Credit: 1}}}
	g.Threads = 1
	one := generate(t, g)
	g.Threads = 4
	four := generate(t, g)
	for node := range one.Len() {
		if !slices.Equal(one.Prices(node), four.Prices(node)) || one.Probability(node) != four.Probability(node) {
			t.Fatalf("node %d differs", node)
		}
	}
}
