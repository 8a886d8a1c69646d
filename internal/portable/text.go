package portable

import (
	"io"
	"strconv"
)

const flushAt = 1 << 16

// Text writes a long file of words and numbers quickly. After a failed write it
// discards what it is given.
type Text struct {
	w         io.Writer
	buffer    []byte
	lineStart int
	err       error
}

// NewText returns a Text that writes to w.
func NewText(w io.Writer) *Text { return &Text{w: w} }

// Add adds words to the line as they are.
func (t *Text) Add(words ...string) {
	for _, word := range words {
		t.buffer = append(t.buffer, word...)
	}
}

// Number adds the shortest text that reads back as exactly x.
func (t *Text) Number(x float64) {
	if whole := int32(x); float64(whole) == x { // which also drops the sign of -0
		t.buffer = strconv.AppendInt(t.buffer, int64(whole), 10)
	} else {
		t.buffer = strconv.AppendFloat(t.buffer, x, 'g', -1, 64)
	}
}

// Width returns the length of the line so far.
func (t *Text) Width() int { return len(t.buffer) - t.lineStart }

// Line adds words and ends the line.
func (t *Text) Line(words ...string) {
	t.Add(words...)
	if t.buffer = append(t.buffer, '\n'); len(t.buffer) >= flushAt {
		t.flush()
	}
	t.lineStart = len(t.buffer)
}

// Failed reports whether a write has failed, so that there is no use in going on.
func (t *Text) Failed() bool { return t.err != nil }

// Finish writes what is left, and returns the first error.
func (t *Text) Finish() error {
	t.flush()
	return t.err
}

func (t *Text) flush() {
	if t.err == nil {
		_, t.err = t.w.Write(t.buffer)
	}
	t.buffer = t.buffer[:0]
}
