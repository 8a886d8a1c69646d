package smps

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Files are the paths of a program's three files.
type Files struct{ Core, Time, Stoch string }

// The endings of each file, the usual one first. Some collections call a core .mps.
var (
	coreEndings  = []string{".cor", ".core", ".mps"}
	timeEndings  = []string{".tim", ".time"}
	stochEndings = []string{".sto", ".stoch", ".stoc"}
)

// split returns a path without its ending and any .gz, and that ending in lower case.
func split(path string) (stem, ending string) {
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		path = path[:len(path)-len(".gz")]
	}
	ending = filepath.Ext(path)
	return path[:len(path)-len(ending)], strings.ToLower(ending)
}

// HasEnding reports whether a path ends as only a file of SMPS does, such as in .cor, .time or .sto.gz.
func HasEnding(path string) bool {
	_, ending := split(path)
	return ending != ".mps" && slices.Contains(slices.Concat(coreEndings, timeEndings, stochEndings), ending)
}

// Find completes the files that are known with the one at path, which may be any of the three,
// and with those of the same name beside it. Endings may be in upper case and have .gz after them.
func Find(path string, known Files) (Files, error) {
	stem, ending := split(path)
	switch {
	case slices.Contains(timeEndings, ending) && known.Time == "":
		known.Time = path
	case slices.Contains(stochEndings, ending) && known.Stoch == "":
		known.Stoch = path
	case known.Core == "":
		known.Core = path
	}
	file, err := kind.Open(path)
	if err != nil {
		return Files{}, err
	}
	_ = file.Close() // nothing was written
	for _, f := range []struct {
		path    *string
		role    string
		endings []string
	}{{&known.Core, "core", coreEndings}, {&known.Time, "time", timeEndings}, {&known.Stoch, "stoch", stochEndings}} {
		if *f.path != "" {
			continue
		}
		found := beside(stem, f.endings)
		if len(found) > 1 { // a .mps beside a .cor is the flat model
			found = slices.DeleteFunc(found, func(path string) bool { _, ending := split(path); return ending == ".mps" })
		}
		// Of a plain file and a compressed one, that which is like the named file belongs with it.
		if alike := slices.DeleteFunc(slices.Clone(found), func(other string) bool { return zipped(other) != zipped(path) }); len(alike) > 0 {
			found = alike
		}
		switch at := (fault.Place{File: path}); {
		case len(found) == 0:
			return Files{}, at.Errorf("a stochastic program has three files, and its %s file, %s, is not beside this one; put it there, name the core and give the others by --time-file and --stoch-file, or end a core's name with .mps to solve it alone",
				f.role, filepath.Base(stem)+f.endings[0])
		case len(found) > 1:
			return Files{}, at.Errorf("both %s and %s could be its %s file; remove one", found[0], found[1], f.role)
		}
		*f.path = found[0]
	}
	return known, nil
}

func zipped(path string) bool { return strings.EqualFold(filepath.Ext(path), ".gz") }

// beside returns the files with a stem and any of the endings.
func beside(stem string, endings []string) (found []string) {
	folder, name := filepath.Split(stem)
	entries, _ := os.ReadDir(filepath.Join(folder, ".")) // a folder that cannot be listed has none to offer
	for _, entry := range entries {
		if other, ending := split(entry.Name()); other == name && !entry.IsDir() && slices.Contains(endings, ending) {
			found = append(found, folder+entry.Name())
		}
	}
	return found
}
