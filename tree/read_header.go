package tree

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// role is what a column of the tree file holds.
type role int

const (
	roleNode role = iota
	roleParent
	roleTime
	roleProbability
	roleCashGrowth
	rolePrice // this and the next five are headed "word:ASSET"
	roleFlow
	roleRating
	roleIssuer
	roleSector
	roleMaturity
	roleFactor
	roleNone
)

// roleWords are the headers of the roles. "factor:" lets a factor have a name that would otherwise mean something else.
var roleWords = []string{"node", "parent", "time", "probability", "cash_growth", "price", "cashflow", "rating", "issuer", "sector", "maturity", "factor"}

// The factors that models read. A slip in one of these is a fault, where other columns may hold text.
const (
	liabilityFactor = "liability"
	valueFactor     = "liability_value"
	indexFactor     = "index"
)

var modelFactors = []string{liabilityFactor, valueFactor, indexFactor}

// fileColumn is a column of the file: index is that of its asset or factor.
type fileColumn struct {
	role    role
	name    string
	index   int
	heading table.Heading
}

type fileColumns struct {
	header       table.Row
	lastHeadLine int // that of the header, or of a row of units below it
	columns      []fileColumn
	fixed        [rolePrice]int // where the five fixed columns are
}

// classify says what a header means on its own.
func classify(header string) fileColumn {
	word, name, named := strings.Cut(header, ":")
	heading := table.ParseHeading(word)
	at := role(slices.IndexFunc(roleWords, func(w string) bool { return table.Fold(w) == table.Fold(heading.Name) }))
	modelled := slices.IndexFunc(modelFactors, func(name string) bool { return table.Fold(name) == table.Fold(heading.Name) })
	switch {
	case header == "" || table.Fold(word) == "unnamed": // a data frame's row numbers
		return fileColumn{role: roleNone}
	case at >= 0 && named == (at >= rolePrice):
		return fileColumn{role: at, name: strings.TrimSpace(name), heading: heading}
	case !named && modelled >= 0 && heading.Scale == units.Bare && (heading.Period == "" || heading.Multiple > 0):
		return fileColumn{role: roleFactor, name: modelFactors[modelled], heading: heading}
	}
	return fileColumn{role: roleFactor, name: header}
}

func (r *fileReader) readHeader() error {
	r.header = r.Rows[table.TitleRows(r.Rows)]
	isNode := func(c table.Cell) bool { return classify(c.Text).role == roleNode }
	if i := slices.IndexFunc(r.Rows, func(row table.Row) bool { return slices.ContainsFunc(row.Cells, isNode) }); i >= 0 {
		r.header = r.Rows[i]
	}
	filled := r.header.Filled()
	for _, cell := range r.header.Cells[:filled[len(filled)-1]+1] {
		r.columns = append(r.columns, classify(cell.Text))
	}
	r.readUnitRow()
	var faults fileFaults
	r.findFixedColumns(&faults)
	r.findAssets(&faults)
	r.findFactors(&faults)
	r.findRepeats(&faults)
	if len(r.data.Assets) == 0 {
		faults.add(r.RowPlace(r.header.Line).Errorf("no column holds prices; head one price:NAME for each asset"))
	}
	return r.report(faults)
}

func (r *fileReader) readUnitRow() {
	r.lastHeadLine = r.header.Line
	i := slices.IndexFunc(r.Rows, func(row table.Row) bool { return row.Line > r.header.Line })
	if i < 0 || !table.IsUnitRow(r.Rows[i]) {
		return
	}
	r.lastHeadLine = r.Rows[i].Line
	for j := range r.columns {
		if unit, ok := table.Unit(r.Rows[i].Cells[j].Text); ok {
			r.columns[j].heading = unit
		}
	}
}

func (r *fileReader) findFixedColumns(faults *fileFaults) {
	for wanted := range rolePrice {
		r.fixed[wanted] = slices.IndexFunc(r.columns, func(c fileColumn) bool { return c.role == wanted })
		if r.fixed[wanted] >= 0 {
			continue
		}
		word := roleWords[wanted]
		near := slices.IndexFunc(r.columns, func(c fileColumn) bool {
			_, slip := table.Nearest(c.name, []string{word})
			name, whole := table.Fold(c.name), table.Fold(word)
			return c.role == roleFactor && (slip || len(name) > 2 && strings.Contains(whole, name) || strings.Contains(name, whole))
		})
		if near >= 0 {
			faults.add(r.cellFault(r.header.Line, near, "the file has no column %q; is this the one? If so, head it so", word))
		} else {
			faults.add(r.RowPlace(r.header.Line).Errorf("the header has no column %q; a tree file needs %s and price:NAME",
				word, strings.Join(roleWords[:rolePrice], ", ")))
		}
	}
}

