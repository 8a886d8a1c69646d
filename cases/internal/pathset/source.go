// Package pathset reads the scenario sets of other generators as a tree of paths. A set has a row for
// each path and date, or a table for each variable.
package pathset

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// source is the files of a set, which are read as they are needed.
type source struct {
	path    string
	options table.Options
	// sheets has one empty name for a text file.
	sheets []string
	// columns holds the headers or letters that the case gives for path, time and variable.
	columns        map[string]string
	pathsInColumns *bool
	read           map[[2]string][]*variable
	warnings       []string
}

// variablesIn returns the variables on one sheet of a file.
func (s *source) variablesIn(path, sheet string) ([]*variable, error) {
	if found, ok := s.read[[2]string{path, sheet}]; ok {
		return found, nil
	}
	options := s.options
	options.Sheet = sheet
	t, err := table.Read(path, options)
	if err != nil {
		return nil, err
	}
	name, _, _ := strings.Cut(filepath.Base(path), ".")
	if path == s.path {
		name = cmp.Or(t.Sheet, name)
	}
	found, err := variablesOf(t, name, s)
	if err == nil {
		s.read[[2]string{path, sheet}], s.warnings = found, append(s.warnings, t.Warnings...)
	}
	return found, err
}

// own returns the variables of the sheet that the case names, or else of the whole file.
func (s *source) own() ([]*variable, error) {
	sheets := s.sheets
	if s.options.Sheet != "" {
		sheets = []string{s.options.Sheet}
	}
	var all []*variable
	var faults fault.List
	for _, sheet := range sheets {
		found, err := s.variablesIn(s.path, sheet)
		faults.Add(err)
		all = append(all, found...)
	}
	return all, faults.Err()
}

// find returns the variable that a setting names: a sheet, a column by header or letter, or another file.
func (s *source) find(v settings.Value) (*variable, error) {
	name := v.Required().Text("")
	if name == "" {
		return nil, errTold
	}
	var found []*variable
	var err error
	switch sheet := slices.IndexFunc(s.sheets, func(sheet string) bool { return sheet != "" && table.Fold(sheet) == table.Fold(name) }); {
	case slices.Contains([]string{".csv", ".txt", ".tsv", ".gz", ".xlsx"}, strings.ToLower(filepath.Ext(name))):
		found, err = s.variablesIn(v.Path(), "")
	case sheet >= 0:
		found, err = s.variablesIn(s.path, s.sheets[sheet])
	}
	if err != nil {
		return nil, err
	}
	if len(found) == 1 {
		return found[0], nil
	}
	all, err := s.own()
	var names table.Row
	for _, one := range all {
		names.Cells = append(names.Cells, table.Cell{Text: one.name})
	}
	i := names.Find(name)
	if i < 0 {
		i = slices.IndexFunc(all, func(one *variable) bool { return one.column >= 0 && one.Rows[0].Letter(name) == one.column })
	}
	switch {
	case i >= 0:
		return all[i], nil
	case err == nil:
		v.Errorf("%s has no variable %s; name a sheet, a file, a column's letter, or one of %s", s.path, units.Quote(name), names.List())
		err = errTold
	}
	return nil, err
}

// errTold stands for a fault that is already recorded in the case.
var errTold = errors.New("the case is at fault")

// Recognise reports whether the file of a scenarios block starts like a set of paths or like a tree file. It may do neither.
func Recognise(v settings.Value) (isSet, isTree bool) {
	path, options := v.File()
	sheets, err := table.Sheets(path)
	if err != nil {
		return false, false
	}
	const top = 40 // lines, which hold any title and the header
	options.LastRow, options.Filters, options.Block = options.FirstRow+top, nil, ""
	if options.Sheet != "" {
		sheets = []string{options.Sheet}
	}
	for _, options.Sheet = range sheets {
		t, err := table.Read(path, options)
		if err != nil {
			continue
		}
		header := t.Rows[table.TitleRows(t.Rows)]
		if header.Find("node") >= 0 || header.Find("parent") >= 0 || slices.ContainsFunc(header.Cells, func(c table.Cell) bool { return strings.HasPrefix(strings.ToLower(c.Text), "price:") }) {
			return false, true
		}
		last := header.Cells[slices.Max(header.Filled())].Text
		isSet = isSet || findKeys(header, nil).path >= 0 || len(header.Filled()) > 1 && (isData(last) || numbered.MatchString(last))
	}
	return isSet, false
}
