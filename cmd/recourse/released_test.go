package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

var (
	binary = flag.String("binary", "recourse", "the `program` to run, in place of this checkout's")
	save   = flag.Bool("save", false, "take the program's results and flags as those of the release")
)

// A figure equals the released one if they differ by no more than rounding and a solver's tolerances explain.
const (
	relativeTolerance = 1e-6
	absoluteTolerance = 1e-7
)

// freeKeys hold prose, timings and the choice of solver. They keep their type, and their content may change.
var freeKeys = []string{"warnings", "notes", "verdict", "explanation", "seconds", "solver"}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"recourse": main})
}

// TestReleasedResults runs the commands of testdata/released, and compares their JSON with the release's.
func TestReleasedResults(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(released(t, "cases"))); err != nil {
		t.Fatal(err)
	}
	corrections := readCorrections(t)
	for _, fields := range readLines(t, "commands.txt") {
		name, wantCode, args := fields[0], fields[1], fields[2:]
		corrected := corrections[name]
		delete(corrections, name)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			out, stderr, code := recourse(t, dir, append(args, "--json")...)
			if strconv.Itoa(code) != wantCode {
				t.Fatalf("exit code %d, want %s\n%s", code, wantCode, stderr)
			}
			switch file := released(t, "results", name+".json"); {
			case wantCode == "2": // Bad input has no result.
			case *save:
				write(t, file, out)
			default:
				for _, change := range changes(flatten(t, read(t, file)), flatten(t, out), corrected) {
					t.Error(name, change)
				}
			}
		})
	}
	for name := range corrections {
		t.Errorf("corrections.txt names %s, which is not in commands.txt", name)
	}
}

// TestReleasedFlags requires every command and flag of the release, with its short form.
func TestReleasedFlags(t *testing.T) {
	current := commandsAndFlags(t)
	if *save {
		write(t, released(t, "flags.txt"), []byte(strings.Join(current, "\n")+"\n"))
	}
	for _, fields := range readLines(t, "flags.txt") {
		if line := strings.Join(fields, " "); !slices.Contains(current, line) {
			t.Errorf("%q is gone from the help", line)
		}
	}
}

func TestChangesAreNoticed(t *testing.T) {
	const before = `{"a": 1, "list": [{"b": "x"}], "seconds": {"solve": 1}, "warnings": ["w"]}`
	for _, c := range []struct {
		old, new  string
		corrected map[string]string
		want      int
	}{
		{`"a": 1`, `"a": 1.0000001, "new": 2`, nil, 0},
		{`"solve": 1}, "warnings": ["w"]`, `"solve": 2}, "warnings": []`, nil, 0},
		{`"a": 1`, `"a": 1.00001`, nil, 1},
		{`"a": 1`, `"a": "1"`, nil, 1},
		{`"a"`, `"z"`, nil, 1},
		{`"x"}`, `"y"}, {}`, nil, 2},
		{`"solve": 1`, `"solve": "1s"`, nil, 1},
		{`"a": 1`, `"a": 2`, map[string]string{"a": "2"}, 0},
		{`"a": 1`, `"a": 1`, map[string]string{"a": "2"}, 1},
		{`"a": 1`, `"a": 1`, map[string]string{"absent": "2"}, 1},
		{`"x"}`, `"y"}, {}`, map[string]string{"list": "*"}, 0},
		{`"b"`, `"c"`, map[string]string{"list": "*"}, 1},
	} {
		after := strings.Replace(before, c.old, c.new, 1)
		if got := changes(flatten(t, []byte(before)), flatten(t, []byte(after)), c.corrected); len(got) != c.want {
			t.Errorf("%s with corrections %v: got %q, want %d changes", after, c.corrected, got, c.want)
		}
	}
}

// A value is one element of a JSON document. The text of a list is its length, and an object has none.
type value struct{ kind, text string }

// flatten returns every value of a JSON document by its path, such as "limits.0.cvar".
func flatten(t *testing.T, document []byte) map[string]value {
	t.Helper()
	values := map[string]value{}
	var visit func(path string, raw json.RawMessage)
	visit = func(path string, raw json.RawMessage) {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		var err error
		switch text := string(raw); text[0] {
		case '{':
			err = json.Unmarshal(raw, &object)
			values[path] = value{kind: "object"}
		case '[':
			err = json.Unmarshal(raw, &list)
			values[path] = value{"list", strconv.Itoa(len(list))}
		case '"':
			err = json.Unmarshal(raw, &text)
			values[path] = value{"string", strings.ReplaceAll(text, " ", "_")}
		case 't', 'f':
			values[path] = value{"boolean", text}
		case 'n':
			values[path] = value{"null", text}
		default:
			values[path] = value{"number", text}
		}
		if err != nil {
			t.Fatal(err)
		}
		for key, member := range object {
			visit(strings.TrimPrefix(path+"."+strings.ReplaceAll(key, " ", "_"), "."), member)
		}
		for i, element := range list {
			visit(path+"."+strconv.Itoa(i), element)
		}
	}
	if !json.Valid(document) {
		t.Fatalf("not JSON: %s", document)
	}
	visit("", bytes.TrimSpace(document))
	return values
}

