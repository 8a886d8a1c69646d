package calibration

import (
	"encoding/json"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/recourse-alm/recourse/internal/input/units"
)

const (
	commentWidth = 76
	// flowWidth is the most characters of keys and values to put on one line.
	flowWidth = 72
)

// block is a block of keys in a case being written. Each key may have a comment above it.
type block struct{ node *yaml.Node }

func newBlock() *block { return &block{&yaml.Node{Kind: yaml.MappingNode}} }

// set adds a key with one value.
func (b *block) set(key, text, comment string) { b.add(key, scalar(text), comment) }

// nested adds a key, and returns the block beneath it.
func (b *block) nested(key, comment string) *block {
	return &block{b.add(key, newBlock().node, comment)}
}

// flow adds a key whose value is a block of plain values, on one line if it is short.
func (b *block) flow(key string, keys, texts []string, comment string) {
	node := b.add(key, pairs(keys, texts), comment)
	if len(strings.Join(keys, ": "))+len(strings.Join(texts, ", ")) > flowWidth {
		node.Style = 0
	}
}

// list adds a key whose value is a list on one line.
func (b *block) list(key string, texts []string, comment string) {
	b.add(key, flowList(texts), comment)
}

// item adds a row to the table that is the value of b's own key, and returns it. Such a table takes nothing else.
func (b *block) item(keys, texts []string) *block {
	row := pairs(keys, texts)
	b.node.Kind, b.node.Content = yaml.SequenceNode, append(b.node.Content, row)
	return &block{row}
}

// matrix adds a key whose value is a matrix, with a label for each row unless labels is nil.
func (b *block) matrix(key string, labels []string, m [][]float64, comment string) {
	rows := b.nested(key, comment)
	for i, row := range m {
		texts := mapped(row, sixDigits)
		if labels != nil {
			rows.list(labels[i], texts, "")
		} else {
			rows.node.Kind, rows.node.Content = yaml.SequenceNode, append(rows.node.Content, flowList(texts))
		}
	}
}

// sixDigits writes a figure to six digits.
func sixDigits(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

// MarshalJSON writes the block without its comments, and with rates as fractions.
func (b *block) MarshalJSON() ([]byte, error) {
	if b.node.Kind == yaml.ScalarNode {
		if x, err := units.ParseRate(b.node.Value); err == nil {
			return json.Marshal(x)
		}
		return json.Marshal(b.node.Value)
	}
	items, entries := []*block{}, map[string]*block{}
	for i, child := range b.node.Content {
		if items = append(items, &block{child}); i%2 == 1 {
			entries[b.node.Content[i-1].Value] = items[i]
		}
	}
	if b.node.Kind == yaml.SequenceNode {
		return json.Marshal(items)
	}
	return json.Marshal(entries)
}

func (b *block) add(key string, value *yaml.Node, comment string) *yaml.Node {
	name := scalar(key)
	name.HeadComment = wrap(comment)
	b.node.Content = append(b.node.Content, name, value)
	return value
}

func scalar(text string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: text} }

func flowList(texts []string) *yaml.Node {
	node := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, text := range texts {
		node.Content = append(node.Content, scalar(text))
	}
	return node
}

func pairs(keys, texts []string) *yaml.Node {
	node := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
	for i, key := range keys {
		node.Content = append(node.Content, scalar(key), scalar(texts[i]))
	}
	return node
}

// wrap turns each line of a text into a paragraph of comment lines.
func wrap(text string) string {
	var lines []string
	for paragraph := range strings.Lines(strings.ToValidUTF8(text, "?")) {
		if strings.HasPrefix(paragraph, " ") { // a row of a table
			lines = append(lines, "#"+strings.TrimRight(paragraph, "\n"))
			continue
		}
		line := "#"
		for _, word := range strings.Fields(paragraph) {
			if len(line) > 1 && len(line)+len(word) >= commentWidth {
				lines, line = append(lines, line), "#"
			}
			line += " " + word
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func mapped[T any](values []T, text func(T) string) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = text(v)
	}
	return texts
}
