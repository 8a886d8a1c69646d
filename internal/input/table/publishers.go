package table

import (
	"slices"
	"strings"
)

// eiopaSheet holds the basic risk-free curves in EIOPA's monthly workbook.
const eiopaSheet = "RFR_spot_no_VA"

// eiopaParameters label the rows between the header and the first maturity, folded.
var eiopaParameters = strings.Fields("couponfreq llp convergence ufr alpha cra va")

// dropParameters removes the rows that EIOPA puts under its header: each curve's code, and the
// parameters of its extrapolation.
func dropParameters(rows []Row) []Row {
	isLabel := func(c Cell) bool { return slices.Contains(eiopaParameters, Fold(c.Text)) }
	isParameter := func(r Row) bool { return slices.ContainsFunc(r.Cells, isLabel) }
	first := slices.IndexFunc(rows[:min(len(rows), maxTitleRows)], isParameter)
	if first < 1 {
		return rows
	}
	end, label := first, slices.IndexFunc(rows[first].Cells, isLabel)
	seen := map[string]bool{}
	for ; end < len(rows) && isLabel(rows[end].Cells[label]); end++ {
		seen[Fold(rows[end].Cells[label].Text)] = true
	}
	const fewest = 3 // so that rows named Alpha are not taken for the layout
	if len(seen) < fewest || end == len(rows) || !isData(rows[end].Cells[label].Text) {
		return rows
	}
	if codes := rows[first-1]; first > 1 && codes.Cells[label].Text == "" && len(rows[first-2].Filled()) >= len(codes.Filled()) {
		first--
	}
	return slices.Delete(rows, first, end)
}

// IsDeviations reports whether a row has no label and only figures in brackets. Rating agencies print
// the standard deviations of a transition matrix so, under each of its rows.
func IsDeviations(r Row, label int) bool {
	return r.Cells[label].Text == "" && !slices.ContainsFunc(r.Filled(), func(i int) bool {
		text := r.Cells[i].Text
		return !strings.HasPrefix(text, "(") && !strings.HasPrefix(text, "-") && strings.Trim(text, "0.,%") != ""
	})
}
