// Package highs solves linear and mixed-integer programs with HiGHS, by Huangfu,
// Hall and others, without cgo.
//
// One driver speaks to HiGHS's C API through either of two loaders: a shared
// library, at full speed, or the WebAssembly build that [Install] fetches, which
// is slower and has 2 GiB of memory.
package highs

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// ErrNotInstalled is the error of [Find] when there is no HiGHS at all.
var ErrNotInstalled error = fault.Errorf("HiGHS is not installed; run `recourse solvers install highs`, or set %s to the path of its shared library", libraryVariable)

// Option is one of HiGHS's own options, such as presolve = off.
type Option struct{ Name, Value string }

// Solver is the HiGHS back end. Get one from [Find].
type Solver struct {
	loader        loader
	version, path string
	options       []Option
}

// Find returns the first HiGHS of these: the shared library that the environment
// variable HIGHS_LIBRARY names, one in a usual place, and the WebAssembly build.
// A library must be of HiGHS 1.7 or later.
// The options take precedence over the driver's own choices.
func Find(options ...Option) (*Solver, error) {
	s, err := find()
	if err != nil {
		return nil, err
	}
	s.options = options
	return s, nil
}

func find() (*Solver, error) {
	if path := os.Getenv(libraryVariable); path != "" {
		return openLibrary(path)
	}
	return findAmong(usualLibraries(), findWebAssembly)
}

// findAmong returns the first library that will do, or else the fallback. If there
// is none, a library that is too old or broken is the error.
func findAmong(libraries []string, fallback func() (*Solver, error)) (*Solver, error) {
	var unusable error
	for _, path := range libraries {
		s, err := openLibrary(path)
		if err == nil {
			return s, nil
		}
		unusable = cmp.Or(unusable, err)
	}
	s, err := fallback()
	if err != nil {
		return nil, cmp.Or(unusable, err)
	}
	return s, nil
}

// Name returns "highs".
func (*Solver) Name() string { return "highs" }

// Version returns the version of HiGHS.
func (s *Solver) Version() string { return s.version }

// Path returns the file in which HiGHS was found.
func (s *Solver) Path() string { return s.path }

// IsWebAssembly reports whether this is the WebAssembly build.
func (s *Solver) IsWebAssembly() bool {
	_, is := s.loader.(*webAssembly)
	return is
}

// loader is a way to reach HiGHS.
type loader interface {
	// start returns a machine for one goroutine, locked to its thread. When ctx
	// ends, a call in progress stops as soon as it can.
	start(ctx context.Context, log io.Writer) (machine, error)
}

// machine runs functions of the C API. The driver keeps to those whose arguments
// and result are integers or addresses, so one kind of call serves for all.
type machine interface {
	call(function string, args ...uint64) (uint64, error)
	// alloc returns the address of some bytes, which last until close.
	alloc(size int) (uint64, error)
	// bytes returns what alloc gave, for use until the next call or alloc.
	bytes(address uint64, size int) []byte
	// attach connects an instance of HiGHS to the log and the context. It returns
	// the options that this needs, and those to set before the instance is destroyed.
	attach(instance uint64, logging bool) (first, last []Option)
	close()
}

// functions are the parts of the C API that the driver uses, each with the name
// that the WebAssembly build exports it under.
var functions = map[string]string{
	"Highs_create": "F", "Highs_destroy": "G", "Highs_getSizeofHighsInt": "Yb",
	"Highs_versionMajor": "I", "Highs_versionMinor": "J", "Highs_versionPatch": "K",
	"Highs_setStringOptionValue": "la", "Highs_setCallback": "Xa", "Highs_startCallback": "Ya",
	"Highs_addCols": "bb", "Highs_addRows": "fb", "Highs_changeColsIntegralityByRange": "lb",
	"Highs_changeColsCostByRange": "qb", "Highs_run": "N", "Highs_getModelStatus": "Ga", "Highs_getSolution": "Ea",
	"Highs_getDualRay": "Ha", "Highs_getPrimalRay": "Ja",
	"Highs_getIntInfoValue": "Aa", "Highs_getDoubleInfoValue": "Ba", "Highs_getInt64InfoValue": "Ca",
}
