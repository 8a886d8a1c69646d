// Package calibrate estimates the settings of a generator from market history,
// and writes them as a commented case that runs as it is. Each estimate is a
// pure function of its history, so that a backtest can repeat it on past data.
package calibrate

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// nearlySingular is a least eigenvalue that rounding the correlations could turn negative.
const nearlySingular = 1e-4

// starterTerms are those of the bonds that let a calibrated case run.
var starterTerms = []float64{2, 5, 10}

// Estimate is a model fitted to a history.
type Estimate interface {
	// Result writes it as a case, with a tree and a model block to start from.
	Result() (Result, error)
}

// Result is a calibration, ready to be shown.
type Result struct {
	Case *Block
	// Notes say how the history was read and what was dropped; Warnings, what is in doubt.
	Notes, Warnings []string
	// Statistics, if any, are the model's tests of its fit, for the JSON.
	Statistics json.RawMessage
}

// describeRows describes the rows of a history, such as "36 monthly rows from 1999-01-29 to 2001-12-31".
func describeRows(s *series.Series) string {
	rows := fmt.Sprint(s.Len(), " rows")
	if s.Frequency != series.Unknown {
		rows = fmt.Sprint(s.Len(), " ", s.Frequency, " rows")
	}
	if len(s.Dates) == 0 {
		return rows
	}
	return fmt.Sprintf("%s from %s to %s", rows, units.FormatDate(s.Dates[0]), units.FormatDate(s.Dates[len(s.Dates)-1]))
}

// newCase starts a case whose opening comment names the model, its history and what is in doubt.
func newCase(model, history string, today time.Time, warnings []string) (root, scenarios *Block) {
	opening := fmt.Sprintf("%s, estimated from %s.\nThe dates, the size of the tree and the last block are only a start: put in your own.", model, history)
	for _, warning := range warnings {
		opening += "\nWarning: " + warning
	}
	root = newBlock()
	root.Set("version", "1", opening)
	scenarios = root.Block("scenarios", "")
	scenarios.Set("today", units.FormatDate(today), "")
	return root, scenarios
}

// writeStarterALM adds a model block whose limit is loose enough for cash to meet it.
func writeStarterALM(root *Block) *Block {
	b := root.Block("alm", "An illustration, to be replaced by your own holdings, liabilities and limits, or another model.")
	b.Set("cash", "100", "")
	b.Flow("benchmark", []string{"return", "confidence", "cvar_limit"}, []string{"0%", "95%", "5%"}, "The worst 5% of outcomes may lose 5% on average.")
	return b
}

func writeCorrelation(b *Block, names []string, matrix [][]float64, comment string) {
	b.Matrix("correlation", names, matrix, comment)
	if correlation.SmallestEigenvalue(matrix) < nearlySingular {
		b.Set("repair_correlation", "true", "The matrix is so nearly singular that rounding may have made it invalid.")
	}
}
