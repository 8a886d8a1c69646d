package solutionfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// coin stands for Clp and Cbc, which write the same file.
const coin = "clp"

// listing is what a solution file says.
type listing struct {
	solver     string
	status     string // in the solver's words
	optimal    bool
	objective  float64
	columns    []entry
	omitsZeros bool
	rowDuals   []float64
}

// entry is the value of one column. GLPK gives no names.
type entry struct {
	name        string
	index, line int
	value       float64
}

// parser goes through a file by lines of words, and keeps its first error.
type parser struct {
	listing
	path, rest string
	line       int
	words      []string
	err        error
}

func parse(path, text string) (*listing, error) {
	p := &parser{path: path, rest: text}
	switch p.next(); {
	case p.is("Model", "status"):
		p.highs()
	case p.is("c") || p.is("s"):
		p.glpk()
	case strings.Contains(strings.ToLower(text[:min(len(text), 200)]), "objective value"):
		p.coin()
	default:
		return nil, fault.Place{File: path}.Errorf("is not a solution file that can be read; " +
			"write one with highs --solution_file, clp or cbc -solution, or glpsol --write")
	}
	if allZero := p.omitsZeros && p.optimal; p.err == nil && len(p.columns) == 0 && !allZero {
		return nil, fault.Place{File: path}.Errorf("holds no solution: its status is %.60q; see the solver's log", p.status)
	}
	return &p.listing, p.err
}

// next moves to the next line that is not blank.
func (p *parser) next() bool {
	for p.words = p.words[:0]; len(p.words) == 0 && p.rest != "" && p.err == nil; p.line++ {
		var line string
		line, p.rest, _ = strings.Cut(p.rest, "\n")
		p.words = slices.AppendSeq(p.words, strings.FieldsSeq(line))
	}
	return len(p.words) > 0
}

// is reports whether the line starts with the given words.
func (p *parser) is(start ...string) bool {
	return len(p.words) >= len(start) && slices.Equal(p.words[:len(start)], start)
}

func (p *parser) fail(expected string) {
	if p.err == nil {
		p.err = fault.Line(p.path, p.line).Errorf("expected %s, but found %.80q; the file is cut short or damaged, so write it again",
			expected, strings.Join(p.words, " "))
	}
}

// word returns a word of the line; -1 is the last.
func (p *parser) word(i int) string {
	if i < 0 {
		i += len(p.words)
	}
	if i < 0 || i >= len(p.words) {
		p.fail("more on the line")
		return ""
	}
	return p.words[i]
}

func (p *parser) number(i int) float64 {
	x, err := strconv.ParseFloat(p.word(i), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		p.fail("a number")
	}
	return x
}

// index returns a word that counts from first, as a count from 0.
func (p *parser) index(i, first int) int {
	n, err := strconv.Atoi(p.word(i))
	if err != nil || n < first {
		p.fail("the number of a row or column")
		return 0
	}
	return n - first
}

// highs reads the default style of HiGHS, and its sparse variant.
func (p *parser) highs() {
	p.next()
	p.solver, p.status = "highs", strings.Join(p.words, " ")
	p.optimal = p.status == "Optimal"
	var part, list string
	for p.next() && !p.is("#", "Basis") {
		switch {
		case p.is("#", "Primal") || p.is("#", "Dual"):
			part, list = p.word(1), ""
		case p.is("#"):
			list = p.word(1)
			p.omitsZeros = p.omitsZeros || strings.HasPrefix(p.word(-1), "-")
		case list == "" && p.is("Objective"):
			p.objective = p.number(1)
		case part == "Primal" && list == "Columns" && p.omitsZeros:
			p.columns = append(p.columns, entry{p.word(0), p.index(2, 0), p.line, p.number(1)})
		case part == "Primal" && list == "Columns":
			p.columns = append(p.columns, entry{p.word(0), len(p.columns), p.line, p.number(1)})
		case part == "Dual" && list == "Rows":
			p.rowDuals = append(p.rowDuals, p.number(1))
		}
	}
}

// coin reads a status, an objective, and lines of a number, a name, a value and a
// dual. If the numbers start again, those before were rows.
func (p *parser) coin() {
	p.solver, p.omitsZeros = coin, true
	p.status, _, _ = strings.Cut(strings.Join(p.words, " "), " - ")
	if !slices.Contains(p.words, "value") { // some versions start a new line
		p.next()
	}
	p.objective = p.number(-1)
	status := strings.ToLower(p.status)
	if strings.Contains(status, "infeasible") || strings.Contains(status, "unbounded") {
		return // what follows is where the solver gave up
	}
	p.optimal = strings.HasPrefix(status, "optimal")
	var duals []float64
	for p.next() {
		if p.is("**") { // marks a value out of bounds
			p.words = p.words[1:]
		}
		e := entry{p.word(1), p.index(0, 0), p.line, p.number(2)}
		if n := len(p.columns); n > 0 && e.index <= p.columns[n-1].index {
			if p.rowDuals != nil {
				p.fail("a later column")
			}
			p.columns, p.rowDuals, duals = nil, duals, nil
		}
		p.columns, duals = append(p.columns, e), append(duals, p.number(3))
	}
}

// glpk reads the file of glpsol --write: basic, interior-point or integer.
func (p *parser) glpk() {
	p.solver = "glpk"
	var kind string
	for more := true; more; more = p.next() {
		switch {
		case p.is("c", "Status:"):
			p.status = strings.Join(p.words[2:], " ")
		case p.is("s"):
			kind, p.objective = p.word(1), p.number(-1)
			if p.word(4) != "o" && p.word(4) != "f" {
				return
			}
			p.optimal = p.word(4) == "o" || kind == "bas" && p.word(5) == "f"
		case p.is("i") && kind != "mip":
			p.rowDuals = append(p.rowDuals, p.number(-1))
		case p.is("j"):
			value := -2
			if kind == "mip" {
				value = -1
			}
			p.columns = append(p.columns, entry{"", p.index(1, 1), p.line, p.number(value)})
		}
	}
}
