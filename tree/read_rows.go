package tree

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

// rowNumbers is the size of a fileRow and of its place in the ordering, in numbers of 8 bytes.
const rowNumbers = 11

// fileRow is what a row says besides the numbers that go straight into Data.
type fileRow struct {
	id, parent []byte
	time       float64
	line       int // 0 for a place that a blank line left unused
}

// partReader reads one part of the file into its own run of rows.
type partReader struct {
	*fileReader
	table.Part
	first  int
	faults fileFaults
	// For each factor: whether the part has anything in it, and the first cell that is not a number.
	filled []bool
	other  []error
}

func (r *fileReader) readRows(ctx context.Context) error {
	var measures []int
	for i, c := range r.columns {
		if c.role >= roleTime && c.role <= roleFlow {
			measures = append(measures, i)
		}
	}
	r.InferDecimal(r.lastHeadLine, measures)
	var parts []*partReader
	rows := 0
	for _, part := range r.Parts(r.lastHeadLine) {
		parts = append(parts, &partReader{fileReader: r, Part: part, first: rows})
		rows += part.Most
	}
	if err := r.allocate(rows); err != nil {
		return err
	}
	err := parallel.Chunks(ctx, 0, len(parts), 1, func(_, i, _ int) error {
		parts[i].read(measures[len(measures)-1])
		return nil
	})
	var faults fileFaults
	for _, p := range parts {
		faults.add(p.faults...)
	}
	if err = errors.Join(err, r.report(faults)); err == nil {
		r.dropTextFactors(parts)
	}
	return err
}

func (r *fileReader) allocate(rows int) error {
	d := &r.data
	if err := r.requireRoom(rows, 1); err != nil {
		return err
	}
	r.rows = make([]fileRow, rows)
	d.Probability, d.CashGrowth = make([]float64, rows), make([]float64, rows)
	d.Price, d.Flow = make([]float64, rows*len(d.Assets)), make([]float64, rows*len(d.Assets))
	d.Factor = make([]float64, rows*len(d.Factors))
	return nil
}

// requireRoom refuses rows that memory cannot hold beside the text, with the given copies of their prices.
func (r *fileReader) requireRoom(rows, copies int) error {
	numbers := (1+copies)*len(r.data.Assets) + copies*len(r.data.Factors) + rowNumbers + r.Size()/8/max(rows, 1)
	if err := requireRoom("", float64(rows), numbers); err != nil {
		return fault.Place{File: r.File}.Errorf("%v", err)
	}
	return nil
}

func (p *partReader) read(lastMeasure int) {
	p.filled, p.other = make([]bool, len(p.data.Factors)), make([]error, len(p.data.Factors))
	for row := p.first; !p.faults.full() && p.Scan(); row++ {
		if err := p.checkWidth(lastMeasure); err != nil {
			p.faults.add(err)
			continue
		}
		for len(p.Fields) < len(p.columns) {
			p.Fields = append(p.Fields, nil)
		}
		p.readRow(row)
	}
	if err := p.Err(p.Table); err != nil {
		p.faults.add(err)
	}
}

// checkWidth refuses a line that is cut short or runs on, as its cells may be under the wrong headers.
func (p *partReader) checkWidth(lastMeasure int) error {
	runsOn := slices.ContainsFunc(p.Fields[min(len(p.Fields), len(p.columns)):], func(field []byte) bool { return table.Text(field) != "" })
	if p.Sheet == "" && (len(p.Fields) <= lastMeasure || runsOn) {
		return p.RowPlace(p.Line).Errorf("has %d cells, and the header has %d; give one for each column", len(p.Fields), len(p.columns))
	}
	return nil
}

func (p *partReader) readRow(row int) {
	d, at := &p.data, &p.rows[row]
	at.line, at.id, at.parent = p.Line, identifier(p.Fields[p.fixed[roleNode]]), identifier(p.Fields[p.fixed[roleParent]])
	price, flow, factor := line(d.Price, row, len(d.Assets)), line(d.Flow, row, len(d.Assets)), line(d.Factor, row, len(d.Factors))
	for i := range p.columns {
		c := &p.columns[i]
		var into *float64
		switch c.role {
		case roleTime:
			into = &at.time
		case roleProbability:
			into = &d.Probability[row]
		case roleCashGrowth:
			into = &d.CashGrowth[row]
		case rolePrice:
			into = &price[c.index]
		case roleFlow:
			into = &flow[c.index]
		case roleFactor:
			into = &factor[c.index]
			p.filled[c.index] = p.filled[c.index] || len(p.Fields[i]) > 0
		default:
			continue
		}
		x, ok := p.Notation.Plain(p.Fields[i])
		if !ok || c.heading.Scale != units.Bare || c.heading.Period != "" {
			x = p.typedNumber(i, mayBeRoot(at))
		}
		if *into = x; c.heading.Multiple > 0 && c.role >= rolePrice {
			*into *= c.heading.Multiple
		}
	}
}

