// Package terminal renders the summary of a report as plain, aligned text.
package terminal

import (
	"io"
	"strings"

	"github.com/recourse-alm/recourse/report/internal/document"
)

const (
	lineWidth = 100
	indent    = "  "
	gap       = "  " // between columns
)

// Write prints the title, the verdict and the summary blocks other than charts.
// It leaves the warnings to the caller, since they belong on standard error.
func Write(w io.Writer, r *document.Report) error {
	var p page
	p.prose("", r.Title)
	p.prose("", r.Subtitle)
	p.separate()
	p.prose("", r.Verdict)
	for _, block := range r.Summary {
		p.separate()
		p.block(block)
	}
	_, err := io.WriteString(w, p.text.String())
	return err
}

// A page collects lines of text.
type page struct {
	text     strings.Builder
	blankDue bool
}

// separate puts a blank line before the next line, if there is one.
func (p *page) separate() { p.blankDue = p.text.Len() > 0 }

func (p *page) line(text string) {
	if p.blankDue {
		p.text.WriteByte('\n')
		p.blankDue = false
	}
	p.text.WriteString(strings.TrimRight(text, " ") + "\n")
}

func (p *page) prose(margin, text string) {
	if text == "" {
		return
	}
	for _, line := range document.Wrap(document.Printable(text), lineWidth-len(margin), document.Width) {
		p.line(margin + line)
	}
}

func (p *page) block(block document.Block) {
	switch b := block.(type) {
	case document.Text:
		p.prose("", b.Heading)
		for _, paragraph := range b.Paragraphs {
			p.prose(indent, paragraph)
		}
	case document.Facts:
		p.prose("", b.Heading)
		p.grid(factsGrid(b))
	case *document.Table:
		p.table(b.Top(len(b.Rows)))
	case document.Excerpt:
		p.table(b)
	}
}

func (p *page) table(e document.Excerpt) {
	p.prose("", e.Table.Title)
	if len(e.Table.Rows) == 0 {
		p.line(indent + "None")
	} else {
		p.grid(tableGrid(e))
	}
	p.prose(indent, e.Table.Note)
}
