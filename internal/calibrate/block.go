package calibrate

import (
	"encoding/json"
	"errors"
	"io"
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

// Block is a block of keys in a case being written. Each key may have a comment above it.
type Block struct{ node *yaml.Node }

func newBlock() *Block { return &Block{&yaml.Node{Kind: yaml.MappingNode}} }

// Set adds a key with one value.
func (b *Block) Set(key, text, comment string) { b.add(key, scalar(text), comment) }

// Block adds a key, and returns the block beneath it.
func (b *Block) Block(key, comment string) *Block {
	return &Block{b.add(key, newBlock().node, comment)}
}

// Flow adds a key whose value is a block of plain values, on one line if it is short.
func (b *Block) Flow(key string, keys, texts []string, comment string) {
	node := b.add(key, pairs(keys, texts), comment)
	if len(strings.Join(keys, ": "))+len(strings.Join(texts, ", ")) > flowWidth {
		node.Style = 0
	}
}

// List adds a key whose value is a list on one line.
func (b *Block) List(key string, texts []string, comment string) { b.add(key, list(texts), comment) }

// Item adds a row to the table that is the value of b's own key, and returns it. Such a table takes nothing else.
func (b *Block) Item(keys, texts []string) *Block {
	row := pairs(keys, texts)
	b.node.Kind, b.node.Content = yaml.SequenceNode, append(b.node.Content, row)
	return &Block{row}
}

// Matrix adds a key whose value is a matrix, with a label for each row unless labels is nil.
func (b *Block) Matrix(key string, labels []string, m [][]float64, comment string) {
	rows := b.Block(key, comment)
	for i, row := range m {
		texts := make([]string, len(row))
		for j, x := range row {
			texts[j] = sixDigits(x)
		}
		if labels != nil {
			rows.List(labels[i], texts, "")
		} else {
			rows.node.Kind, rows.node.Content = yaml.SequenceNode, append(rows.node.Content, list(texts))
		}
	}
}

// sixDigits writes a figure to six digits.
func sixDigits(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

// Write writes the block as YAML.
func (b *Block) Write(w io.Writer) error {
	encoder := yaml.NewEncoder(w)
	encoder.SetIndent(2)
	return errors.Join(encoder.Encode(b.node), encoder.Close())
}

// MarshalJSON writes the block without its comments, and with rates as fractions.
func (b *Block) MarshalJSON() ([]byte, error) {
	if b.node.Kind == yaml.ScalarNode {
		if x, err := units.ParseRate(b.node.Value); err == nil {
			return json.Marshal(x)
		}
		return json.Marshal(b.node.Value)
	}
	items, entries := []*Block{}, map[string]*Block{}
	for i, child := range b.node.Content {
		if items = append(items, &Block{child}); i%2 == 1 {
			entries[b.node.Content[i-1].Value] = items[i]
		}
	}
	if b.node.Kind == yaml.SequenceNode {
		return json.Marshal(items)
	}
	return json.Marshal(entries)
}

func (b *Block) add(key string, value *yaml.Node, comment string) *yaml.Node {
	name := scalar(key)
	name.HeadComment = wrap(comment)
	b.node.Content = append(b.node.Content, name, value)
	return value
}

func scalar(text string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: text} }

func list(texts []string) *yaml.Node {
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
