package economic

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
)

// Roles says what the columns hold, where their headers do not.
type Roles struct {
	quoted.Roles
	// Columns, if given, names the only yields to keep. A maturity stands for that of every curve.
	Columns []string
	// Prices names the column of the price index.
	Prices string
	// Indices are those to keep. If it is nil, they are all the columns that can be nothing else.
	Indices []Index
}

// Index names the columns of an index's level and, unless that is a total return, of its yearly dividend.
type Index struct{ Name, Level, Dividend string }

type role int

const (
	nominalOrRated role = iota
	realYield
	priceIndex
	indexLevel
	indexDividend
)

// column is one that is used, with the file that has its dates.
type column struct {
	series.Column
	file *series.Series
	role role
	// index names the index of a level.
	index    string
	averaged bool
}

// These are the headers of Robert Shiller's file, whose figures are monthly averages.
const shillerLevel, shillerDividend, shillerYield = "SP500", "Dividend", "Long Interest Rate"

var (
	pricesHeader   = regexp.MustCompile(`(?i)(^|[^a-z])(cpi|rpi|hicp)|(consumer|retail)[ _]price|^price[ _]index`)
	changeHeader   = regexp.MustCompile(`(?i)(^|[^a-z])(rates?|yields?|dividends?|earnings|volume|inflation|returns?|yoy|pc1|pch)($|[^a-z])|%`)
	totalHeader    = regexp.MustCompile(`(?i)total[ _]return`)
	averagedHeader = regexp.MustCompile(`^(GS|FII|HQMCB)\d`)
)

func isShillers(file *series.Series) bool {
	return slices.Contains(file.Names(), shillerLevel) && slices.Contains(file.Names(), shillerYield)
}

func (c column) alone() *series.Series {
	return &series.Series{Dates: c.file.Dates, Frequency: c.file.Frequency, Columns: []series.Column{c.Column}}
}

// chooser sorts the columns of some files.
type chooser struct {
	Roles
	chosen []column
	// levels are the columns that are not yields.
	levels []column
	notes  []string
}

// choose returns the columns to use, in an order that does not depend on that of the files.
func (roles Roles) choose(files []*series.Series) ([]column, []string, error) {
	c := chooser{Roles: roles}
	var faults fault.List
	for _, file := range slices.SortedStableFunc(slices.Values(files), func(a, b *series.Series) int { return cmp.Compare(a.Columns[0].File, b.Columns[0].File) }) {
		faults.Add(c.addFile(file))
	}
	if err := faults.Err(); err != nil {
		return nil, nil, err
	}
	for _, name := range roles.Columns {
		faults.Require(slices.ContainsFunc(c.chosen, func(y column) bool { return y.answersTo(name) }), "--columns", "no column of yields is %q", name)
	}
	faults.Add(c.addShillersYield())
	faults.Add(c.addPrices())
	faults.Add(c.addIndices())
	return c.chosen, c.notes, faults.Err()
}

func (c column) answersTo(name string) bool {
	_, err := c.alone().Select(name)
	return err == nil
}

func (c *chooser) addFile(file *series.Series) error {
	if file.Dates == nil {
		return fault.Place{File: file.Columns[0].File}.Errorf("has no dates; give it a column of them")
	}
	if c.Indices == nil {
		file, _ = file.Closes() // it cannot fail
	}
	c.notes = append(c.notes, file.Notes...)
	var yields []series.Column
	for _, x := range file.Columns {
		one := column{Column: x, file: file}
		named := one.answersTo(c.Prices) || slices.ContainsFunc(c.Indices, func(i Index) bool { return i.Level == x.Name || i.Dividend == x.Name })
		switch {
		case named || !c.Holds(x):
			one.averaged = isShillers(file)
			c.levels = append(c.levels, one)
		case c.Columns == nil || slices.ContainsFunc(c.Columns, one.answersTo):
			yields = append(yields, x)
		}
	}
	return c.addYields(file, yields)
}

// addYields converts some columns of a file to fractions. Of two that repeat each other, that of the wider file is kept.
func (c *chooser) addYields(file *series.Series, columns []series.Column) error {
	if columns == nil {
		return nil
	}
	yields, err := (&series.Series{Dates: file.Dates, Frequency: file.Frequency, Columns: columns}).Yields()
	c.notes = append(c.notes, yields.Notes...)
	for _, y := range yields.Columns {
		added := column{Column: y, file: file, averaged: file.Frequency == series.Monthly && (isShillers(file) || averagedHeader.MatchString(y.Name))}
		if y.IsReal() {
			added.role = realYield
		}
		switch i := slices.IndexFunc(c.chosen, added.repeats); {
		case i < 0:
			c.chosen = append(c.chosen, added)
		case len(file.Columns) > len(c.chosen[i].file.Columns):
			c.chosen[i], added = added, c.chosen[i]
			fallthrough
		default:
			c.notef("%s: %s is left out, since %s has that yield", added.File, added.Name, c.chosen[i].File)
		}
	}
	return err
}

