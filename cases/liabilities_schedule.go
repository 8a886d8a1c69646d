package cases

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// longestSchedule is 100 years, and the rest of the last calendar year.
const longestSchedule = 101

// payment is what one row of a schedule says is due. Income is below 0.
type payment struct{ time, fixed, indexed float64 }

// scheduleRow is a date with a cell for each stream. A cell may be absent.
type scheduleRow struct {
	date  settings.Value
	cells []settings.Value
}

// stream says what a column of a schedule means.
type stream struct {
	// indexed is the share of each amount that grows with the price index.
	indexed float64
	income  bool
	// share marks a column that gives that share, row by row, for the other columns.
	share bool
}

var (
	dateHeader    = regexp.MustCompile(`\b(time|dates?|due|years?|months?|term)\b`)
	fixedHeader   = regexp.MustCompile(`\b(fixed|nominal|(non|not) (indexed|linked)|unindexed)\b`)
	indexedHeader = regexp.MustCompile(`\b(indexed|real|linked)\b`)
	incomeHeader  = regexp.MustCompile(`\b(premiums?|income)\b`)
	amountHeader  = regexp.MustCompile(`\b(amounts?|payments?|benefits?|claims|pensions?|outflows?|liabilit(y|ies))\b`)
	// otherHeader marks a column of further payments.
	otherHeader = regexp.MustCompile(`\b(expenses?|inflow|contributions)\b`)
	// derivedHeader marks a column that follows from the payments, and viewHeader one that may restate them.
	derivedHeader = regexp.MustCompile(`\b(pv|npv|present value|discounted|cumulative|cum|running|outstanding|remaining)\b`)
	viewHeader    = regexp.MustCompile(`\b(nominal|real)\b`)
	calendarYear  = regexp.MustCompile(`^(19|2[0-2])\d\d([.,]0{1,2})?$`)
)

// scheduleReader reads the schedule of a block of liabilities.
type scheduleReader struct {
	block settings.Value
	today time.Time
	// indexed is the block's own share, and named the streams that it describes, by folded header.
	indexed float64
	named   map[string]stream
	// streams has an entry for each cell of a row. The first is the one whose signs are judged.
	streams []stream
	warned  bool
	// plain says that a column is headed Amount and no more, so that nominal or real ones only restate it.
	plain bool
}

// readSchedule returns a payment for each row. Several may fall on one date.
func (c *Case) readSchedule(block settings.Value) []payment {
	r := scheduleReader{block: block, today: c.Today, indexed: readIndexed(block.Key("indexed"), 0), named: map[string]stream{}}
	for _, e := range block.Key("streams").Entries() {
		s := stream{indexed: r.indexed}
		if e.Value.IsMap() {
			s.indexed, s.income = readIndexed(e.Value.Key("indexed"), r.indexed), e.Value.Key("income").Bool(false)
		} else if kind := e.Value.Choice("fixed", "fixed", "indexed", "income"); kind == "indexed" {
			s.indexed = 1
		} else {
			s.indexed, s.income = 0, kind == "income"
		}
		r.named[streamName(e.Key.Text(""))] = s
	}
	rows := r.rows()
	signs := r.signs(rows)
	block.Key("timing").Choice("end", "start", "middle", "end")
	payments := make([]payment, len(rows))
	for i, row := range rows {
		p, shareAt := &payments[i], slices.IndexFunc(r.streams, func(s stream) bool { return s.share })
		p.time = r.time(row.date.Required())
		if !slices.ContainsFunc(row.cells, settings.Value.Exists) {
			row.cells[0].Required()
		}
		for k, s := range r.streams {
			if s.share {
				continue
			}
			if shareAt >= 0 && !s.income {
				s.indexed = readIndexed(row.cells[shareAt], s.indexed)
			}
			amount := signs[k] * row.cells[k].Amount(0)
			p.fixed, p.indexed = p.fixed+(1-s.indexed)*amount, p.indexed+s.indexed*amount
		}
	}
	return payments
}

func streamName(header string) string { return table.Fold(table.ParseHeading(header).Name) }

func readIndexed(v settings.Value, otherwise float64) float64 {
	if word := strings.ToLower(v.Raw()); slices.Contains([]string{"true", "false", "yes", "no"}, word) {
		return map[bool]float64{true: 1}[v.Bool(false)]
	}
	share := v.Ratio(otherwise)
	if share < 0 || share > 1 {
		v.Errorf("found %g; give the share that grows with prices, from 0 to 100%%", share)
		return otherwise
	}
	return share
}

// meaning returns the stream that a header stands for: by the key streams if that is given, and else by its words.
func (r *scheduleReader) meaning(header string) (s stream, known bool) {
	if len(r.named) > 0 {
		s, known = r.named[streamName(header)]
		return s, known
	}
	words := settings.Words(header)
	if derivedHeader.MatchString(words) || r.plain && viewHeader.MatchString(words) {
		return stream{indexed: r.indexed}, false
	}
	s.income = incomeHeader.MatchString(words)
	switch {
	case fixedHeader.MatchString(words):
		return s, true
	case indexedHeader.MatchString(words):
		s.indexed, s.share = 1, strings.Contains(header, "%") || strings.Contains(words, "share")
		if r.block.Key("indexed").Exists() && !s.share {
			s.indexed = r.indexed
		}
		return s, true
	}
	if !s.income {
		s.indexed = r.indexed
	}
	return s, s.income
}

