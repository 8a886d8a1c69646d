package view

import (
	"fmt"
	"strconv"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/internal/system/digest"
	"github.com/recourse-alm/recourse/internal/system/version"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/tree"
)

// AddInputs ends a workbook with all that is needed to repeat the run.
func AddInputs(r *document.Report, o *analysis.Outcome, options Options) {
	if !options.Workbook {
		return
	}
	values := document.NewTable("Settings", document.Col("Setting", document.General), document.Col("Value", document.General))
	for key, text := range o.Case.Settings {
		values.Add(document.Str(key), document.Str(text))
	}
	blocks := append([]document.Block{RunFacts(o, options), ModelledFacts(o)}, Understood(o.Case)...)
	r.AddSheet("Inputs", "Inputs", append(blocks, FilesRead(o.Case.Files()...), values)...)
}

// RunFacts says which program, command and solver gave a result.
func RunFacts(o *analysis.Outcome, options Options) document.Facts {
	run := document.Facts{Heading: "This run"}
	run.Add("Program", document.Str("recourse"), version.String())
	run.Add("Command", document.Cell{}, options.Command)
	if o.Solver != "" {
		run.Add("Solver", document.Str(o.Solver), fmt.Sprintf("%s; %s", o.Status, DescribeSize(o.Size)))
	}
	return run
}

// DescribeSize writes the size of a model.
func DescribeSize(z analysis.Size) string {
	return fmt.Sprintf("%s rows, %s columns, %s nonzeros", wording.Count(z.Rows), wording.Count(z.Columns), wording.Count(z.Nonzeros))
}

// FilesRead lists files with their digests.
func FilesRead(paths ...string) *document.Table {
	files := document.NewTable("Files read", document.Col("File", document.General), document.Col("SHA-256, first 16 digits", document.General))
	for _, path := range paths {
		files.Add(document.Str(path), document.Str(digest.File(path)))
	}
	return files
}

// TreeFacts describes the outcome's tree.
func TreeFacts(o *analysis.Outcome) document.Facts {
	facts, t := document.Facts{Heading: "Scenarios"}, o.Tree
	facts.Add("Scenarios", document.Int(t.Scenarios()), wording.Plural(t.Len(), "node")+", "+sampling(o.Case.Generator))
	facts.Add("Dates", document.Int(t.Horizon()), wording.Times(t.Times()[1:]))
	facts.Add("Assets", document.Int(len(t.Assets())), "")
	if g := o.Case.Generator; g != nil {
		facts.Add("Seed", document.Str(strconv.FormatUint(g.Seed, 10)), "")
	}
	return facts
}

// ModelledFacts is [TreeFacts] for the scenarios on which a case's model is solved. A policy draws paths of its own.
func ModelledFacts(o *analysis.Outcome) document.Facts {
	facts := TreeFacts(o)
	if o.Case.Policy != "" && o.Case.Generator != nil {
		facts.Lines[0] = document.Fact{Label: "Scenarios", Note: "Independent paths, as many as the policy needs"}
	}
	return facts
}

func sampling(g *tree.Generator) string {
	switch {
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
