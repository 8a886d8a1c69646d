package modelfile

import (
	"fmt"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Warnings keeps the first warning of each kind, and counts the rest.
type Warnings struct {
	kinds []string // formats, in order of first use
	first map[string]string
	count map[string]int
}

// Add adds a warning, whose kind is its format.
func (w *Warnings) Add(at fault.Place, format string, args ...any) {
	if w.count == nil {
		w.first, w.count = map[string]string{}, map[string]int{}
	}
	if w.count[format] == 0 {
		w.kinds = append(w.kinds, format)
		w.first[format] = at.Errorf(format, args...).Error()
	}
	w.count[format]++
}

// List returns one warning of each kind.
func (w *Warnings) List() []string {
	var all []string
	for _, kind := range w.kinds {
		text := w.first[kind]
		if others := w.count[kind] - 1; others > 0 {
			text += fmt.Sprintf(" (and %d more like it)", others)
		}
		all = append(all, text)
	}
	return all
}
