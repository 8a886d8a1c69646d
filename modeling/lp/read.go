package lp

import (
	"cmp"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

// Some writers put a whole objective on one line.
var kind = modelfile.Kind{Name: "an LP file", LongestLine: 1 << 28}

const onlyLinear = "only linear and mixed-integer linear programs can be read"

// ReadFile reads the model in a file, as [Read] does.
func ReadFile(path string) (p *modeling.Problem, warnings []string, err error) {
	file, err := kind.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return Read(file, path)
}

// Read reads a model, plain or compressed with gzip, of at most 4 GiB after
// decompression. The name of its source is for messages. The warnings tell of
// whatever another solver might read differently.
func Read(source io.Reader, name string) (p *modeling.Problem, warnings []string, err error) {
	lines, err := kind.Lines(source, name, modelfile.MaxFileSize)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{file: name, lexer: lexer{lines: lines, variables: map[string]modeling.Var{}}, model: modeling.New("")}
	if err := lines.Finish(r.sections()); err != nil {
		return nil, nil, err
	}
	if p, err = r.finish(); err != nil {
		return nil, nil, fault.Place{File: name}.Errorf("%v; only a bound may be infinite, and only on its open side", strings.TrimPrefix(err.Error(), "model : "))
	}
	return p, r.warnings.List(), nil
}

// reader is the state of reading one file.
type reader struct {
	file  string
	lexer lexer
	// token is the next to be read, and line is that of the one before.
	token    token
	line     int
	warnings modelfile.Warnings

	model   *modeling.Model
	columns []column
	rows    int
	sum     modeling.Expr
}

type column struct {
	lower, upper              float64
	hasLower, integer, binary bool
}

func (r *reader) advance() string {
	text := r.token.text
	r.line, r.token = r.token.line, r.lexer.next()
	return text
}

func (r *reader) errorf(format string, args ...any) error {
	return fault.Line(r.file, r.token.line).Errorf(format, args...)
}

// expected is the mistake of finding the present token in place of another.
func (r *reader) expected(what string) error {
	switch t := r.token; {
	case t.kind == endOfFile:
		return modelfile.EndsWithout("End")
	case t.kind == stray && (t.text == "[" || t.text == "^"):
		return r.errorf("%q marks a quadratic term; %s", t.text, onlyLinear)
	case t.kind == stray && t.text == "->":
		return r.errorf("the arrow marks an indicator constraint; %s", onlyLinear)
	}
	return r.errorf("found %.40q, and expected %s", r.token.text, what)
}

func (r *reader) inSection() bool { return r.token.kind != heading && r.token.kind != endOfFile }

func (r *reader) sections() error {
	r.advance()
	if err := r.objective(); err != nil {
		return err
	}
	for r.token.kind == heading {
		var item func() error
		switch section := r.advance(); section {
		case "end":
			return r.end()
		case "subject to":
			item = r.constraint
		case "bounds":
			item = r.bound
		case "generals", "binaries":
			item = func() error { return r.integer(section == "binaries") }
		case "minimize", "maximize":
			return fault.Line(r.file, r.line).Errorf("this is a second objective; keep one")
		default: // some writers leave such a section empty
			item = func() error { return r.errorf("the section %q is not supported; %s", section, onlyLinear) }
		}
		for r.inSection() {
			if err := item(); err != nil {
				return err
			}
		}
	}
	return r.expected("+ or -, or a section such as Subject To")
}

func (r *reader) end() error {
	if r.token.kind != endOfFile {
		return r.errorf("%.40q follows End; remove it, or rename a variable that is called end", r.token.text)
	}
	return nil
}

func (r *reader) objective() error {
	if r.token.kind != heading || r.token.text != "minimize" && r.token.text != "maximize" {
		return r.expected("Minimize or Maximize, with which a file in the CPLEX LP format starts")
	}
	set := r.model.Minimize
	if r.advance() == "maximize" {
		set = r.model.Maximize
	}
	if r.token.kind == word && strings.EqualFold(r.token.text, "multi") {
		if rest, _ := cutWord(r.lexer.rest); strings.EqualFold(rest, "-objectives") {
			return r.errorf("the model has several objectives; keep one")
		}
	}
	if r.token.kind == label {
		r.advance()
	}
	_, _, err := r.terms()
	set(&r.sum)
	return err
}

func (r *reader) variable() modeling.Var {
	name := r.advance()
	v, known := r.lexer.variables[name]
	if !known {
		v = r.model.Var(name, modeling.NonNegative)
		r.lexer.variables[name], r.columns = v, append(r.columns, column{upper: math.Inf(1)})
	}
	return v
}

// signs reads any signs, and returns their product.
func (r *reader) signs() float64 {
	product := 1.0
	for r.token.kind == sign {
		if r.advance() == "-" {
			product = -product
		}
	}
	return product
}

func (r *reader) number() float64 {
	x, _ := strconv.ParseFloat(r.advance(), 64) // the lexer has checked its form, and one that is too large is infinite
	return x
}

func (r *reader) value() (float64, error) {
	product := r.signs()
	if r.token.kind != number {
		return 0, r.expected("a number; variables go on the left of a comparison")
	}
	return mpsfile.AsBound(product * r.number()), nil
}

// terms reads a sum into r.sum, and returns its constant, and its count of variables and of numbers that stand alone.
func (r *reader) terms() (constant float64, count struct{ variables, numbers int }, err error) {
	r.sum.Reset()
	for first := true; r.token.kind == sign || first && (r.token.kind == number || r.token.kind == word); first = false {
		coefficient := r.signs()
		numbered := r.token.kind == number
		if numbered {
			coefficient *= r.number()
		}
		switch {
		case r.token.kind == word:
			r.sum.Add(coefficient, r.variable())
			count.variables++
		case numbered:
			constant += coefficient
			count.numbers++
		default:
			return 0, count, r.expected("a number or a variable")
		}
	}
	r.sum.AddConstant(constant)
	return constant, count, nil
}

// limits are the bounds that the comparisons of one row or variable give. They start as NaN.
type limits struct{ lower, upper float64 }

var mirrored = map[string]string{"<": ">", ">": "<", "=": "="}

func (r *reader) limit(l *limits, comparison string, value float64) error {
	if comparison != "<" && !math.IsNaN(l.lower) || comparison != ">" && !math.IsNaN(l.upper) {
		return fault.Line(r.file, r.line).Errorf("the two comparisons bound the same side; write LOWER <= ... <= UPPER")
	}
	if comparison != "<" {
		l.lower = value
	}
	if comparison != ">" {
		l.upper = value
	}
	return nil
}

// limitOnRight reads a comparison and a number.
func (r *reader) limitOnRight(l *limits) error {
	comparison := r.advance()
	value, err := r.value()
	return cmp.Or(err, r.limit(l, comparison, value))
}

func (r *reader) constraint() error {
	r.rows++
	name, l := "R"+strconv.Itoa(r.rows), limits{math.NaN(), math.NaN()}
	if r.token.kind == label {
		name = r.advance()
	}
	constant, count, err := r.terms()
	if err != nil {
		return err
	}
	if r.token.kind != comparison {
		return r.expected("+, -, <=, >= or =")
	}
	if count.variables == 0 && count.numbers > 0 { // the number is a bound, and the sum follows it
		_ = r.limit(&l, mirrored[r.advance()], mpsfile.AsBound(constant)) // the first bound meets no other
		_, _, err = r.terms()
	}
	if err == nil && r.token.kind == comparison {
		err = r.limitOnRight(&l)
	}
	if err != nil {
		return err
	}
	if r.inSection() && r.token.kind != label && r.token.line == r.line {
		return r.expected("the end of the line; variables go on the left of a comparison, and one number on its right")
	}
	r.model.Constrain(name, r.sum.Between(orElse(l.lower, math.Inf(-1)), orElse(l.upper, math.Inf(1))))
	return nil
}

func orElse(x, ifNaN float64) float64 {
	if math.IsNaN(x) {
		return ifNaN
	}
	return x
}

func (r *reader) bound() error {
	l, onLeft := limits{math.NaN(), math.NaN()}, r.token.kind != word
	if onLeft {
		value, err := r.value()
		if err != nil || r.token.kind != comparison {
			return r.expected("a bound such as 0 <= x <= 5, x >= 1 or x free")
		}
		_ = r.limit(&l, mirrored[r.advance()], value) // the first bound meets no other
	}
	c, err := r.declared()
	switch {
	case err != nil:
	case r.token.kind == comparison:
		err = r.limitOnRight(&l)
	case onLeft:
	case r.token.kind == word && strings.EqualFold(r.token.text, "free"):
		r.advance()
		l = limits{math.Inf(-1), math.Inf(1)}
	default:
		err = r.expected("<=, >=, = or free")
	}
	if err == nil {
		c.lower, c.upper, c.hasLower = orElse(l.lower, c.lower), orElse(l.upper, c.upper), c.hasLower || !math.IsNaN(l.lower)
	}
	return err
}

// declared reads the variable of a bound or of a list of integers.
func (r *reader) declared() (*column, error) {
	if r.token.kind != word {
		return nil, r.expected("a variable")
	}
	if _, known := r.lexer.variables[r.token.text]; !known {
		r.warnings.Add(fault.Line(r.file, r.token.line), "the variable %q is in neither the objective nor a row; check its spelling", r.token.text)
	}
	v := r.variable()
	return &r.columns[v], nil
}

func (r *reader) integer(binary bool) error {
	c, err := r.declared()
	if err == nil {
		c.integer, c.binary = true, c.binary || binary
	}
	return err
}

func (r *reader) finish() (*modeling.Problem, error) {
	p, err := r.model.Compile()
	if err != nil {
		return nil, err
	}
	p.Integer = make([]bool, p.Cols())
	for j, c := range r.columns {
		if c.binary {
			c.lower, c.upper = max(c.lower, 0), min(c.upper, 1)
		}
		if c.upper < 0 && !c.hasLower {
			r.warnings.Add(fault.Place{File: r.file}, "the variable %q has a negative upper bound and keeps its lower bound of 0; write -inf <= before it if it has none", p.ColName(j))
		}
		p.ColLower[j], p.ColUpper[j], p.Integer[j] = c.lower, c.upper, c.integer
	}
	if !p.IsMIP() {
		p.Integer = nil
	}
	return p, p.Validate()
}
