package cases

import (
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// readSchedule reads what is due, as positive amounts. Several may fall on one date.
func readSchedule(liabilities settings.Value) (schedule []alm.Liability) {
	v, outflows := liabilities.Key("schedule"), liabilities.Key("outflows")
	sign := map[string]float64{"positive": 1, "negative": -1}[outflows.Choice("positive", "positive", "negative")]
	entries, total := v.Pairs(nil), 0.0
	for _, e := range entries {
		l := alm.Liability{Date: e.Key.Required().Time(0), Amount: sign * e.Value.Required().Amount(0)}
		schedule, total = append(schedule, l), total+l.Amount
	}
	if len(entries) > 0 && v.IsFile() {
		refuseOtherStreams(v, entries)
	}
	income := slices.IndexFunc(schedule, func(l alm.Liability) bool { return l.Amount < 0 })
	if income < 0 || outflows.Exists() {
		return schedule
	}
	const remedy = "set liabilities.outflows to negative if payments are written with a minus, or to positive if a minus is income"
	// A cash flow is commonly signed as the fund sees it.
	if cell := entries[income].Value; total <= 0 || strings.Contains(table.Fold(cell.Header()), "flow") {
		cell.Errorf("%s may be a payment or income; %s", cell.Raw(), remedy)
	} else if v.IsFile() {
		cell.Warnf("%s is read as income; %s", cell.Raw(), remedy)
	}
	return schedule
}

// streamWords mark a column of further payments, or one that changes what the amounts mean.
var streamWords = strings.Fields("amount payment payments benefit benefits claims expense expenses premium premiums pension pensions outflow inflow indexed indexation inflation linked probability")

// refuseOtherStreams refuses a column of numbers that is not read and that would change what is due.
func refuseOtherStreams(v settings.Value, entries []settings.Entry) {
	if v.IsMap() && v.Key("columns").Exists() {
		return
	}
	for _, cell := range entries[0].Value.Cells() {
		words := strings.Fields(settings.Words(cell.Header()))
		if !cell.IsRead() && cell.IsNumber() && slices.ContainsFunc(words, func(w string) bool { return slices.Contains(streamWords, w) }) {
			cell.Errorf("the column %s may change what is due, and only %s is read; give one column of amounts, or add ignore: [%[1]s] beside file",
				units.Quote(cell.Header()), units.Quote(entries[0].Value.Header()))
		}
	}
}
