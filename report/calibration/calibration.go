// Package calibration writes an estimate of package calibrate as a commented case file that runs as it is.
package calibration

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/curve"
)

// nearlySingular is a least eigenvalue that rounding the correlations could turn negative.
const nearlySingular = 1e-4

// exampleTerms are those of the bonds that let a calibrated case run.
var exampleTerms = []float64{2, 5, 10}

// Case is a calibrated case, with a tree and a model block to start from.
type Case struct {
	// Notes say how the history was read and what was dropped. Warnings say what is in doubt.
	Notes, Warnings []string

	root *block
	// statistics are the tests of the fit, or its long run beside the history, if the model has either.
	statistics json.RawMessage
}

// WriteYAML writes the case file.
func (c *Case) WriteYAML(w io.Writer) error {
	encoder := yaml.NewEncoder(w)
	encoder.SetIndent(2)
	return errors.Join(encoder.Encode(c.root.node), encoder.Close())
}

// MarshalJSON writes the object that recourse calibrate prints with --json.
func (c *Case) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Case       *block          `json:"case"`
		Notes      []string        `json:"notes"`
		Warnings   []string        `json:"warnings"`
		Statistics json.RawMessage `json:"statistics,omitempty"`
	}{c.root, append([]string{}, c.Notes...), append([]string{}, c.Warnings...), c.statistics})
}

// newCase starts a case whose opening comment names the model, its history and what is in doubt.
func newCase(model string, s calibrate.Sample, today time.Time, warnings []string) (c *Case, scenarios *block) {
	opening := fmt.Sprintf("%s, estimated from %d %s rows from %s to %s.\nThe dates, the size of the tree and the last block are only a start: put in your own.",
		model, s.Rows, s.Frequency, units.FormatDate(s.From), units.FormatDate(s.To))
	for _, warning := range warnings {
		opening += "\nWarning: " + warning
	}
	c = &Case{Notes: slices.Clone(s.Notes), Warnings: warnings, root: newBlock()}
	c.root.set("version", "1", opening)
	scenarios = c.root.nested("scenarios", "")
	scenarios.set("today", units.FormatDate(today), "")
	return c, scenarios
}

func writeCurve(b *block, q calibrate.Quotes, comment string) {
	writeQuotes(b.nested("curve", comment), q)
}

func writeQuotes(quotes *block, q calibrate.Quotes) {
	kind := "zero"
	if q.Par {
		kind = "par"
	}
	quotes.flow(kind, mapped(q.Maturities, units.FormatTime), mapped(q.Yields, units.FormatRate), "")
	for name, compounding := range curve.Compoundings() {
		if compounding == q.Compounding {
			quotes.set("compounding", name, "")
		}
	}
}

// writeExampleALM adds a model block whose limit is loose enough for cash to meet it.
func writeExampleALM(root *block) *block {
	b := root.nested("alm", "An illustration, to be replaced by your own holdings, liabilities and limits, or another model.")
	b.set("cash", "100", "")
	b.flow("benchmark", []string{"return", "confidence", "cvar_limit"}, []string{"0%", "95%", "5%"}, "The worst 5% of outcomes may lose 5% on average.")
	return b
}

func writeCorrelation(b *block, names []string, matrix [][]float64, comment string) {
	b.matrix("correlation", names, matrix, comment)
	if correlation.SmallestEigenvalue(matrix) < nearlySingular {
		b.set("repair_correlation", "true", "The matrix is so nearly singular that rounding may have made it invalid.")
	}
}
