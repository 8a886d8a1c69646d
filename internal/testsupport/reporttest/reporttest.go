// Package reporttest checks workbooks with openpyxl, a reader that shares no
// code with the writer.
package reporttest

import (
	"bytes"
	_ "embed" // for the script
	"encoding/json"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

//go:embed check_workbook.py
var script string

// A Workbook is what openpyxl sees in a file.
type Workbook struct {
	Title  string
	Sheets []Sheet
}

// A Sheet is one tab of a workbook.
type Sheet struct {
	Name     string
	Hidden   bool
	Frozen   string // the first cell that scrolls, or ""
	Rows     int
	Texts    []string           // of the cells, in reading order
	Numbers  []float64          // likewise, with the cached values of formulas
	Formulas map[string]float64 // the cached value of each formula
	Charts   []string           // their titles
}

// Check opens a workbook, fails the test for each flaw in it, and returns what
// it holds. A sound workbook opens on its summary; has no error cell; caches the
// true value of each formula; is set up for printing; and gives each chart a
// title, an axis title, a place of its own, and cells that hold what it shows.
func Check(t testing.TB, path string) Workbook {
	t.Helper()
	if python() == "" {
		testenv.Missing(t, "python3 with openpyxl")
	}
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), python(), "-c", script, path)
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("openpyxl cannot read %s: %v\n%s", path, err, &stderr)
	}
	var seen struct {
		Workbook
		Flaws []string
	}
	if err := json.Unmarshal(out, &seen); err != nil {
		t.Fatal(err)
	}
	for _, flaw := range seen.Flaws {
		t.Errorf("%s: %s", path, flaw)
	}
	return seen.Workbook
}

// python returns an interpreter that has openpyxl, or "".
var python = sync.OnceValue(func() string {
	const probe = "import importlib.util, sys; sys.exit(not importlib.util.find_spec('openpyxl'))"
	for _, name := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(name, "-c", probe).Run() == nil {
			return name
		}
	}
	return ""
})

// Sheet returns the sheet of the given name, and stops the test if there is none.
func (w Workbook) Sheet(t testing.TB, name string) Sheet {
	t.Helper()
	for _, s := range w.Sheets {
		if s.Name == name {
			return s
		}
	}
	t.Fatalf("the workbook has no sheet %q", name)
	return Sheet{}
}

// Charts returns the titles of all the charts.
func (w Workbook) Charts() []string {
	var titles []string
	for _, s := range w.Sheets {
		titles = append(titles, s.Charts...)
	}
	return titles
}

// Says reports whether some cell of the sheet contains the text.
func (s Sheet) Says(text string) bool {
	return strings.Contains(strings.Join(s.Texts, "\n"), text)
}
