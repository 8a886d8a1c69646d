package pathset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// Described reports whether a scenarios block has a key that only a set of paths takes.
func Described(v settings.Value) bool {
	keys := strings.Fields("assets cash factors liability liability_value index probability columns paths_in step origin dates horizon percent")
	return slices.ContainsFunc(keys, func(key string) bool { return v.Key(key).Exists() })
}

// use is a variable with what it stands for.
type use struct {
	*variable
	role
	name string // in the tree
	form form
	// start is an asset's level today, where the file has none.
	start  float64
	income *use
	// figures is by path and then by date of the set, with today first and NaN where there is none.
	figures [][]float64
}

// set is a scenarios block being read.
type set struct {
	source
	clock
	block settings.Value
	scale units.Scale
	uses  []*use
	// cashRate is the yearly rate of cash that has no variable.
	cashRate    float64
	compounding string
	// guessed says that the case leaves some role or form to the headers and the figures.
	guessed bool
}

// Read reads the set that a scenarios block names. It returns nil once it has recorded the faults.
func Read(v settings.Value, today time.Time) *tree.Tree {
	s := &set{block: v, clock: clock{today: today, step: v.Key("step").Time(0)}}
	s.path, s.options = v.File()
	s.read, s.columns = map[[2]string][]*variable{}, map[string]string{}
	for _, key := range []string{"path", "time", "variable"} {
		s.columns[key] = v.Key("columns").Key(key).Text("")
	}
	if side := v.Key("paths_in"); side.Exists() {
		s.pathsInColumns = new(side.Choice("rows", "rows", "columns") == "columns")
	}
	if origin := v.Key("origin"); origin.Exists() {
		s.origin = new(origin.Number(0))
	}
	if v.Key("percent").Bool(false) {
		s.scale = units.Percent
	}
	if step := v.Key("step"); step.Time(1) <= 0 {
		step.Errorf("it is not above 0; give the length of a step, such as 1m")
		s.step = 0
	}
	t, err := s.build()
	if err != nil {
		if v.Skip(); !errors.Is(err, errTold) {
			v.Locate(err)
		}
		return nil
	}
	for _, warning := range s.warnings {
		v.Key("file").Warnf("%s", warning)
	}
	return t
}

func (s *set) build() (t *tree.Tree, err error) {
	if s.sheets, err = table.Sheets(s.path); err != nil {
		return nil, err
	}
	if err := s.readUses(); err != nil {
		return nil, err
	}
	if err := s.guessUses(); err != nil {
		return nil, err
	}
	times, err := s.align()
	if err != nil {
		return nil, err
	}
	if s.assumed {
		s.block.Key("file").Warnf("nothing says how long a step is, so it is taken as a year; set scenarios.step, such as 1m or 1y")
	}
	if s.guessed {
		s.block.Key("file").Warnf("it is read as %s with %s; to change or confirm that, set scenarios.assets and scenarios.cash", wording.Plural(s.uses[0].count, "path"), s.describe())
	}
	return s.grow(times)
}

// readUses reads what the case says the variables stand for.
func (s *set) readUses() error {
	var faults []error
	add := func(v settings.Value, r role, name string) *use {
		found, err := s.find(v)
		u := &use{variable: found, role: r, name: name}
		if faults = append(faults, err); err == nil {
			u.name, s.uses = cmp.Or(name, bareName(found)), append(s.uses, u)
		}
		return u
	}
	// A variable is named alone, or under the key that says what its figures are.
	addFormed := func(v settings.Value, r role, name string, forms ...form) *use {
		if !v.IsMap() {
			return add(v, r, name)
		}
		given := slices.DeleteFunc(slices.Clone(forms), func(f form) bool { return !v.Key(string(f)).Exists() })
		if len(given) != 1 {
			v.Errorf("it needs exactly one of the keys %s, to name its column or sheet", strings.Trim(fmt.Sprint(forms), "[]"))
			faults = append(faults, errTold)
			return new(use)
		}
		u := add(v.Key(string(given[0])), r, name)
		u.form = given[0]
		return u
	}
	if assets := s.block.Key("assets"); assets.IsMap() {
		for _, e := range assets.Entries() {
			u := addFormed(e.Value, asset, e.Key.Text(""), levels, returns, grossReturns, logReturns)
			if e.Value.IsMap() {
				if u.start = e.Value.Key("start").Number(0); e.Value.Key("income").Exists() {
					u.income = add(e.Value.Key("income"), unused, "")
				}
			}
		}
	} else {
		for _, item := range assets.Items() {
			add(item, asset, "")
		}
	}
	switch v := s.block.Key(string(cash)); {
	case v.IsNumber():
		s.cashRate = v.Rate(0)
	case v.Exists():
		if u := addFormed(v, cash, "", levels, returns, grossReturns, logReturns, rates); u.form == rates {
			s.compounding = v.Key("compounding").Choice("annual", "annual", "continuous", "simple")
		}
	}
	for _, r := range []role{liability, liabilityValue, index, probability} {
		if v := s.block.Key(string(r)); v.Exists() {
			add(v, r, string(r))
		}
	}
	for _, item := range s.block.Key("factors").Items() {
		add(item, factor, "")
	}
	faults = slices.DeleteFunc(faults, func(err error) bool { return err == nil })
	if i := slices.IndexFunc(faults, func(err error) bool { return !errors.Is(err, errTold) }); i >= 0 {
		return faults[i]
	}
	return cmp.Or(faults...)
}

