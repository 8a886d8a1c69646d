// Package view holds what the reports on all kinds of result share.
package view

import (
	"context"
	"path/filepath"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/report/internal/document"
)

// A View shows one result. Neither method is called unless its output is wanted.
type View interface {
	JSON() ([]byte, error)
	Document(ctx context.Context, options Options) (*document.Report, error)
}

// Options say how much of a document is wanted. The zero value is the summary that a terminal shows.
type Options struct {
	// Workbook says that charts and sheets are wanted, and Detail that they should list every node.
	Workbook, Detail bool
	// Command is what repeats the run.
	Command string
}

// Start starts the document of an analysis of a case.
func Start(o *analysis.Outcome, title, verdict string, summary ...document.Block) *document.Report {
	subtitle := o.Case.Name
	if subtitle == "" {
		subtitle = filepath.Base(o.Case.Files()[0])
	}
	if !o.Case.Today.IsZero() {
		subtitle += ", as of " + o.Case.Today.Format("2 January 2006")
	}
	if len(o.Notes) > 0 {
		summary = append(summary, document.Text{Heading: "Notes on the scenarios", Paragraphs: o.Notes})
	}
	return &document.Report{Title: title, Subtitle: subtitle, Verdict: verdict, Warnings: o.Warnings, Summary: summary}
}

// FormatOf returns the format of figures in a unit.
func FormatOf(unit portfolio.Unit) document.Format {
	return map[portfolio.Unit]document.Format{portfolio.Money: document.Money, portfolio.Fraction: document.Percent, portfolio.Count: document.Integer, portfolio.Ratio: document.General}[unit]
}
