package view

import (
	"strings"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/report/internal/document"
)

// Understood shows the figures that sum up a case's input, if it has any.
func Understood(c *cases.Case) []document.Block {
	facts := document.Facts{Heading: "What was read"}
	formats := map[string]document.Format{"money": document.Money, "rate": document.Percent, "years": document.Years}
	for _, f := range c.Figures() {
		facts.Add(f.Name, formats[f.Unit].Of(f.Value), f.Note)
	}
	if len(facts.Lines) == 0 {
		return nil
	}
	return []document.Block{facts}
}

// UnderstoodJSON returns the same figures by their names, as keys of JSON.
func UnderstoodJSON(c *cases.Case) map[string]float64 {
	figures := map[string]float64{}
	for _, f := range c.Figures() {
		figures[strings.ReplaceAll(strings.ToLower(f.Name), " ", "_")] = f.Value
	}
	return figures
}