func (s *set) with(r role) []*use {
	return slices.DeleteFunc(slices.Clone(s.uses), func(u *use) bool { return u.role != r })
}

// guessUses gives the other variables the roles that their names suggest. Where the case lists the
// assets, it looks only for cash, and for columns that would change the answer.
func (s *set) guessUses() error {
	listed := s.block.Key("assets").Exists()
	all, err := s.own()
	if err != nil && !listed {
		return err
	}
	for _, sheet := range s.sheets {
		if s.options.Sheet != "" && !s.block.Key(string(cash)).Exists() && roleByName(sheet) == cash {
			found, _ := s.variablesIn(s.path, sheet) // If it is at fault, the case is asked for cash.
			all = append(all, found...)
		}
	}
	var left []string
	for _, v := range all {
		r := roleOf(v)
		switch {
		case slices.ContainsFunc(s.uses, func(u *use) bool {
			return u.Sheet == v.Sheet && u.File == v.File && u.variable.name == v.name && u.column == v.column
		}):
		case r == unused || listed && (r == asset || r == factor):
			if !listed && v.name != "" {
				left = append(left, v.name)
			}
		case r == asset || r == factor:
			s.uses, s.guessed = append(s.uses, &use{variable: v, role: r, name: bareName(v)}), true
		case !s.block.Key(string(r)).Exists():
			s.uses, s.guessed = append(s.uses, &use{variable: v, role: r, name: string(r)}), true
		}
	}
	if len(left) > 0 {
		s.warnings = append(s.warnings, "not used: "+table.QuoteAll(left))
	}
	return s.requireRoles(all)
}

// requireRoles refuses a set without assets or cash, or with two variables for one role. An index of
// cash is exact, so it is preferred to a rate, which is kept as a factor.
func (s *set) requireRoles(all []*variable) error {
	var names []string
	for _, v := range all {
		names = append(names, v.name)
	}
	isRate := func(u *use) bool { return strings.Contains(table.Fold(u.variable.name), "rate") }
	if candidates := s.with(cash); slices.ContainsFunc(candidates, func(u *use) bool { return !isRate(u) }) {
		for _, u := range candidates {
			if isRate(u) {
				u.role, u.name = factor, bareName(u.variable)
			}
		}
	}
	for _, r := range []role{cash, liability, liabilityValue, index, probability} {
		if twice := s.with(r); len(twice) > 1 {
			return fault.Setting(string(r), "both %s and %s may be this; name one", units.Quote(twice[0].variable.name), units.Quote(twice[1].variable.name))
		}
	}
	switch {
	case len(s.with(asset)) == 0:
		return fault.Setting("assets", "no variable is known to be an asset; list them, from %s", table.QuoteAll(names))
	case len(s.with(cash)) == 0 && !s.block.Key(string(cash)).Exists():
		return fault.Setting("cash", "nothing says what cash earns; give a rate such as 2%%, or name a variable as {levels: NAME}, {returns: NAME} or {rates: NAME}, from %s", table.QuoteAll(names))
	}
	return nil
}

func (s *set) describe() string {
	var parts []string
	for _, u := range s.uses {
		switch u.role {
		case unused:
		case asset:
			parts = append(parts, fmt.Sprintf("the asset %s (%s)", u.name, u.form))
		case cash:
			parts = append(parts, fmt.Sprintf("cash from %s (%s)", u.variable.name, u.form))
		case factor:
			parts = append(parts, "the factor "+u.name)
		default:
			parts = append(parts, fmt.Sprintf("%s from %s", u.role, u.variable.name))
		}
	}
	return wording.List(parts)
}
