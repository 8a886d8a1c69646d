package study

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/internal/system/version"
	"github.com/recourse-alm/recourse/tree"
)

// newReport starts a report on the case. Call it after the last warning.
func (s *Study) newReport(title, verdict string, summary ...report.Block) *report.Report {
	subtitle := s.Case.Name
	if subtitle == "" {
		subtitle = filepath.Base(s.Case.Files()[0])
	}
	if !s.Case.Today.IsZero() {
		subtitle += ", as of " + s.Case.Today.Format("2 January 2006")
	}
	if len(s.notes) > 0 {
		summary = append(summary, report.Text{Heading: "Notes on the scenarios", Paragraphs: s.notes})
	}
	return &report.Report{Title: title, Subtitle: subtitle, Verdict: verdict, Warnings: s.warnings, Summary: summary}
}

// addInputs ends a workbook with all that is needed to repeat the run. The outcome is nil if nothing was solved.
func (s *Study) addInputs(r *report.Report, t *tree.Tree, o *outcome) {
	if !s.Workbook {
		return
	}
	values := report.NewTable("Settings", report.Col("Setting", report.General), report.Col("Value", report.General))
	for key, text := range s.Case.Settings {
		values.Add(report.Str(key), report.Str(text))
	}
	r.AddSheet("Inputs", "Inputs", s.runFacts(o), s.treeFacts(t), filesRead(s.Case.Files()...), values)
}

// runFacts says which program, command and solver gave a result.
func (s *Study) runFacts(o *outcome) report.Facts {
	run := report.Facts{Heading: "This run"}
	run.Add("Program", report.Str("recourse"), version.String())
	run.Add("Command", report.Cell{}, s.Command)
	if o != nil && o.Solver != "" {
		run.Add("Solver", report.Str(o.Solver), fmt.Sprintf("%s; %s", o.Status, o.Size))
	}
	return run
}

func filesRead(paths ...string) *report.Table {
	files := report.NewTable("Files read", report.Col("File", report.General), report.Col("SHA-256, first 16 digits", report.General))
	for _, path := range paths {
		files.Add(report.Str(path), report.Str(digest(path)))
	}
	return files
}

func digest(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return "unreadable"
	}
	defer func() { _ = file.Close() }() // only read from
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "unreadable"
	}
	return hex.EncodeToString(hash.Sum(nil))[:16]
}

// treeShape is the size of a tree, in JSON.
type treeShape struct {
	Nodes     int       `json:"nodes"`
	Scenarios int       `json:"scenarios"`
	Assets    int       `json:"assets"`
	Times     []float64 `json:"times"`
}

func shapeOf(t *tree.Tree) treeShape {
	return treeShape{t.Len(), t.Scenarios(), len(t.Assets()), t.Times()}
}

func (s *Study) treeFacts(t *tree.Tree) report.Facts {
	facts := report.Facts{Heading: "Scenarios"}
	facts.Add("Scenarios", report.Int(t.Scenarios()), plural(t.Len(), "node")+", "+s.sampling())
	facts.Add("Dates", report.Int(t.Horizon()), listTimes(t.Times()[1:]))
	facts.Add("Assets", report.Int(len(t.Assets())), "")
	if g := s.Case.Generator; g != nil {
		facts.Add("Seed", report.Str(strconv.FormatUint(g.Seed, 10)), "")
	}
	return facts
}

func (s *Study) sampling() string {
	switch g := s.Case.Generator; {
	case g == nil:
		return "from a tree file"
	case g.Antithetic:
		return "antithetic paths"
	case g.Paths > 0:
		return "independent paths"
	case g.Plain:
		return "plain sampling"
	}
	return "matched sampling"
}

// listTimes writes a few times in full, and many by their ends.
func listTimes(times []float64) string {
	const most = 8
	if len(times) > most {
		return units.FormatTime(times[0]) + " to " + units.FormatTime(times[len(times)-1])
	}
	names := make([]string, len(times))
	for i, time := range times {
		names[i] = units.FormatTime(time)
	}
	return strings.Join(names, ", ")
}

// sentenceList joins items as "a, b and c".
func sentenceList(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

func capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }
