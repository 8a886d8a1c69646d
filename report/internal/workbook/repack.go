package workbook

import (
	"archive/zip"
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"
)

// An edit returns the new content of one part of the file.
type edit func(content []byte) []byte

// numericFormulas marks the cached values of a sheet's formulas as numbers.
// Outside a stream excelize marks them all as text, and a reader that does not
// recalculate would take every total for a string.
func numericFormulas(sheet []byte) []byte {
	return bytes.ReplaceAll(sheet, []byte(` t="str"><f>`), []byte(`><f>`))
}

// characterCode matches what follows the underscore in text such as _x0041_, which Excel would show as A.
var characterCode = regexp.MustCompile(`^x[0-9A-Fa-f]{4}_`)

// escapeLiterals keeps such text as it was typed. excelize does that only in a stream.
func escapeLiterals(text []byte) []byte {
	escaped := make([]byte, 0, len(text))
	for i, c := range text {
		if escaped = append(escaped, c); c == '_' && characterCode.Match(text[i+1:]) {
			escaped = append(escaped, "x005F_"...)
		}
	}
	return escaped
}

// repack copies a zip archive in order of name, editing some of its parts.
func repack(w io.Writer, packed []byte, edits map[string]edit) error {
	in, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return err
	}
	parts := slices.SortedFunc(slices.Values(in.File), func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	out := zip.NewWriter(w)
	for _, part := range parts {
		if change, ok := edits[part.Name]; ok {
			err = copyEdited(out, part, change)
		} else {
			err = out.Copy(part)
		}
		if err != nil {
			return err
		}
	}
	return out.Close()
}

func copyEdited(out *zip.Writer, part *zip.File, change edit) error {
	r, err := part.Open()
	if err != nil {
		return err
	}
	content, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	w, err := out.Create(part.Name)
	if err != nil {
		return err
	}
	if _, err := w.Write(change(content)); err != nil {
		return err
	}
	return r.Close()
}
