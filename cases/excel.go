package cases

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/recourse-alm/recourse/internal/input/table"
)

const dataWorkbook = "data.xlsx"

// inputSheet is one table of an example, as a sheet to fill in.
type inputSheet struct {
	name, note string
	header     []string
	rows       [][]string
}

// inlineTables lists the tables that move from a case to sheets, by the end of
// their key. The header is that of a two-column table, the optional columns of
// a list, or the corner and last column of a matrix.
var inlineTables = []struct {
	key   string
	sheet inputSheet
}{
	{"credit.bonds", inputSheet{name: "Bonds", header: []string{"price", "quote", "issuer", "sector"},
		note: "One row for each bond. The last four columns are optional; with a price, set quote to clean or dirty."}},
	{"holdings", inputSheet{name: "Holdings", header: []string{"name", "units"},
		note: "Units held today, by name. Leave it empty to start from cash alone."}},
	{"liabilities.schedule", inputSheet{name: "Liabilities", header: []string{"time", "amount"},
		note: "What is due, and when: a date, or a time such as 6m. A reserve must be at a date of the tree."}},
	{"index.weights", inputSheet{name: "Index", header: []string{"name", "weight"}, note: "Each asset's share of the index today."}},
	{"curve.par", inputSheet{name: "Curve", header: []string{"maturity", "yield"}, note: "Default-free par yields today."}},
	{"spreads.today", inputSheet{name: "Spreads", header: []string{"rating", "spread"},
		note: "Each rating's spread over the default-free curve today."}},
	{"migration.matrix", inputSheet{name: "Transitions", header: []string{"from", "default"},
		note: "The chance of moving within a year from the rating on the left to the one above. Each row sums to 100, or to 1."}},
}

// InExcel returns the example's case files, with their comments, and one workbook
// that has a sheet for each of their tables.
func (e Example) InExcel() (map[string][]byte, error) {
	files, m := map[string][]byte{}, mover{files: e.Files, sheets: map[string]inputSheet{}}
	for name, text := range e.Files {
		if path.Ext(name) != ".yaml" {
			continue
		}
		var document yaml.Node
		if err := yaml.Unmarshal(text, &document); err != nil {
			return nil, err
		}
		m.lines, m.inline = strings.SplitAfter(string(text), "\n"), name == "case.yaml"
		m.visit(document.Content[0], "")
		files[name] = []byte(strings.Join(m.lines, ""))
	}
	var err error
	files[dataWorkbook], err = writeInputSheets(m.inOrder())
	return files, err
}

// mover moves the tables of a case to sheets. It edits the case as text, so
// that its layout stays, and never renumbers the lines.
type mover struct {
	files  map[string][]byte
	lines  []string
	sheets map[string]inputSheet
	// inline says that tables written in the case move too. Only one case can have their sheets.
	inline bool
}

func (m *mover) visit(n *yaml.Node, key string) {
	if n.Kind == yaml.ScalarNode && m.files[n.Value] != nil {
		m.moveFile(n, key)
	}
	for i, child := range n.Content {
		if n.Kind != yaml.MappingNode {
			m.visit(child, key)
		} else if i%2 == 1 {
			m.visitKey(n, n.Content[i-1], child, key+"."+n.Content[i-1].Value)
		}
	}
}

func (m *mover) visitKey(block, name, value *yaml.Node, key string) {
	for _, t := range inlineTables {
		switch {
		case !m.inline:
		case block.Style == yaml.FlowStyle: // its keys have no lines of their own
		case strings.HasSuffix(key, "."+t.key) && len(value.Content) > 0 && m.sheets[t.sheet.name].name == "":
			m.sheets[t.sheet.name] = t.sheet.filled(value)
			m.replace(name, t.sheet.name)
			return
		case t.key == "holdings" && (key == ".alm.cash" || key == ".tracking.cash") && !slices.Contains(keysOf(block), t.key):
			m.sheets[t.sheet.name] = t.sheet
			m.lines[name.Line-1] += fmt.Sprintf("%*s%s: %s\n", name.Column-1, "", t.key, sheetReference(t.sheet.name))
		}
	}
	m.visit(value, key)
}