// rows reads the table, and settles what its columns mean.
func (r *scheduleReader) rows() (rows []scheduleRow) {
	v := r.block.Key("schedule")
	var headers []string
	if v.IsList() && slices.ContainsFunc(v.Items(), r.namesStreams) {
		rows, headers = r.inlineRows(v.Items())
	} else {
		rows, headers = r.tableRows(v)
	}
	for k, header := range headers {
		s, _ := r.meaning(header)
		if len(headers) == 1 && len(r.named) == 0 {
			// A lone column is what is due whatever its name, so nothing but the keys may index it or turn its sign.
			if ((s.indexed > 0 || s.income) && !r.block.Key("indexed").Exists() || derivedHeader.MatchString(settings.Words(header))) && len(rows) > 0 {
				rows[0].cells[0].Warnf("the column %s is read as fixed amounts to pay; if it is not, say what it is with liabilities.streams", units.Quote(header))
			}
			s = stream{indexed: r.indexed}
		}
		if len(r.named) == 0 && s.indexed > 0 && k > 0 && indexedHeader.MatchString(settings.Words(header)) && !s.share {
			s.share = r.holdsShares(rows, k, headers)
		}
		r.streams = append(r.streams, s)
	}
	for _, e := range r.block.Key("streams").Entries() {
		if name := streamName(e.Key.Raw()); len(rows) > 0 && !slices.ContainsFunc(headers, func(h string) bool { return streamName(h) == name }) {
			e.Key.Errorf("the schedule has no such column; name one that it has")
		}
	}
	return rows
}

// holdsShares tells a column of indexed shares from one of indexed amounts.
func (r *scheduleReader) holdsShares(rows []scheduleRow, k int, headers []string) bool {
	small := !slices.ContainsFunc(headers, func(h string) bool { return fixedHeader.MatchString(settings.Words(h)) })
	for _, row := range rows {
		cell := row.cells[k]
		if cell.Exists() && (!cell.IsNumber() && !strings.ContainsAny(cell.Raw(), "0123456789") && small || strings.Contains(cell.Raw(), "%")) {
			return true
		}
		x, err := strconv.ParseFloat(strings.Replace(cell.Raw(), ",", ".", 1), 64)
		small = small && (!cell.Exists() || err == nil && x >= 0 && x <= 1)
	}
	if small {
		rows[0].cells[k].Warnf("the column %s is read as the share of each amount that is indexed; if it holds amounts, name it in liabilities.streams", units.Quote(headers[k]))
	}
	return small
}

func (r *scheduleReader) namesStreams(item settings.Value) bool {
	return item.IsMap() && slices.ContainsFunc(item.Cells(), func(cell settings.Value) bool {
		_, known := r.meaning(cell.Header())
		return known
	})
}

// isStream reports whether a column is read beside others.
func (r *scheduleReader) isStream(header string) bool {
	_, known := r.meaning(header)
	words := settings.Words(header)
	return known || len(r.named) == 0 && amountHeader.MatchString(words) && !dateHeader.MatchString(words) && !r.restates(words)
}

// restates reports whether the words of a header show figures that follow from another column's.
func (r *scheduleReader) restates(words string) bool {
	return strings.Contains(words, "total") || derivedHeader.MatchString(words) || r.plain && viewHeader.MatchString(words)
}

// inlineRows reads blocks such as {date: 1y, fixed: 5, indexed: 3}.
func (r *scheduleReader) inlineRows(items []settings.Value) (rows []scheduleRow, headers []string) {
	for _, item := range items {
		for _, cell := range item.Cells() {
			if r.isStream(cell.Header()) && !slices.Contains(headers, cell.Header()) {
				headers = append(headers, cell.Header())
			}
		}
	}
	for _, item := range items {
		key := "date"
		for _, cell := range item.Cells() {
			if dateHeader.MatchString(settings.Words(cell.Header())) {
				key = cell.Header()
			}
		}
		row := scheduleRow{date: item.Key(key)}
		for _, header := range headers {
			row.cells = append(row.cells, item.Key(header))
		}
		rows = append(rows, row)
	}
	return rows, headers
}