// findAssets makes an asset of each price column, and ties the other columns to theirs.
func (r *fileReader) findAssets(faults *fileFaults) {
	var names []string
	exact, anyCase := map[string]int{}, map[string][]int{}
	for i, c := range r.columns {
		if c.role != rolePrice {
			continue
		}
		if c.name == "" {
			faults.add(r.cellFault(r.header.Line, i, "the asset has no name; write price:NAME"))
		}
		r.columns[i].index, exact[c.name] = len(names), len(names)
		anyCase[strings.ToLower(c.name)] = append(anyCase[strings.ToLower(c.name)], len(names))
		names, r.data.Assets = append(names, c.name), append(r.data.Assets, Asset{Name: c.name})
	}
	for i := range r.columns {
		c := &r.columns[i]
		if c.role < roleFlow || c.role > roleMaturity {
			continue
		}
		if asset, ok := exact[c.name]; ok {
			c.index = asset
		} else if alike := anyCase[strings.ToLower(c.name)]; len(alike) == 1 {
			c.index, c.name = alike[0], names[alike[0]]
		} else if c.role == roleFlow {
			faults.add(r.cellFault(r.header.Line, i, "there is no column price:%s; add it, or spell the asset's name alike in both", c.name))
		} else {
			*c = fileColumn{role: roleFactor, name: r.header.Cells[i].Text}
		}
	}
}

func (r *fileReader) findFactors(faults *fileFaults) {
	lastOfAssets := 0
	for i, c := range r.columns {
		if c.role == rolePrice || c.role == roleFlow {
			lastOfAssets = i
		}
	}
	for i, c := range r.columns {
		if c.role != roleFactor {
			continue
		}
		header := r.header.Cells[i].Text
		if meant := likelyHeader(header, r.data.Assets, i < lastOfAssets); meant != "" && header == c.name {
			faults.add(r.cellFault(r.header.Line, i, "looks like a slip for %s; head it so, or as %s if it is only a factor",
				units.Quote(meant), units.Quote("factor:"+header)))
		}
		r.columns[i].index = len(r.data.Factors)
		r.data.Factors = append(r.data.Factors, c.name)
	}
}

// likelyHeader returns what the header of a factor is probably a slip for, or "".
// Taken as a factor, a misspelt price or cash flow would change the answer in silence.
func likelyHeader(header string, assets []Asset, amongAssets bool) string {
	folded := table.Fold(header)
	if folded == "liabilities" {
		return liabilityFactor
	}
	if meant, slip := table.Nearest(header, modelFactors); slip && folded != table.Fold(meant) && !strings.ContainsFunc(header, unicode.IsDigit) {
		return meant
	}
	for _, word := range []string{"cash_flow", "cash flow"} {
		if len(header) > len(word) && strings.EqualFold(header[:len(word)], word) {
			header = "cashflow" + header[len(word):]
		}
	}
	cut := cmp.Or(strings.IndexByte(header, ':')+1, strings.IndexAny(header, "_ .-;")+1)
	if cut == 0 {
		return ""
	}
	word, name, colon := header[:cut-1], strings.TrimSpace(header[cut:]), header[cut-1] == ':'
	meant, slip := table.Nearest(word, roleWords[rolePrice:roleRating])
	if slices.Contains([]string{"cf", "flow", "flows", "cash", "coupon", "coupons", "dividend", "dividends", "income", "payment"}, table.Fold(word)) {
		meant, slip = roleWords[roleFlow], true
	}
	isAsset := slip && slices.ContainsFunc(assets, func(a Asset) bool { return strings.EqualFold(a.Name, name) })
	if slip && (meant == roleWords[roleFlow] && isAsset || meant == roleWords[rolePrice] && !isAsset && (colon || amongAssets || len(assets) == 0)) {
		return meant + ":" + name
	}
	return ""
}

func (r *fileReader) findRepeats(faults *fileFaults) {
	type meaning struct {
		role role
		name string
	}
	seen := map[meaning]bool{}
	for i, c := range r.columns {
		if seen[meaning{c.role, c.name}] && c.role != roleNone {
			faults.add(r.cellFault(r.header.Line, i, "an earlier column has the same header; keep one"))
		}
		seen[meaning{c.role, c.name}] = true
	}
}

// columnHeaded returns the column that has a header as it is written by WriteFile, or else that of the node.
func (f *fileColumns) columnHeaded(header string) int {
	wanted := classify(header)
	if i := slices.IndexFunc(f.columns, func(c fileColumn) bool { return c.role == wanted.role && c.name == wanted.name }); i >= 0 {
		return i
	}
	return f.fixed[roleNode]
}