func sheetReference(name string) string {
	return fmt.Sprintf("{file: %s, sheet: %s}", dataWorkbook, name)
}

// replace puts a reference to a sheet in place of a key's value, which runs over the lines indented below it.
func (m *mover) replace(key *yaml.Node, sheet string) {
	indent := strings.Repeat(" ", key.Column-1)
	m.lines[key.Line-1] = indent + key.Value + ": " + sheetReference(sheet) + "\n"
	for i := key.Line; i < len(m.lines) && strings.HasPrefix(m.lines[i], indent+" "); i++ {
		m.lines[i] = ""
	}
}

// moveFile moves a CSV file that the case names.
func (m *mover) moveFile(n *yaml.Node, key string) {
	stem := strings.TrimSuffix(n.Value, path.Ext(n.Value))
	name := strings.ToUpper(stem[:1]) + stem[1:]
	rows := table.Records(m.files[n.Value])
	sheet := inputSheet{name: name}
	for ; len(rows[0]) < len(rows[len(rows)-1]); rows = rows[1:] { // a title above the header
		sheet.note += strings.TrimLeft(strings.Join(rows[0], ", "), "# ") + " "
	}
	sheet.header, sheet.rows = rows[0], rows[1:]
	m.sheets[name] = sheet
	line, reference := m.lines[n.Line-1], sheetReference(name)
	switch indent := strings.Index(line, "file:"); {
	case key == ".scenarios.file": // a tree is found on the sheet of that name
		reference = dataWorkbook
	case strings.HasSuffix(key, ".file") && strings.Contains(line[:indent], "{"):
		reference = dataWorkbook + ", sheet: " + name
	case strings.HasSuffix(key, ".file"):
		reference, line = dataWorkbook, line+fmt.Sprintf("%*ssheet: %s\n", indent, "", name)
	}
	m.lines[n.Line-1] = strings.Replace(line, n.Value, reference, 1)
}

// inOrder returns the sheets in the order of inlineTables, and then the rest by name.
func (m *mover) inOrder() []inputSheet {
	var sheets []inputSheet
	for _, t := range inlineTables {
		if sheet, ok := m.sheets[t.sheet.name]; ok {
			sheets = append(sheets, sheet)
			delete(m.sheets, sheet.name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.sheets)) {
		sheets = append(sheets, m.sheets[name])
	}
	return sheets
}

// filled returns the sheet with the rows of a list of blocks, a block of lists, or a block of values.
func (s inputSheet) filled(n *yaml.Node) inputSheet {
	if n.Kind == yaml.SequenceNode {
		return s.filledFromList(n)
	}
	for pair := range slices.Chunk(n.Content, 2) {
		row := []string{pair[0].Value}
		if pair[1].Kind == yaml.ScalarNode {
			row = append(row, pair[1].Value)
		}
		for _, cell := range pair[1].Content {
			row = append(row, cell.Value)
		}
		s.rows = append(s.rows, row)
	}
	if n.Content[1].Kind == yaml.SequenceNode {
		s.header = slices.Concat(s.header[:1], keysOf(n), s.header[1:])
	}
	return s
}

func (s inputSheet) filledFromList(list *yaml.Node) inputSheet {
	var header []string
	column := func(key string) int {
		if !slices.Contains(header, key) {
			header = append(header, key)
		}
		return slices.Index(header, key)
	}
	for _, item := range list.Content {
		row := make([]string, len(header)+len(item.Content))
		for pair := range slices.Chunk(item.Content, 2) {
			row[column(pair[0].Value)] = pair[1].Value
		}
		s.rows = append(s.rows, row[:len(header)])
	}
	for _, optional := range s.header {
		column(optional)
	}
	s.header = header
	return s
}

func keysOf(block *yaml.Node) []string {
	var keys []string
	for pair := range slices.Chunk(block.Content, 2) {
		keys = append(keys, pair[0].Value)
	}
	return keys
}