// changes describes each released value that is gone or differs, once the corrections are made.
func changes(before, after map[string]value, corrected map[string]string) []string {
	var found []string
	for path := range corrected {
		if _, ok := before[path]; !ok {
			found = append(found, path+" is corrected, but is not in the released result")
		}
	}
	for _, path := range slices.Sorted(maps.Keys(before)) {
		free, optional := leeway(path, before, after, corrected)
		want, got := before[path], after[path]
		text, isCorrected := corrected[path]
		if isCorrected {
			want.text = text
		}
		switch {
		case optional:
		case got.kind == "":
			found = append(found, path+" is gone")
		case got.kind != want.kind && want.kind != "null":
			found = append(found, fmt.Sprintf("%s is a %s, want a %s", path, got.kind, want.kind))
		case !free && !equal(got, want):
			found = append(found, fmt.Sprintf("%s %s (want %s)", path, got.text, want.text))
		}
	}
	return found
}

// leeway reports whether the value at a path may change, and whether it may be absent,
// which it may if it is in an element that a free or corrected list has lost.
func leeway(path string, before, after map[string]value, corrected map[string]string) (free, optional bool) {
	steps := strings.Split(path, ".")
	for i, step := range steps {
		parent, prefix := strings.Join(steps[:i], "."), strings.Join(steps[:i+1], ".")
		if before[parent].kind == "list" && after[prefix].kind == "" && (free || corrected[parent] != "") {
			return true, true
		}
		free = free || slices.Contains(freeKeys, step) || corrected[prefix] == "*"
	}
	return free, false
}

func equal(got, want value) bool {
	x, errX := strconv.ParseFloat(got.text, 64)
	y, errY := strconv.ParseFloat(want.text, 64)
	if got.kind != "number" || errX != nil || errY != nil {
		return got.text == want.text
	}
	return math.Abs(x-y) <= absoluteTolerance+relativeTolerance*math.Abs(y)
}

// readCorrections returns the corrected values by command and path.
func readCorrections(t *testing.T) map[string]map[string]string {
	t.Helper()
	corrections := map[string]map[string]string{}
	explained := false
	for _, fields := range readLines(t, "corrections.txt") {
		switch {
		case fields[0] == "reason:":
			explained = len(fields) > 1
		case !explained || len(fields) != 3:
			t.Fatalf("corrections.txt: %q must be NAME PATH VALUE, beneath a reason", fields)
		case corrections[fields[0]] == nil:
			corrections[fields[0]] = map[string]string{fields[1]: fields[2]}
		default:
			corrections[fields[0]][fields[1]] = fields[2]
		}
	}
	return corrections
}

var (
	commandsInHelp = regexp.MustCompile(`(?s)Commands:\n(.*?)\n\n`)
	flagInHelp     = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S)?`)
)

// commandsAndFlags lists a command, its flags and those of its subcommands, as the help shows them.
func commandsAndFlags(t *testing.T, command ...string) []string {
	t.Helper()
	help, _, _ := recourse(t, "", append(command, "--help")...)
	name := strings.Join(append([]string{"recourse"}, command...), " ")
	lines := []string{name}
	for _, match := range flagInHelp.FindAllStringSubmatch(string(help), -1) {
		for _, form := range match[1:3] {
			if form != "" && match[3] != "" {
				lines = append(lines, name+" "+form+" VALUE")
			} else if form != "" {
				lines = append(lines, name+" "+form)
			}
		}
	}
	for _, section := range commandsInHelp.FindAllStringSubmatch(string(help), -1) {
		for line := range strings.Lines(section[1]) {
			lines = append(lines, commandsAndFlags(t, append(slices.Clone(command), strings.Fields(line)[0])...)...)
		}
	}
	return lines
}

// recourse runs a command in dir.
func recourse(t *testing.T, dir string, args ...string) (stdout, stderr []byte, code int) {
	t.Helper()
	var messages bytes.Buffer
	command := exec.Command(*binary, args...)
	command.Dir, command.Stderr = dir, &messages
	stdout, err := command.Output()
	if exit := new(exec.ExitError); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	return stdout, messages.Bytes(), command.ProcessState.ExitCode()
}

func released(t *testing.T, path ...string) string {
	t.Helper()
	return filepath.Join(testenv.Root(t, "testdata", "released"), filepath.Join(path...))
}

// readLines returns the words of each line of a file, without blank lines and comments.
func readLines(t *testing.T, name string) [][]string {
	t.Helper()
	var lines [][]string
	for line := range strings.Lines(string(read(t, released(t, name)))) {
		if fields := strings.Fields(line); len(fields) > 0 && !strings.HasPrefix(line, "#") {
			lines = append(lines, fields)
		}
	}
	return lines
}

func read(t *testing.T, file string) []byte {
	t.Helper()
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func write(t *testing.T, file string, data []byte) {
	t.Helper()
	if err := os.WriteFile(file, data, 0o644); err != nil {
		t.Fatal(err)
	}
}
