// Package calibrate estimates the settings of a generator from market history,
// and writes them as a commented case that runs as it is. Each estimate is a
// pure function of its history, so that a backtest can repeat it on past data.
package calibrate

import (
	"encoding/json"
	"fmt"

	"github.com/recourse-alm/recourse/internal/series"
	"github.com/recourse-alm/recourse/internal/units"
)

// Result is a calibration, ready to be shown.
type Result struct {
	// Block is the whole case.
	Block *Block
	// Notes say how the history was read and what was dropped; Warnings, what is in doubt.
	Notes, Warnings []string
	// Statistics, if any, are the model's tests of its fit, for the JSON.
	Statistics json.RawMessage
}

// Span describes the rows of a history, such as "36 monthly rows from 1999-01-29 to 2001-12-31".
func Span(s *series.Series) string {
	rows := fmt.Sprint(s.Len(), " rows")
	if s.Frequency != series.Unknown {
		rows = fmt.Sprint(s.Len(), " ", s.Frequency, " rows")
	}
	if len(s.Dates) == 0 {
		return rows
	}
	return fmt.Sprintf("%s from %s to %s", rows, units.FormatDate(s.Dates[0]), units.FormatDate(s.Dates[len(s.Dates)-1]))
}
