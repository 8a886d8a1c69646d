package mps

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/text/encoding/unicode"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
)

const (
	maxFileSize = 4 << 30 // bytes of text, after decompression
	maxLineSize = 1 << 16
)

// ReadFile reads the model in a file, as [Read] does.
func ReadFile(path string) (p *modeling.Problem, warnings []string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, unreadable(path, err)
	}
	defer func() { _ = file.Close() }() // nothing was written
	return Read(file, path)
}

// Read reads a model in free or fixed MPS, plain or compressed with gzip, of
// at most 4 GiB after decompression. The name of its source is for messages.
// The warnings tell of whatever another solver might read differently.
func Read(source io.Reader, name string) (p *modeling.Problem, warnings []string, err error) {
	return read(source, name, maxFileSize)
}

func read(source io.Reader, name string, limit int64) (*modeling.Problem, []string, error) {
	text, err := plainText(source)
	if err != nil {
		return nil, nil, unreadable(name, err)
	}
	limited := &io.LimitedReader{R: text, N: limit + 1}
	lines := bufio.NewScanner(limited)
	lines.Buffer(make([]byte, maxLineSize), maxLineSize)
	r := newReader(name)
	for err == nil && lines.Scan() {
		err = r.readLine(lines.Bytes())
	}
	switch {
	case limited.N == 0:
		return nil, nil, fault.Place{File: name}.Errorf("holds more than %d GiB of text, the most that can be read", limit>>30)
	case errors.Is(lines.Err(), bufio.ErrTooLong):
		return nil, nil, fault.Line(name, r.line+1).Errorf("is longer than %d bytes; this is not an MPS file", maxLineSize)
	case lines.Err() != nil:
		return nil, nil, unreadable(name, lines.Err())
	case err != nil:
		return nil, nil, fault.Line(name, r.line).Errorf("%v", err)
	case r.line == 0:
		return nil, nil, fault.Place{File: name}.Errorf("is empty; copy or export it again")
	case r.section != endata:
		return nil, nil, fault.Line(name, r.line).Errorf("the file ends without ENDATA, so part of the model may be missing; copy or export it again")
	}
	p := r.finish()
	if err := p.Validate(); err != nil {
		return nil, nil, fault.Place{File: name}.Errorf("%v; a lower bound cannot be +infinity, nor an upper bound -infinity", err)
	}
	return p, r.warnings.list(), nil
}

// plainText undoes compression and the encodings that a byte-order mark announces.
func plainText(source io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(source)
	if startsWith(buffered, "\x1f\x8b") {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		buffered = bufio.NewReader(unzipped)
	}
	switch {
	case startsWith(buffered, "\xef\xbb\xbf"):
		_, err := buffered.Discard(3)
		return buffered, err
	case startsWith(buffered, "\xff\xfe"), startsWith(buffered, "\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(buffered), nil
	}
	return buffered, nil
}

func startsWith(r *bufio.Reader, prefix string) bool {
	start, _ := r.Peek(len(prefix)) // a failed read fails again when the text is read
	return bytes.Equal(start, []byte(prefix))
}

func unreadable(name string, err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		return fault.Place{File: name}.Errorf("cannot be read: %v; name an MPS file", pathErr.Err)
	}
	return fault.Place{File: name}.Errorf("is cut short or damaged (%v); copy or export it again", err)
}

// warningList keeps the first warning of each kind, and counts the rest.
type warningList struct {
	kinds []string // formats, in order of first use
	first map[string]string
	count map[string]int
}

func (w *warningList) add(at fault.Place, format string, args ...any) {
	if w.count[format] == 0 {
		w.kinds = append(w.kinds, format)
		w.first[format] = at.Errorf(format, args...).Error()
	}
	w.count[format]++
}

func (w *warningList) list() []string {
	var all []string
	for _, kind := range w.kinds {
		text := w.first[kind]
		if others := w.count[kind] - 1; others > 0 {
			text += fmt.Sprintf(" (and %d more like it)", others)
		}
		all = append(all, text)
	}
	return all
}