// repeats reports whether two columns are the Treasury's yield of one maturity, as in the H.15 release and in FRED's copy.
func (c column) repeats(other column) bool {
	return c.Maturity == other.Maturity && c.role == other.role && quoted.IsTreasury(c.Column) && quoted.IsTreasury(other.Column)
}

// addShillersYield takes that file's ten-year yield if there is no other nominal one.
func (c *chooser) addShillersYield() error {
	i := slices.IndexFunc(c.levels, func(l column) bool { return isShillers(l.file) && l.Name == shillerYield })
	if i < 0 || slices.ContainsFunc(c.chosen, func(y column) bool { return y.role == nominalOrRated && c.IsDefaultFree(y.Column) }) {
		return nil
	}
	yield := positive(c.levels[i])
	yield.Maturity = 10
	c.notef("%s: %s is taken as the 10-year Treasury yield", yield.File, yield.Name)
	return c.addYields(yield.file, []series.Column{yield.Column})
}

// positive takes a level of 0 as missing.
func positive(c column) column {
	c.Values = slices.Clone(c.Values)
	for i, x := range c.Values {
		if x == 0 {
			c.Values[i] = math.NaN()
		}
	}
	return c
}

// addLevel refuses what cannot be the level of an index, such as its returns.
func (c *chooser) addLevel(level column, as role, index string) error {
	if row := slices.IndexFunc(level.Values, func(x float64) bool { return x < 0 }); row >= 0 {
		return level.Errorf("it is %g on %s, so it is not the level of an index; give levels, and not changes or returns", level.Values[row], level.file.Label(row))
	}
	if as != indexDividend || isShillers(level.file) {
		level = positive(level)
	}
	level.role, level.index = as, index
	c.chosen = append(c.chosen, level)
	return nil
}

// addPrices takes the price index that is named, or else the one that runs latest.
func (c *chooser) addPrices() error {
	if c.Prices != "" {
		level, err := c.named(c.Prices, nil)
		if err != nil {
			return err
		}
		return c.addLevel(level, priceIndex, "")
	}
	all := slices.DeleteFunc(slices.Clone(c.levels), func(l column) bool { return !pricesHeader.MatchString(l.Name) || changeHeader.MatchString(l.Name) })
	if len(all) == 0 {
		return nil
	}
	end := func(l column) time.Time { return l.file.Dates[max(filled(positive(l).Column)-1, 0)] }
	latest := slices.MaxFunc(all, func(a, b column) int { return end(a).Compare(end(b)) })
	c.notef("%s: %s is the price index", latest.File, latest.Name)
	return c.addLevel(latest, priceIndex, "")
}

// named finds a level, in one file if that is not nil and has it.
func (c *chooser) named(name string, file *series.Series) (column, error) {
	all := slices.DeleteFunc(slices.Clone(c.levels), func(l column) bool { return !l.answersTo(name) })
	if i := slices.IndexFunc(all, func(l column) bool { return l.file == file }); i >= 0 {
		return all[i], nil
	}
	switch len(all) {
	case 0:
		names := []string{}
		for _, l := range c.levels {
			names = append(names, l.Name)
		}
		return column{}, fault.Errorf("no column of levels is headed %q; add its file, or name one of these: %s", name, cmp.Or(strings.Join(names, ", "), "none"))
	case 1:
		return all[0], nil
	}
	return column{}, fault.Errorf("both %s and %s have a column %q; rename one", all[0].File, all[1].File, name)
}

func (c *chooser) addIndices() error {
	indices := c.Indices
	if indices == nil {
		indices = c.likelyIndices()
	}
	var faults fault.List
	for _, x := range indices {
		level, err := c.named(x.Level, nil)
		if err == nil {
			err = c.addLevel(level, indexLevel, cmp.Or(x.Name, level.Name))
		}
		if faults.Add(err); err != nil {
			continue
		}
		if x.Dividend == "" && level.Name == shillerLevel && isShillers(level.file) {
			x.Dividend = shillerDividend
		}
		if x.Dividend == "" {
			c.notef("%s: %s is taken as a total return, with its dividends in it", level.File, level.Name)
			continue
		}
		dividend, err := c.named(x.Dividend, level.file)
		if err == nil {
			err = c.addLevel(dividend, indexDividend, "")
		}
		faults.Add(err)
	}
	return faults.Err()
}

func (c *chooser) likelyIndices() (indices []Index) {
	for _, l := range c.levels {
		switch {
		case isShillers(l.file) && l.Name != shillerLevel, l.answersTo(c.Prices):
		case changeHeader.MatchString(totalHeader.ReplaceAllString(l.Name, "")):
			c.notef("%s: %s is left out, since its header shows neither a maturity nor the level of an index", l.File, l.Name)
		case !pricesHeader.MatchString(l.Name):
			indices = append(indices, Index{Level: l.Name})
		}
	}
	return indices
}

func (c *chooser) notef(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}
