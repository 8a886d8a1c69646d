package cli_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/recourse-alm/recourse/cmd/recourse/internal/cli"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/internal/testsupport/reporttest"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"recourse": func() {
		memory.Confine()
		os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
	}})
}

// TestScripts runs whole commands. Beside testscript's own, a script has:
//
//	exits CODE ARGS...          run recourse, and require its exit code
//	json PATH VALUE [TOLERANCE] require a value in the last output, at a path such as decision.holdings.A or periods.0.date
//	workbook FILE               require a workbook that a second reader finds sound
//
// $TESTDATA is the checkout's testdata folder.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("TESTDATA", testenv.Root(t, "testdata"))
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": requireJSON, "workbook": requireWorkbook},
	})
}

type testKey struct{}

func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	var exit *exec.ExitError
	if err := ts.Exec("recourse", args[1:]...); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func requireJSON(ts *testscript.TestScript, _ bool, args []string) {
	found, err := lookUp([]byte(ts.ReadFile("stdout")), args[0])
	ts.Check(err)
	if len(args) == 2 {
		if found != args[1] {
			ts.Fatalf("%s is %s, want %s", args[0], found, args[1])
		}
		return
	}
	var got, want, tolerance float64
	_, err = fmt.Sscan(found+" "+args[1]+" "+args[2], &got, &want, &tolerance)
	ts.Check(err)
	if !(math.Abs(got-want) <= tolerance) {
		ts.Fatalf("%s is %v, want %v within %v", args[0], got, want, tolerance)
	}
}

// lookUp returns the text of the value at a path in a JSON document.
func lookUp(document json.RawMessage, path string) (string, error) {
	for step := range strings.SplitSeq(path, ".") {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		index, err := strconv.Atoi(step)
		switch {
		case json.Unmarshal(document, &object) == nil && object[step] != nil:
			document = object[step]
		case err == nil && json.Unmarshal(document, &list) == nil && index < len(list):
			document = list[index]
		default:
			return "", fmt.Errorf("no %s of %s in the JSON", step, path)
		}
	}
	return strings.Trim(string(document), `"`), nil
}

func requireWorkbook(ts *testscript.TestScript, _ bool, args []string) {
	reporttest.Check(ts.Value(testKey{}).(testing.TB), ts.MkAbs(args[0]))
}
