// Package fault describes what is wrong with a user's input. The command line
// exits with code 2 on these errors, and with 1 on all others.
//
// A message gives the cause and then, after a semicolon, the remedy.
package fault

import (
	"errors"
	"fmt"
	"strings"
)

// Place is a file and a spot in it, such as "line 4" or "sheet Bonds, cell C7".
// Either may be empty.
type Place struct{ File, Spot string }

// Line returns the place of a line, counted from 1.
func Line(file string, line int) Place { return Place{file, fmt.Sprintf("line %d", line)} }

func (p Place) String() string { return join(", ", p.File, p.Spot) }

// Errorf returns a fault at p.
func (p Place) Errorf(format string, args ...any) *Error {
	return &Error{Place: p, Message: fmt.Sprintf(format, args...)}
}

// Error is one fault in the input.
type Error struct {
	Place Place
	// Key is the setting at fault as a case file spells it, with dots between
	// levels and list items counted from 0: "bonds.3.coupon". A package that knows
	// no files sets only this; the reader of the case finds the place from it.
	Key     string
	Message string
}

func (e *Error) Error() string { return join(": ", e.Place.String(), e.Key, e.Message) }

// Errorf returns a fault that has no place, such as one of usage.
func Errorf(format string, args ...any) *Error { return Place{}.Errorf(format, args...) }

// Setting returns a fault in the setting with the given key.
func Setting(key, format string, args ...any) *Error {
	return &Error{Key: key, Message: fmt.Sprintf(format, args...)}
}

// Is reports whether err is, or holds, a fault in the input.
func Is(err error) bool {
	var e *Error
	return errors.As(err, &e)
}

// List gathers faults so that they are reported together. The zero value is empty.
type List struct{ errs []error }

// Add adds err, unless it is nil.
func (l *List) Add(err error) { l.errs = append(l.errs, Split(err)...) }

// Require adds a fault in the setting key unless ok holds, and returns ok.
func (l *List) Require(ok bool, key, format string, args ...any) bool {
	if !ok {
		l.Add(Setting(key, format, args...))
	}
	return ok
}

// Err returns the faults joined, one to a line, or nil if there are none.
func (l *List) Err() error { return errors.Join(l.errs...) }

// Split undoes errors.Join, to any depth.
func Split(err error) []error {
	if err == nil {
		return nil
	}
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return []error{err}
	}
	var all []error
	for _, e := range joined.Unwrap() {
		all = append(all, Split(e)...)
	}
	return all
}

func join(separator string, parts ...string) string {
	var present []string
	for _, p := range parts {
		if p != "" {
			present = append(present, p)
		}
	}
	return strings.Join(present, separator)
}
