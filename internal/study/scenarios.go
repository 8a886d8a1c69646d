package study

import (
	"bytes"
	"context"
	"io"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/analysis/diagnose/martingale"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/internal/report/workbook"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// ScenarioOptions say what is reported of a tree.
type ScenarioOptions struct {
	// Confidences are those of the holdings' VaR and CVaR: at least one, in rising order.
	Confidences []float64
	// TestPaths is the number of paths of the martingale test: 0 for no test, or [SuitablePaths].
	TestPaths int
}

// Scenarios is a tree, and what there is to say of it.
type Scenarios struct {
	*Result
	tree     *tree.Tree
	workbook bool
}

// treeView holds the figures of a tree. The holdings and the test are nil where there are none.
type treeView struct {
	tree *tree.Tree
	statistics
	holdings  *holdingsRisk
	test      *martingale.Result
	testPaths int
}

// Scenarios generates the case's tree, measures it and the risk of the present
// holdings on it, and tests its model for arbitrage.
func (s *Study) Scenarios(ctx context.Context, o ScenarioOptions) (*Scenarios, error) {
	t, err := s.tree(ctx)
	if err != nil {
		return nil, err
	}
	v := &treeView{tree: t}
	s.progress("Measuring the scenarios")
	if v.statistics, err = measure(ctx, t, s.Threads); err != nil {
		return nil, err
	}
	if v.holdings, err = s.holdingsRisk(ctx, t, o.Confidences); err != nil {
		return nil, err
	}
	if err := s.testMartingales(ctx, v, o.TestPaths); err != nil {
		return nil, err
	}
	onSheet := s.Workbook && fitsSheet(t)
	if s.Workbook && !onSheet {
		s.warnf("The tree, of %s, does not fit on a sheet, so the workbook has only the report. Write the tree itself to a .csv file.", plural(t.Len(), "node"))
	}
	r := s.scenariosReport(v)
	if onSheet {
		r.AddSheet("tree", "The scenario tree", report.Text{Paragraphs: []string{"One row for each node."}})
	}
	s.addInputs(r, t, nil)
	result, err := newResult(solvers.Optimal, r, s.scenariosJSON(v))
	return &Scenarios{result, t, s.Workbook}, err
}

// fitsSheet allows each asset all the columns that a tree file may give it.
func fitsSheet(t *tree.Tree) bool {
	const perNode, perAsset = 5, 6
	return t.Len() < excelize.TotalRows && perNode+perAsset*len(t.Assets())+len(t.Factors()) <= excelize.MaxColumns
}

// Write writes the tree file or, if a workbook is wanted, the report with the tree on a sheet, if it fits.
func (s *Scenarios) Write(ctx context.Context, path string) error {
	switch {
	case !s.workbook:
		return s.tree.WriteFile(ctx, path)
	case !fitsSheet(s.tree):
		return atomicfile.Write(ctx, path, func(w io.Writer) error { return workbook.Write(ctx, w, s.Report) })
	}
	var book bytes.Buffer
	if err := workbook.Write(ctx, &book, s.Report); err != nil {
		return err
	}
	return s.tree.WriteInto(ctx, path, book.Bytes())
}

// SuitablePaths asks for as many test paths as take a few seconds at most.
const SuitablePaths = -1

// testMartingales tests the case's model, if it is one that prices its assets.
func (s *Study) testMartingales(ctx context.Context, v *treeView, paths int) (err error) {
	const fewest, most, affordable = 1000, 10_000, 10_000_000 // paths, and numbers simulated
	g := s.Case.Generator
	if g == nil || paths == 0 {
		return nil
	}
	pricer, ok := g.Process.(tree.Pricer)
	if !ok {
		return nil
	}
	process := pricer.RiskNeutral()
	if layout := process.Layout(); paths == SuitablePaths {
		perPath := len(g.Dates) * (layout.StateSize + len(layout.Assets))
		paths = min(max(affordable/perPath/fewest*fewest, fewest), most)
	}
	defer clock(&s.seconds.Scenarios)()
	s.progress("Testing for arbitrage on %s", plural(paths, "path"))
	test := martingale.Test{Process: process, Dates: g.Dates, Paths: paths, Seed: g.Seed, Threads: g.Threads}
	if v.test, err = test.Run(ctx); err != nil {
		return err
	}
	if v.testPaths = paths; !v.test.Passed() {
		s.warnf("The martingale test fails: %s. A plan may profit from that error in the model's prices.", v.widestGap())
	}
	return nil
}

type testSummary struct {
	Passed    bool    `json:"passed"`
	Paths     int     `json:"paths"`
	Worst     float64 `json:"worst"`
	Threshold float64 `json:"threshold"`
}

type scenariosJSON struct {
	Status solvers.Status `json:"status"`
	Tree   treeShape      `json:"tree"`
	statistics
	Holdings       *holdingsRisk    `json:"holdings,omitempty"`
	MartingaleTest *testSummary     `json:"martingale_test,omitempty"`
	Martingale     []martingale.Row `json:"martingale,omitempty"`
	Seconds        seconds          `json:"seconds"`
	Warnings       []string         `json:"warnings"`
	Notes          []string         `json:"notes,omitempty"`
}

func (s *Study) scenariosJSON(v *treeView) scenariosJSON {
	j := scenariosJSON{
		Status: solvers.Optimal, Tree: shapeOf(v.tree), statistics: v.statistics, Holdings: v.holdings,
		Seconds: s.seconds, Warnings: s.warningList(), Notes: s.notes,
	}
	if test := v.test; test != nil {
		j.MartingaleTest, j.Martingale = &testSummary{test.Passed(), v.testPaths, test.Worst.StandardErrors, test.Threshold}, test.Rows
	}
	return j
}
