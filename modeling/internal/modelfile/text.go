package modelfile

import (
	"bufio"
	"io"
	"strconv"
)

// Text writes a long file of words and numbers quickly. After a failed write it
// discards what it is given.
type Text struct {
	w    *bufio.Writer
	line []byte
	err  error
}

// NewText returns a Text that writes to w.
func NewText(w io.Writer) *Text { return &Text{w: bufio.NewWriterSize(w, 1<<16)} }

// Add adds words to the line as they are.
func (t *Text) Add(words ...string) {
	for _, word := range words {
		t.line = append(t.line, word...)
	}
}

// Number adds the shortest text that reads back as exactly x.
func (t *Text) Number(x float64) {
	if whole := int32(x); float64(whole) == x { // This also drops the sign of -0.
		t.line = strconv.AppendInt(t.line, int64(whole), 10)
	} else {
		t.line = strconv.AppendFloat(t.line, x, 'g', -1, 64)
	}
}

// Width returns the length of the line so far.
func (t *Text) Width() int { return len(t.line) }

// Line adds words and ends the line.
func (t *Text) Line(words ...string) {
	t.Add(words...)
	_, t.err = t.w.Write(append(t.line, '\n'))
	t.line = t.line[:0]
}

// Failed reports whether a write has failed, so that there is no use in going on.
func (t *Text) Failed() bool { return t.err != nil }

// Finish writes the lines that are left, and returns the first error.
func (t *Text) Finish() error { return t.w.Flush() }