// tableRows reads pairs, or a file whose further columns are streams too.
func (r *scheduleReader) tableRows(v settings.Value) (rows []scheduleRow, headers []string) {
	chosen := v.IsMap() && v.IsFile() && v.Key("columns").Exists() && len(r.named) == 0
	several := false
	entries := v.Pairs(func(columns []settings.Column) (key, value int) {
		r.plain = slices.ContainsFunc(columns, func(c settings.Column) bool {
			return slices.Contains([]string{"amount", "payment", "liability", "cashflow"}, streamName(c.Header))
		})
		several = !chosen && slices.ContainsFunc(columns, func(c settings.Column) bool {
			_, known := r.meaning(c.Header)
			return known
		})
		if !several || len(columns) < 3 {
			return -1, -1
		}
		value = slices.IndexFunc(columns, func(c settings.Column) bool {
			s, _ := r.meaning(c.Header)
			return r.isStream(c.Header) && !s.share
		})
		key = slices.IndexFunc(columns, func(c settings.Column) bool {
			return dateHeader.MatchString(settings.Words(c.Header)) && !r.isStream(c.Header)
		})
		return max(key, 0), value
	})
	if len(entries) == 0 {
		return nil, nil
	}
	headers = []string{entries[0].Value.Header()}
	var further []int
	if v.IsFile() && !chosen {
		for k, cell := range entries[0].Value.Cells() {
			words := settings.Words(cell.Header())
			switch {
			case cell.IsRead():
			case several && r.isStream(cell.Header()):
				cell.UseAsValues()
				further, headers = append(further, k), append(headers, cell.Header())
			case cell.IsNumber() && !r.restates(words) && (amountHeader.MatchString(words) || otherHeader.MatchString(words) || incomeHeader.MatchString(words) || indexedHeader.MatchString(words)):
				cell.Errorf("the column %s may change what is due, and is not read; name each column of amounts in liabilities.streams, or add ignore: [%[1]s] beside file", units.Quote(cell.Header()))
			}
		}
	}
	if len(further) > 0 && len(r.named) == 0 {
		v.Warnf("the columns %s are all read, as parts of what is due; if one only restates another, add ignore beside file, or name those wanted in liabilities.streams", table.QuoteAll(headers))
	}
	for _, e := range entries {
		row := scheduleRow{e.Key, []settings.Value{e.Value}}
		if len(further) > 0 {
			cells := e.Value.Cells()
			for _, k := range further {
				row.cells = append(row.cells, cells[k])
			}
		}
		rows = append(rows, row)
	}
	return rows, headers
}

// signs returns what each column is multiplied by to give payments. Income counts as such with either sign.
func (r *scheduleReader) signs(rows []scheduleRow) []float64 {
	const remedy = "set liabilities.outflows to negative if payments are written with a minus, or to positive if a minus is income"
	outflows := r.block.Key("outflows")
	sign := map[string]float64{"positive": 1, "negative": -1}[outflows.Choice("positive", "positive", "negative")]
	signs := slices.Repeat([]float64{sign}, len(r.streams))
	for k, s := range r.streams {
		if s.share {
			continue
		}
		total := 0.0
		for _, row := range rows {
			total += row.cells[k].Amount(0)
		}
		if s.income {
			signs[k] = map[bool]float64{true: -1, false: 1}[total > 0]
		}
		minus := slices.IndexFunc(rows, func(row scheduleRow) bool { return row.cells[k].Amount(0) < 0 })
		if s.income || minus < 0 || outflows.Exists() {
			continue
		}
		inFile, pays := r.block.Key("schedule").IsFile(), slices.ContainsFunc(rows, func(row scheduleRow) bool { return row.cells[k].Amount(0) > 0 })
		// A net cash flow is commonly signed as the fund sees it.
		if cell := rows[minus].cells[k]; !pays || inFile && (total <= 0 || strings.HasPrefix(settings.Words(cell.Header()), "net ")) {
			cell.Errorf("%s may be a payment or income; %s", cell.Raw(), remedy)
		} else if inFile || total <= 0 {
			cell.Warnf("%s is read as income; %s", cell.Raw(), remedy)
		}
	}
	return signs
}

// time reads a time, a date or a calendar year.
func (r *scheduleReader) time(v settings.Value) (years float64) {
	if calendarYear.MatchString(v.Raw()) && !strings.Contains(table.Fold(v.Header()), "day") {
		years = r.inYear(v)
	} else {
		years = v.Time(0)
	}
	if years > longestSchedule {
		v.Errorf("it is %.4g years away, and a schedule may run for 100; add the later amounts to an earlier date", years)
		return 0
	}
	return years
}

// inYear returns the time that a calendar year's payments stand at. Of this year, only what is left counts.
func (r *scheduleReader) inYear(v settings.Value) float64 {
	year, timing := v.Int(0), r.block.Key("timing")
	if r.today.IsZero() {
		if !r.warned {
			v.Errorf("%d is a calendar year, but today's date is not given; set scenarios.today, or write the years from today", year)
		}
		r.warned = true
		return 0
	}
	if !timing.Exists() && !r.warned {
		v.Warnf("each calendar year's amounts are taken as paid on 31 December; set liabilities.timing to start, middle or end")
	}
	r.warned = true
	endOf := func(year int) float64 {
		return units.Years(r.today, time.Date(year, time.December, 31, 0, 0, 0, 0, time.UTC))
	}
	if year < r.today.Year() {
		v.Errorf("%d is over; leave out the years that have been paid", year)
		return 0
	}
	start, end := max(endOf(year-1), 0), endOf(year)
	return map[string]float64{"start": start, "middle": (start + end) / 2, "end": end}[timing.Choice("end", "start", "middle", "end")]
}
