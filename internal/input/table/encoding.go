package table

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns text as UTF-8 without a byte-order mark. Where there is no mark
// and no named encoding, bytes that are not UTF-8 are assumed to be Windows-1252.
func Decode(data []byte, name string) (text []byte, assumed bool, err error) {
	from := detectUnicode(data)
	switch {
	case from != nil:
	case name != "":
		if from, err = htmlindex.Get(name); err != nil {
			return nil, false, errors.New("the encoding " + name + " is not known; use a name such as windows-1250 or shift_jis")
		}
	case !utf8.Valid(data):
		data, assumed = decodeWindows1252(data), true
	}
	data = bytes.TrimPrefix(data, byteOrderMark)
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, false, err
		}
	}
	if sample := data[:min(len(data), sampleSize)]; bytes.Contains(sample, []byte{0, 0, 0}) {
		return nil, false, errors.New("is not a text file")
	}
	for bytes.HasPrefix(data, byteOrderMark) {
		data = data[len(byteOrderMark):]
	}
	return stripCodeFence(bytes.TrimSuffix(data, []byte("\x1a"))), assumed, nil // DOS programs end a file with Ctrl-Z.
}

// stripCodeFence empties the first and last lines of a text that was copied from Markdown with its code fence.
func stripCodeFence(text []byte) []byte {
	fence, end := []byte("```"), bytes.IndexByte(text, '\n')
	if !bytes.HasPrefix(text, fence) || end < 0 {
		return text
	}
	return bytes.TrimSuffix(bytes.TrimRight(text[end:], " \r\n"), fence)
}

var byteOrderMark = []byte("\xef\xbb\xbf")

// detectUnicode recognises UTF-16 and UTF-32 by their byte-order mark, and UTF-16 also by the zero
// bytes of ASCII letters. It returns nil for any other text.
func detectUnicode(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) >= 4 && data[0] != 0 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 4 && data[0] == 0 && data[1] != 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// decodeWindows1252 keeps what is valid UTF-8 and reads the other bytes as Windows-1252, so it also
// reads a file that has been edited in both encodings.
func decodeWindows1252(data []byte) []byte {
	mended := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		mended, data = utf8.AppendRune(mended, r), data[size:]
	}
	return mended
}
