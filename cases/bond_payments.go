package cases

import (
	"cmp"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// paymentHeaders lists, for each key of a table of cash flows, the other headers that it goes by.
var paymentHeaders = [][]string{
	{"name", "asset", "bond", "security", "instrument", "isin", "cusip", "id"},
	{"date", "paymentdate", "paydate", "time", "term"},
	{"amount", "cashflow", "payment", "total"},
}

// paymentsByName reads a table that has a row for each payment of each asset. It gives their dates and amounts.
func paymentsByName(v settings.Value) map[string][]settings.Entry {
	payments, rows := map[string][]settings.Entry{}, v.Rows()
	if v.IsFile() && len(rows) > 0 {
		aliasHeaders(rows[0].Cells(), paymentHeaders)
	}
	for _, row := range rows {
		payment := settings.Entry{Key: row.Key("date"), Value: row.Key("amount")}
		if name := row.Key("name").Required().Text(""); name != "" {
			payments[name] = append(payments[name], payment)
		}
	}
	return payments
}

// readOwnPayments gives an asset its own cash flows, if it has any, and reports whether it has.
func (l *bondList) readOwnPayments(row settings.Value, b *credit.Bond) bool {
	entries := l.payments[b.Name]
	delete(l.payments, b.Name)
	own, given := l.optional(row, "cash_flows")
	switch {
	case given && entries != nil:
		own.Errorf("the table cash_flows has this asset's payments too; keep one of the two")
		own.Skip()
	case given:
		entries = own.Pairs(nil)
	case entries == nil:
		return false
	}
	// A table's other columns only describe such an asset.
	if l.columns != nil {
		for _, key := range []string{"maturity", "coupon", "coupon_type", "margin", "accrual_date", "first_coupon", "last_coupon", "call_date", "call_price"} {
			l.optional(row, key)
		}
	}
	dated := !slices.ContainsFunc(entries, func(e settings.Entry) bool { return !e.Key.IsDate() })
	var payments []instrument.Payment
	for _, e := range entries {
		p := readWhen(e.Key.Required(), true)
		if p.Term, p.Amount = l.termOf(e.Key, p), e.Value.Required().Amount(1); !dated {
			p.Date = time.Time{}
		}
		if p.Amount < 0 {
			e.Value.Errorf("found %g; give what the asset pays, 0 or more, and put what is owed among the liabilities", p.Amount)
		} else if p.Amount > 0 {
			payments = append(payments, p)
		}
	}
	slices.SortStableFunc(payments, func(p, q instrument.Payment) int { return cmp.Compare(p.Term, q.Term) })
	if len(payments) == 0 || payments[len(payments)-1].Term <= 0 {
		row.Errorf("its cash flows have nothing after today; give a later payment, or remove the asset")
		payments = []instrument.Payment{{Term: 1, Amount: 1}}
	}
	last := payments[len(payments)-1]
	b.Maturity, b.Term, b.Features.Payments = last.Date, last.Term, payments
	return true
}