// identifier returns a node's name without surrounding space, copying it only if it must.
func identifier(field []byte) []byte {
	for _, b := range field {
		if b <= ' ' || b > '~' || b == '\'' || b == '=' {
			return []byte(table.Text(field))
		}
	}
	return field
}

// typedNumber reads a cell that is not a plain number, and records the fault if it is no number at all.
func (p *partReader) typedNumber(column int, root bool) float64 {
	c, text := p.columns[column], table.Text(p.Fields[column])
	x, err := c.parse(text, p.Notation, root)
	switch {
	case err == nil:
	case c.role == roleFactor && !slices.Contains(modelFactors, c.name):
		if p.other[c.index] == nil {
			p.other[c.index] = p.cellFault(p.Line, column, "the column is left out, since this cell holds %s and not a number", units.Quote(text))
		}
	case errors.Is(err, units.ErrDecimalMark):
		p.faults.add(p.cellFault(p.Line, column, "%v; save the file with commas between cells and decimal points", err))
	default:
		p.faults.add(p.cellFault(p.Line, column, "%v", err))
	}
	return x
}

func (c fileColumn) parse(text string, notation units.Notation, root bool) (float64, error) {
	nothingPaid := c.role == roleFlow || c.role == roleFactor && c.name == liabilityFactor
	switch {
	case root && table.IsMissing(text) && (c.role == roleProbability || c.role == roleCashGrowth):
		return 1, nil
	case root && table.IsMissing(text) && c.role != rolePrice && c.name != indexFactor && c.name != valueFactor, nothingPaid && (text == "" || text == "-"):
		return 0, nil
	case text == "" && c.role == rolePrice:
		return 0, errors.New("is empty; give the price, which is 0 once the asset has matured or defaulted")
	case text == "":
		return 0, errors.New("is empty; give a number")
	case c.role == roleTime && units.IsDate(text):
		return 0, fmt.Errorf("%s is a date; give the time in years from today", units.Quote(text))
	case c.role == roleTime && units.IsNumber(text):
		return notation.Time(text+c.heading.Period, time.Time{})
	case c.role == roleTime:
		return notation.Time(text, time.Time{})
	case c.role == rolePrice || nothingPaid:
		return notation.Number(text)
	}
	x, _, err := notation.Rate(text, c.heading.Scale)
	return x, err
}

// dropTextFactors forgets the further columns that are empty, and, with a warning, those that are not all numbers.
func (r *fileReader) dropTextFactors(parts []*partReader) {
	d := &r.data
	var kept []int
	var names []string
	for k, name := range d.Factors {
		if !slices.ContainsFunc(parts, func(p *partReader) bool { return p.filled[k] }) {
			continue
		}
		if i := slices.IndexFunc(parts, func(p *partReader) bool { return p.other[k] != nil }); i >= 0 {
			r.Warnings = append(r.Warnings, parts[i].other[k].Error())
		} else {
			kept, names = append(kept, k), append(names, name)
		}
	}
	if len(kept) == len(d.Factors) {
		return
	}
	for row := range r.rows {
		for to, from := range kept {
			d.Factor[row*len(kept)+to] = d.Factor[row*len(d.Factors)+from]
		}
	}
	d.Factors, d.Factor = names, d.Factor[:len(r.rows)*len(kept)]
}

// readAttributes takes each asset's rating, issuer, sector and maturity from the root's row.
func (r *fileReader) readAttributes(faults *fileFaults) {
	if !slices.ContainsFunc(r.columns, func(c fileColumn) bool { return c.role >= roleRating && c.role <= roleMaturity }) {
		return
	}
	root := r.RowAt(r.rows[0].line)
	spellings := map[role]table.Spellings{roleIssuer: {}, roleSector: {}}
	unified := func(column int, text string) string {
		first := spellings[r.columns[column].role].First(text)
		if first != text {
			r.Warnings = append(r.Warnings, r.faultAt(0, column, "%s is taken as a spelling of %s", units.Quote(text), units.Quote(first)).Error())
		}
		return first
	}
	for i, c := range r.columns[:min(len(r.columns), len(root.Cells))] {
		switch text := root.Cells[i].Text; {
		case text == "":
		case c.role == roleRating:
			r.data.Assets[c.index].Rating = text
		case c.role == roleIssuer:
			r.data.Assets[c.index].Issuer = unified(i, text)
		case c.role == roleSector:
			r.data.Assets[c.index].Sector = unified(i, text)
		case c.role == roleMaturity:
			years, err := fileColumn{role: roleTime, heading: c.heading}.parse(text, r.Notation, false)
			if r.data.Assets[c.index].Maturity = years; err != nil {
				faults.add(r.faultAt(0, i, "%v", err))
			} else if years < 0 {
				faults.add(r.faultAt(0, i, "found %g; give the years from today", years))
			}
		}
	}
}
