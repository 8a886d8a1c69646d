package tasks

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// formatVersion is the version of a part's file.
const formatVersion = 1

// Fingerprint tells one study from another. Each key names something that the
// results depend on, in words that fit "it differs in its ...".
type Fingerprint map[string]string

// differences lists the keys in which two fingerprints differ.
func (f Fingerprint) differences(other Fingerprint) []string {
	all := Fingerprint{}
	maps.Copy(all, f)
	maps.Copy(all, other)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(key string) bool { return f[key] == other[key] })
}

// part is the file of one finished task.
type part struct {
	Format int `json:"format"`
	// Checksum is the SHA-256 of Content, byte for byte.
	Checksum string          `json:"sha256"`
	Content  json.RawMessage `json:"content"`
}

type content struct {
	Study Fingerprint `json:"study"`
	// Task counts from 1, as the names of the files do.
	Task   int             `json:"task"`
	Of     int             `json:"of"`
	Result json.RawMessage `json:"result"`
}

// flaw says why a part cannot be used.
type flaw struct {
	kind   flawKind
	reason string
}

type flawKind int

const (
	sound flawKind = iota
	missing
	damaged
	foreign
)

func checksum(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func (c content) withChecksum() (part, error) {
	text, err := json.Marshal(c)
	return part{formatVersion, checksum(text), text}, err
}

// verifiedResult returns the result in a file, if the rest of its content is as wanted.
func verifiedResult(file []byte, want content) (json.RawMessage, flaw) {
	var p part
	var got content
	switch {
	case json.Unmarshal(file, &p) != nil || p.Format == 0:
		return nil, flaw{damaged, "damaged: it is cut short, or is not the file of a task"}
	case p.Format != formatVersion:
		return nil, flaw{foreign, fmt.Sprintf("from another version of the program: its format is %d, not %d", p.Format, formatVersion)}
	case p.Checksum != checksum(p.Content) || json.Unmarshal(p.Content, &got) != nil:
		return nil, flaw{damaged, "damaged: it does not match its checksum"}
	}
	switch differences := want.Study.differences(got.Study); {
	case len(differences) > 0:
		return nil, flaw{foreign, "from a different study: it differs in its " + strings.Join(differences, ", ")}
	case got.Of != want.Of:
		return nil, flaw{foreign, fmt.Sprintf("from a different study: that has %d tasks, and this %d", got.Of, want.Of)}
	case got.Task != want.Task:
		return nil, flaw{damaged, fmt.Sprintf("damaged: it holds task %d under the name of task %d", got.Task, want.Task)}
	}
	return got.Result, flaw{}
}
