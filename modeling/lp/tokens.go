package lp

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

type tokenKind int

const (
	endOfFile tokenKind = iota
	heading             // the text is the section's usual name
	label               // a name and its colon
	word
	number
	sign
	comparison // the text is <, > or =
	stray
)

type token struct {
	kind tokenKind
	text string
	line int
}

// headings gives the usual name of a section for each of its spellings.
var headings = func() map[string]string {
	usual := map[string]string{}
	for _, spellings := range []string{
		"minimize,minimise,minimum,min", "maximize,maximise,maximum,max", "subject to,such that,st,s.t.,st.",
		"bounds,bound", "generals,general,gen,integers,integer,int", "binaries,binary,bin", "end",
		"semi-continuous,semis,semi", "sos", "lazy constraints", "user cuts", "general constraints", "pwlobj",
	} {
		all := strings.Split(spellings, ",")
		for _, spelling := range all {
			usual[spelling] = all[0]
		}
	}
	return usual
}()

// numeral matches a number, which a name may follow at once, as in 3x or 2e.
var numeral = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`)

// lexer splits a file into tokens.
type lexer struct {
	lines *modelfile.Lines
	rest  []byte
	// variables are those met so far, and indent is that of the latest heading.
	variables map[string]modeling.Var
	indent    int
}

func (l *lexer) next() token {
	for l.rest = bytes.TrimSpace(l.rest); len(l.rest) == 0; {
		line, ok := l.lines.Next()
		if !ok {
			return token{endOfFile, "", l.lines.Number}
		}
		line, _, _ = bytes.Cut(line, []byte(`\`))
		if utf8.Valid(line) { // names in a code page stay as they are
			line = bytes.Map(asTyped, line)
		}
		l.rest = bytes.TrimSpace(line)
		indent := len(line) - len(bytes.TrimLeft(line, " \t"))
		if indent > l.indent && l.startsWithVariable() { // such as one called bin, in a list of integers
			break
		}
		if name := l.heading(); name != "" {
			l.indent = indent
			return token{heading, name, l.lines.Number}
		}
	}
	kind, text := l.scan()
	return token{kind, text, l.lines.Number}
}

// asTyped undoes the spaces and minus signs of a word processor, which would otherwise join two names into one.
func asTyped(r rune) rune {
	switch {
	case unicode.IsSpace(r):
		return ' '
	case r == '\u2212' || r == '\u2013':
		return '-'
	}
	return r
}

func (l *lexer) startsWithVariable() bool {
	first, _ := cutWord(l.rest)
	_, known := l.variables[first]
	return known
}

// heading takes the name of a section from the start of a line, unless the rest of the line shows it to be a row or a variable.
func (l *lexer) heading() string {
	first, afterFirst := cutWord(l.rest)
	second, afterSecond := cutWord(afterFirst)
	first, second = strings.ToLower(first), strings.ToLower(second)
	if name := headings[first+" "+second]; name != "" {
		l.rest = afterSecond
		return name
	}
	name := headings[first]
	if name == "" || second == "free" || second != "" && strings.Contains(":<>=", second[:1]) {
		return ""
	}
	l.rest = afterFirst
	return name
}

func cutWord(text []byte) (word string, rest []byte) {
	end := bytes.IndexAny(text, " \t")
	if end < 0 {
		end = len(text)
	}
	return string(text[:end]), bytes.TrimSpace(text[end:])
}

func (l *lexer) take(n int) string {
	text := string(l.rest[:n])
	l.rest = l.rest[n:]
	return text
}

func (l *lexer) scan() (tokenKind, string) {
	switch first, two := l.rest[0], string(l.rest[:min(2, len(l.rest))]); {
	case two == "->":
		return stray, l.take(2)
	case two == "<=" || two == ">=" || two == "==":
		return comparison, l.take(2)[:1]
	case two == "=<" || two == "=>":
		return comparison, l.take(2)[1:]
	case first == '<' || first == '>' || first == '=':
		return comparison, l.take(1)
	case first == '+' || first == '-':
		return sign, l.take(1)
	case first == '[' || first == ']' || !inName(first):
		return stray, l.take(1)
	}
	end, digits := 0, 0
	for end < len(l.rest) && inName(l.rest[end]) {
		end++
	}
	if after := bytes.TrimSpace(l.rest[end:]); len(after) > 0 && after[0] == ':' {
		name := l.take(end)
		l.rest = after[1:]
		return label, name
	}
	if l.rest[0] <= '9' {
		digits = len(numeral.Find(l.rest))
	}
	switch {
	case digits > 0 && digits < end && (l.rest[digits] == ',' || l.rest[digits] == '.' || l.rest[digits] == '/'): // 1,5 is not 1 times a variable
		return stray, l.take(end)
	case digits > 0:
		return number, l.take(digits)
	}
	name := l.take(end)
	if strings.EqualFold(name, "inf") || strings.EqualFold(name, "infinity") {
		return number, name
	}
	return word, name
}

func inName(c byte) bool { return c > ' ' && strings.IndexByte("+-<>=:*^", c) < 0 }
