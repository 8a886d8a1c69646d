package cases

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/cases/internal/pathset"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
)

// generators holds the reader of each generator's block. A reader is given the
// generator with its dates and shape filled in, and sets its Process unless the
// block is at fault.
var generators = map[string]func(v settings.Value, c *Case){
	"credit":  readCredit,
	"density": readDensity,
	"economy": readEconomy,
	"history": readHistory,
	"hjm":     readHJM,
	"lmm":     readLMM,
	"market":  readMarket,
}

// maxDates bounds the dates that a step and a horizon may stand for.
const maxDates = 10_000

func (c *Case) readScenarios(ctx context.Context, v settings.Value) {
	if today := v.Key("today"); today.Exists() {
		c.Today = today.Date()
		c.doc.SetToday(c.Today)
	}
	sources := append([]string{"file"}, slices.Sorted(maps.Keys(generators))...)
	switch source, ok := oneOf(v, sources); {
	case !ok && v.Exists():
		v.Errorf("nothing says where the scenarios come from; give one of %s", strings.Join(sources, ", "))
		readShape(v)
	case source == "file":
		c.readFile(ctx, v)
	case ok:
		c.Generator = readShape(v)
		if c.hasPolicy() && !v.Key("branching").Exists() && !v.Key("paths").Exists() {
			c.Generator.Paths = policyPaths
		}
		generators[source](v.Key(source), c)
		v.Locate(validateShape(*c.Generator))
	}
}

// validateShape checks a generator even if its block was at fault, and so left it no process.
func validateShape(g tree.Generator) error {
	if g.Process == nil {
		g.Process = noProcess{}
	}
	return g.Validate()
}

type noProcess struct{ tree.Process }

func (noProcess) Layout() tree.Layout { return tree.Layout{} }

// readFile reads a tree file, or else a set of paths from another generator.
func (c *Case) readFile(ctx context.Context, v settings.Value) {
	path, options := v.File()
	if path == "" {
		return
	}
	var err error
	described := pathset.Described(v)
	if !described {
		if c.fromFile, err = tree.ReadSheet(ctx, path, options.Sheet); err == nil {
			for _, warning := range c.fromFile.Warnings() {
				v.Key("file").Warnf("%s", warning)
			}
		}
	}
	if err != nil || described {
		if isSet, isTree := pathset.Recognise(v); isSet || described && !isTree {
			c.fromFile = pathset.Read(v, c.Today)
			return
		}
	}
	v.Key("file").Locate(err)
	for _, setting := range v.Cells() {
		if key := setting.Header(); setting.IsRead() && setting.Exists() && !slices.Contains([]string{"file", "sheet", "today"}, key) {
			setting.Errorf("a tree file is read whole, and only a set of paths takes this key; remove it")
			setting.Skip()
		}
	}
}

// readShape reads the settings that all generators share.
func readShape(v settings.Value) *tree.Generator {
	g := &tree.Generator{
		Dates:      readDates(v),
		Paths:      v.Key("paths").Int(0),
		Plain:      v.Key("sampling").Choice("matched", "matched", "plain") == "plain",
		Antithetic: v.Key("antithetic").Bool(false),
	}
	if seed := v.Key("seed"); seed.Int(1) < 0 {
		seed.Errorf("found %d; give a whole number, 0 or more", seed.Int(1))
	} else {
		g.Seed = uint64(seed.Int(1))
	}
	if g.Paths > 0 && !g.Plain && v.Key("sampling").Exists() {
		v.Key("sampling").Errorf("paths are always a plain sample; remove this, or give branching for a matched tree")
	}
	for _, item := range v.Key("branching").Items() {
		g.Branching = append(g.Branching, readBranching(item)...)
	}
	return g
}

// readDates reads a list of dates, or a step and a horizon.
func readDates(v settings.Value) []float64 {
	step, horizon := v.Key("step"), v.Key("horizon")
	if !step.Exists() && !horizon.Exists() {
		return readTimes(v.Key("dates"))
	}
	if v.Key("dates").Exists() {
		v.Key("dates").Errorf("step and horizon are given too; keep one or the other")
	}
	length, end := step.Required().Time(1), horizon.Required().Time(1)
	steps := end / length
	const rounding = 1e-6
	if count := int(steps + 0.5); length > 0 && count >= 1 && count <= maxDates && max(steps-float64(count), float64(count)-steps) < rounding {
		dates := make([]float64, count)
		for i := range dates {
			dates[i] = end * float64(i+1) / float64(count)
		}
		return dates
	}
	step.Errorf("the horizon of %s is not 1 to %d whole steps of %s; change either, or list the dates", units.FormatTime(end), maxDates, units.FormatTime(length))
	return []float64{1}
}

var branchingForm = regexp.MustCompile(`^\s*(\d{1,9})\s*(?:[xX×*]\s*(\d{1,9})\s*)?$`)

// readBranching reads 10, or 2x5 for economic times credit draws, or several with commas between.
func readBranching(v settings.Value) []tree.Branching {
	var all []tree.Branching
	for text := range strings.SplitSeq(v.Text("1"), ",") {
		b := tree.Branching{Economic: 1, Credit: 1}
		if parts := branchingForm.FindStringSubmatch(text); parts == nil {
			v.Errorf("found %s; give a number of children such as 10, or economic times credit draws such as 2x5", units.Quote(text))
		} else if b.Economic, _ = strconv.Atoi(parts[1]); parts[2] != "" { // the pattern admits only what Atoi reads
			b.Credit, _ = strconv.Atoi(parts[2])
		}
		all = append(all, b)
	}
	return all
}

// outline returns a tree on which to check the model: the tree file, or else
// one scenario of the generator. It is nil if the scenarios are at fault.
func (c *Case) outline(ctx context.Context) *tree.Tree {
	if c.Generator == nil || c.Generator.Process == nil {
		return c.fromFile
	}
	g := tree.Generator{Process: c.Generator.Process, Dates: c.Generator.Dates, Paths: 1, Valuation: c.Generator.Valuation}
	if g.Validate() != nil {
		return nil
	}
	t, err := g.Generate(ctx)
	if fault.Is(err) {
		c.doc.Root().Key("scenarios").Locate(err)
	}
	return t
}
