package modelfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"

	"golang.org/x/text/encoding/unicode"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// MaxFileSize is the most bytes of text that are read, after decompression.
const MaxFileSize = 4 << 30

// Kind is a kind of file to be read.
type Kind struct {
	// Name is such as "an MPS file".
	Name string
	// LongestLine is in bytes.
	LongestLine int
}

// Open opens a file of the kind.
func (k Kind) Open(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, k.unreadable(path, err)
	}
	return file, nil
}

func (k Kind) unreadable(name string, err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		return fault.Place{File: name}.Errorf("cannot be read: %v; name %s", pathErr.Err, k.Name)
	}
	return fault.Place{File: name}.Errorf("is cut short or damaged (%v); copy or export it again", err)
}

// Lines reads a file line by line, plain or compressed with gzip.
type Lines struct {
	// Number is that of the latest line, from 1.
	Number  int
	kind    Kind
	name    string
	limit   int64
	limited *io.LimitedReader
	scanner *bufio.Scanner
	bareCR  bool
}

// Lines starts to read at most limit bytes of text. The name of the source is for messages.
func (k Kind) Lines(source io.Reader, name string, limit int64) (*Lines, error) {
	text, err := plainText(source)
	if err != nil {
		return nil, k.unreadable(name, err)
	}
	l := &Lines{kind: k, name: name, limit: limit, limited: &io.LimitedReader{R: text, N: limit + 1}}
	l.scanner = bufio.NewScanner(l.limited)
	l.scanner.Buffer(make([]byte, 1<<16), k.LongestLine)
	return l, nil
}

// Next returns the next line, which is valid until the call after it.
func (l *Lines) Next() (line []byte, ok bool) {
	if l.bareCR || !l.scanner.Scan() {
		return nil, false
	}
	l.Number++
	line = l.scanner.Bytes()
	l.bareCR = l.Number == 1 && bytes.ContainsRune(bytes.TrimSpace(line), '\r')
	return line, !l.bareCR
}

// Place returns the place of the latest line.
func (l *Lines) Place() fault.Place { return fault.Line(l.name, l.Number) }

// Finish returns what kept the file from being read, or else the mistake, if any, that
// the caller found on the latest line, with its place.
func (l *Lines) Finish(mistake error) error {
	switch file, err := (fault.Place{File: l.name}), l.scanner.Err(); {
	case l.limited.N == 0:
		return file.Errorf("holds more than %d GiB of text, the most that can be read", l.limit>>30)
	case errors.Is(err, bufio.ErrTooLong):
		return fault.Line(l.name, l.Number+1).Errorf("is longer than %d bytes; this is not %s", l.kind.LongestLine, l.kind.Name)
	case err != nil:
		return l.kind.unreadable(l.name, err)
	case l.Number == 0:
		return file.Errorf("is empty; copy or export it again")
	case l.bareCR:
		return l.Place().Errorf("lines end in a bare carriage return; save the file with Unix or Windows line endings")
	case mistake == nil || fault.Is(mistake):
		return mistake
	}
	return l.Place().Errorf("%v", mistake)
}

// EndsWithout is the mistake of a file that lacks its last word.
func EndsWithout(word string) error {
	return errors.New("the file ends without " + word + ", so part of the model may be missing; copy or export it again")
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
