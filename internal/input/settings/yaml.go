package settings

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

const (
	sizeLimit  = 4_000_000 // bytes of a case file
	depthLimit = 32        // levels of nesting
	valueLimit = 500_000   // values, once aliases are expanded
)

func (d *Document) parse(data []byte) (*node, error) {
	file := fault.Place{File: d.name}
	if len(data) > sizeLimit {
		return nil, file.Errorf("holds more than %d MB, which is the limit for a case; move its tables to CSV files", sizeLimit/1_000_000)
	}
	text, _, err := table.Decode(data, "")
	if err != nil {
		return nil, file.Errorf("%v; a case is a YAML file, such as recourse init writes", err)
	}
	source, err := decodeOne(replaceNoBreakSpaces(text))
	if err != nil {
		return nil, syntaxFault(d.name, text, err)
	}
	root := &node{doc: d, place: file}
	b := builder{place: func(line int) fault.Place { return fault.Line(d.name, line) }}
	if err := b.fill(root, source, 0); err != nil {
		return nil, err
	}
	if root.kind != mapping {
		return nil, file.Errorf("holds no settings; a case is a YAML file of keys and values, such as recourse init writes")
	}
	return root, nil
}

// replaceNoBreakSpaces turns the no-break spaces of text pasted from a web page or a mail into spaces.
func replaceNoBreakSpaces(text []byte) []byte {
	return bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
}

func decodeOne(text []byte) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	only := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return only, nil
		case err != nil:
			return nil, err
		case document.Content[0].ShortTag() == "!!null":
		case only.ShortTag() != "!!null":
			return nil, errors.New("line " + strconv.Itoa(document.Line) + ": a second document starts here")
		default:
			only = document.Content[0]
		}
	}
}

var (
	syntaxError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)
	tabIndent   = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
)

func syntaxFault(name string, text []byte, err error) error {
	if at := tabIndent.FindIndex(text); at != nil {
		return fault.Line(name, 1+bytes.Count(text[:at[0]], []byte("\n"))).Errorf("is indented with a tab, which YAML forbids; indent with spaces")
	}
	match := syntaxError.FindStringSubmatch(err.Error())
	place := fault.Place{File: name}
	if match[1] != "" {
		place.Spot = "line " + match[1]
	}
	return place.Errorf("is not valid YAML: %s; check the indentation, colons, brackets and quotes from here on", match[2])
}

// builder copies YAML into nodes, expanding aliases within the limits.
type builder struct {
	place  func(line int) fault.Place
	values int
}

func (b *builder) fill(n *node, source *yaml.Node, depth int) error {
	if depth > depthLimit {
		return n.place.Errorf("is nested more than %d levels deep, or an alias contains itself", depthLimit)
	}
	if b.values++; b.values > valueLimit {
		return n.place.Errorf("has more than %d values once its aliases are expanded; move its tables to CSV files", valueLimit)
	}
	n.oneLine = source.Style&yaml.FlowStyle != 0
	switch source.Kind {
	case yaml.AliasNode:
		return b.fill(n, source.Alias, depth+1)
	case yaml.MappingNode:
		return b.fillMapping(n, source, depth)
	case yaml.SequenceNode:
		n.kind = list
		for _, item := range source.Content {
			if err := b.fill(n.adopt(b.below(n, item)), item, depth+1); err != nil {
				return err
			}
		}
	default:
		if source.ShortTag() != "!!null" {
			n.kind, n.text = scalar, strings.TrimSpace(source.Value)
		}
	}
	return nil
}

func (b *builder) below(n *node, source *yaml.Node) *node {
	c := n.child(strings.TrimSpace(source.Value), absent)
	c.place, c.rank.line = b.place(source.Line), source.Line
	return c
}

