// Package document describes the result of a command as neutral text, tables and
// charts. A report is built once and then rendered, by package terminal or
// package workbook; the renderers know no finance.
//
//	trades := document.NewTable("Today's trades",
//		document.Col("Bond", document.General), document.Total("Value", document.Money))
//	trades.Add(document.Str("T 5% 2011"), document.Num(12.5))
//
//	r := &document.Report{
//		Title:   "Asset and liability plan",
//		Verdict: "Buy one bond. Every limit holds.",
//		Summary: []document.Block{trades.Top(10)},
//	}
//	r.AddSheet("Trades", "Today's trades", trades)
package document

// A Report is everything that a command has to say to a person.
type Report struct {
	Title    string
	Subtitle string
	Verdict  string   // the answer, in one or two plain sentences
	Warnings []string // reasons to doubt the answer
	// Summary is the first page of the workbook and, without its charts, what
	// the terminal shows. About 40 lines and two charts fill the page.
	Summary []Block
	Sheets  []Sheet // the detail, shown in the workbook only
}

// A Sheet is one tab of the workbook. Its blocks run down the page, and charts
// that follow one another stand two abreast. A table longer than a page is
// moved to a sheet of its own, named by its title, unless it has only Text for
// company; its first rows stay behind.
type Sheet struct {
	Name   string // of the tab; made legal and unique when rendered
	Title  string
	Blocks []Block
}

// AddSheet appends a sheet.
func (r *Report) AddSheet(name, title string, blocks ...Block) {
	r.Sheets = append(r.Sheets, Sheet{Name: name, Title: title, Blocks: blocks})
}

// A Block is a Text, a Facts, a *Table, an Excerpt or a Chart.
type Block interface{ block() }

func (Text) block()    {}
func (Facts) block()   {}
func (*Table) block()  {}
func (Excerpt) block() {}
func (Chart) block()   {}

// Text is prose under an optional heading.
type Text struct {
	Heading    string
	Paragraphs []string
}

// Facts is a list of labelled values under an optional heading.
type Facts struct {
	Heading string
	Lines   []Fact
}

// A Fact is one labelled value, such as Money.Of(108.25), and what it means.
type Fact struct {
	Label string
	Value Cell
	Note  string
}

// Add appends a fact. The note may be empty.
func (f *Facts) Add(label string, value Cell, note string) {
	f.Lines = append(f.Lines, Fact{Label: label, Value: value, Note: note})
}
