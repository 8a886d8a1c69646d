// Package cases reads case files, and holds the example cases.
//
// A case is a YAML file with a version, a scenarios block and one model block.
// Every fault in it, and in the files that it names, is reported at once, with
// its file and its line or cell.
package cases

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree"
)

// formatVersion is the newest version of the case file.
const formatVersion = 1

// Case is a valid case file.
type Case struct {
	// Name is the case's own title, if it has one.
	Name string
	// Today is the date of time 0, or the zero time if the case has no dates.
	Today time.Time
	// Generator makes the scenarios. It is nil if they come from a tree file.
	Generator *tree.Generator
	// Model is nil for a case that has only scenarios.
	Model Model
	// Policy is the kind of rule that an alm or tracking block asks for, or empty for a plan on the tree.
	Policy policy.Kind
	// Backtest is nil unless the case has that block. Package analysis/backtest runs it; its contents are not part of the API.
	Backtest *backtest.Setup
	// Warnings tell of what was read but deserves a look.
	Warnings []string

	doc      *settings.Document
	fromFile *tree.Tree
	// valuation is nil unless the case itself values its liabilities.
	valuation *tree.Valuation
	book      book
	heldAs    measure
	figures   []Figure
	// table is the history generator's, without a schedule.
	table *backtest.Setup
}

// Model is the model block of a case: [*ALM], [*Tracking], [*Allocation] or [*Guarantee].
type Model interface {
	// Block returns the block's key.
	Block() string
	// check reports what is wrong with the model on a tree that has the case's
	// assets, dates and today's prices, but perhaps only one scenario. The keys
	// of the faults are below the block.
	check(t *tree.Tree) error
}

// models holds the reader of each model block. The scenarios are read first.
var models = map[string]func(v settings.Value, c *Case) Model{
	"allocation": readAllocation,
	"alm":        readALM,
	"guarantee":  readGuarantee,
	"tracking":   readTracking,
}

// Load reads a case and the files that it names. Each override is
// "key.subkey=value", and replaces or adds that setting.
func Load(ctx context.Context, path string, overrides ...string) (*Case, error) {
	doc, err := settings.Load(path, overrides)
	if err != nil {
		return nil, err
	}
	root := doc.Root()
	if version := root.Key("version").Required(); version.Int(formatVersion) != formatVersion {
		version.Errorf("this program reads version %d; write that, or install a newer recourse", formatVersion)
	}
	c := &Case{Name: root.Key("name").Text(""), doc: doc}
	c.readScenarios(ctx, root.Key("scenarios").Required())
	if block, ok := oneOf(root, slices.Sorted(maps.Keys(models))); ok {
		c.Model = models[block](root.Key(block), c)
	}
	if v := root.Key("backtest"); v.Exists() {
		c.readBacktest(v)
	}
	outline := c.outline(ctx)
	c.readStresses(outline)
	if c.readPositions(outline); outline != nil && c.Model != nil {
		checked := c.withoutCalendar()
		root.Key(c.Model.Block()).Locate(cmp.Or(checked.Model.check(outline), checked.checkPolicy(outline)))
	}
	if err := cmp.Or(ctx.Err(), doc.Err()); err != nil {
		return nil, err
	}
	c.sumUp(outline)
	c.Warnings = doc.Warnings()
	return c, nil
}

// Tree returns the case's scenario tree.
func (c *Case) Tree(ctx context.Context) (*tree.Tree, error) {
	if c.Generator == nil {
		return c.fromFile, nil
	}
	if err := c.priceOptions(ctx); err != nil {
		return nil, err
	}
	return c.Generator.Generate(ctx)
}

// Files returns the path of the case file, and then of every file that it names.
func (c *Case) Files() []string { return c.doc.Inputs() }

// Settings yields each setting as it was written, with the overrides applied.
func (c *Case) Settings(yield func(key, text string) bool) {
	for _, s := range c.doc.Echo() {
		if !yield(s.Key, s.Text) {
			return
		}
	}
}