func (b *builder) fillMapping(n *node, source *yaml.Node, depth int) error {
	n.kind = mapping
	seen := map[string]*node{}
	var merged []*node
	for pair := range slices.Chunk(source.Content, 2) {
		c := b.below(n, pair[0])
		if pair[0].Kind != yaml.ScalarNode {
			return c.place.Errorf("has a list, block or alias where a key should be")
		}
		if err := b.fill(c, pair[1], depth+1); err != nil {
			return err
		}
		switch first := seen[c.name]; {
		case pair[0].ShortTag() == "!!merge" && c.kind == list:
			merged = append(merged, c.children...)
		case pair[0].ShortTag() == "!!merge":
			merged = append(merged, c)
		case first != nil:
			c.record(c.fault("is given twice, first at %s; keep one", first.place.Spot))
		default:
			seen[c.name] = n.adopt(c)
		}
	}
	for _, block := range merged {
		if block.kind != mapping {
			return block.place.Errorf("<< merges only blocks of keys")
		}
		for _, c := range block.children {
			if seen[c.name] == nil {
				seen[c.name] = n.adopt(c)
			}
		}
	}
	return nil
}

// override applies one "a.b.0.c=value".
func (d *Document) override(assignment string) error {
	place := fault.Place{File: "--set " + assignment}
	key, text, ok := strings.Cut(assignment, "=")
	key = strings.TrimSpace(key)
	if !ok || slices.Contains(strings.Split(key, "."), "") || strings.TrimSpace(text) == "" {
		return place.Errorf("needs a key and a value, as in --set alm.cash=100; the value null removes a key")
	}
	source, err := decodeOne([]byte(text))
	if err != nil {
		return place.Errorf("the value is not valid YAML: %s", syntaxError.FindStringSubmatch(err.Error())[2])
	}
	value := &node{doc: d, place: place}
	b := builder{place: func(int) fault.Place { return place }}
	if err := b.fill(value, source, strings.Count(key, ".")); err != nil {
		return err
	}
	return d.root.set(key, value)
}

// set puts value at a dotted key below n, making blocks on the way.
func (n *node) set(key string, value *node) error {
	name, rest := n.cutName(key)
	old := n.find(name)
	switch {
	case n.kind == scalar:
		return value.place.Errorf("%s is %s, which has no %s; set it as a whole", n.key(), n.describe(), units.Quote(name))
	case n.kind == list && old == nil && name != strconv.Itoa(len(n.children)):
		return value.place.Errorf("%s is a list of %d, counted from 0, and has no item %s", n.key(), len(n.children), units.Quote(name))
	case old == nil && value.kind == absent:
		return value.place.Errorf("the case has no %s to remove", joinKey(n.key(), key))
	case n.kind == absent:
		n.kind = mapping
	}
	if old == nil {
		old = n.adopt(n.child(name, absent))
		old.place = value.place
	}
	if rest != "" {
		return old.set(rest, value)
	}
	children := n.children
	n.children, value.name, value.rank = nil, name, old.rank
	for _, c := range children {
		if c != old {
			n.adopt(c)
		} else if value.kind != absent {
			n.adopt(value)
		}
	}
	return nil
}

var decimalName = regexp.MustCompile(`^\d+\.\d+[a-z]*$`)

// cutName takes the first name off a dotted key. A name may hold dots if it is
// in the case already, or is a time such as 0.5 at the end of the key.
func (n *node) cutName(key string) (name, rest string) {
	if n.kind != list && decimalName.MatchString(key) {
		if whole, _, _ := strings.Cut(key, "."); n.find(whole) == nil || n.find(whole).kind != list {
			return n.equivalentKey(key), ""
		}
	}
	for end := len(key); end > 0; end = strings.LastIndexByte(key[:end], '.') {
		if n.find(key[:end]) != nil {
			return key[:end], strings.TrimPrefix(key[end:], ".")
		}
	}
	name, rest, _ = strings.Cut(key, ".")
	return n.equivalentKey(name), rest
}

// equivalentKey returns the key of n that is the same time as name, as 1.0 and 12m are, or else name.
func (n *node) equivalentKey(name string) string {
	want, err := units.ParseTime(name)
	if err != nil || n.find(name) != nil {
		return name
	}
	for _, c := range n.children {
		if got, err := units.ParseTime(c.name); err == nil && got == want {
			return c.name
		}
	}
	return name
}
