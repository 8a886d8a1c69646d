package tree

import (
	"context"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/table"
)

// WriteFile writes the tree file, whole or not at all, as the ending of path
// says: .csv, .csv.gz or .xlsx. [ReadFile] gives back exactly the same numbers.
func (t *Tree) WriteFile(ctx context.Context, path string) error {
	return t.table().Write(ctx, path)
}

// WriteInto is WriteFile for a .xlsx file that is to hold other sheets too. It
// writes a copy of a workbook, with the tree in place of its sheet named "tree".
func (t *Tree) WriteInto(ctx context.Context, path string, workbook []byte) error {
	output := t.table()
	output.Book = workbook
	return output.Write(ctx, path)
}

func (t *Tree) table() table.Output {
	header := slices.Clone(roleWords[:rolePrice])
	for _, word := range roleWords[rolePrice:roleRating] {
		for _, a := range t.Assets() {
			header = append(header, word+":"+a.Name)
		}
	}
	for _, name := range t.Factors() {
		if c := classify(name); c.role != roleFactor || c.name != name || likelyHeader(name, t.Assets(), false) != "" {
			name = roleWords[roleFactor] + ":" + name
		}
		header = append(header, name)
	}
	attributes := t.attributes()
	for _, a := range attributes {
		header = append(header, a.header)
	}
	fill := func(node int, line table.Line) {
		t.writeNode(node, line)
		for _, a := range attributes {
			switch {
			case node > 0:
				line.Text("")
			case a.text == "":
				line.Number(a.years)
			default:
				line.Text(a.text)
			}
		}
	}
	return table.Output{Sheet: sheetName, Header: header, Rows: t.Len(), Fill: fill}
}

func (t *Tree) writeNode(node int, line table.Line) {
	line.Number(float64(node))
	if node == 0 {
		line.Text("")
	} else {
		line.Number(float64(t.Parent(node)))
	}
	line.Number(t.Times()[t.StageOf(node)])
	line.Number(t.Conditional(node))
	line.Number(t.CashGrowth(node))
	for _, numbers := range [...][]float64{t.Prices(node), t.Flows(node), t.FactorValues(node)} {
		for _, x := range numbers {
			line.Number(x)
		}
	}
}

// attribute is a column that is filled on the root's row only.
type attribute struct {
	header, text string
	years        float64
}

// attributes lists what is known of the assets besides their names.
func (t *Tree) attributes() []attribute {
	var all []attribute
	for _, a := range t.Assets() {
		of := func(r role) string { return roleWords[r] + ":" + a.Name }
		all = append(all,
			attribute{header: of(roleRating), text: a.Rating},
			attribute{header: of(roleIssuer), text: a.Issuer},
			attribute{header: of(roleSector), text: a.Sector},
			attribute{header: of(roleMaturity), years: a.Maturity})
	}
	return slices.DeleteFunc(all, func(a attribute) bool { return a.text == "" && a.years == 0 })
}
