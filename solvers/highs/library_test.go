//go:build linux || darwin

package highs

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ebitengine/purego"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// mockLibrary builds a stand-in for HiGHS 1.minor, under the name of the real one.
func mockLibrary(t *testing.T, minor int) string {
	t.Helper()
	gcc, err := exec.LookPath("gcc")
	if err != nil {
		t.Skip("needs gcc on PATH")
	}
	path := filepath.Join(t.TempDir(), "libhighs.so")
	command := exec.CommandContext(t.Context(), gcc, "-shared", "-fPIC", fmt.Sprint("-DMINOR=", minor), "-o", path, filepath.Join("testdata", "mock.c"))
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return path
}

func TestOlderLibrariesChangeThreadsAndLog(t *testing.T) {
	for _, minor := range []int{7, 13, 14} {
		path := mockLibrary(t, minor)
		s, err := openLibrary(path)
		if err != nil {
			t.Fatal(err)
		}
		for round := range 40 { // Enough solves that some must share a thread.
			var log strings.Builder
			if _, err := solvers.Solve(t.Context(), s, &modeling.Problem{}, solvers.Options{Threads: round % 3, Log: &log}); err != nil {
				t.Fatalf("1.%d, solve %d: %v", minor, round, err)
			}
			if log.String() != "Running the mock\n" {
				t.Fatalf("1.%d: the log is %q", minor, &log)
			}
		}
		handle, _ := loadLibrary(path)
		count, _ := findSymbol(handle, "mock_openFiles")
		if open, _, _ := purego.SyscallN(count); int32(open) != 0 {
			t.Errorf("1.%d: %d log files are left open", minor, int32(open))
		}
	}
}

func TestLibraryThatIsTooOldIsNamed(t *testing.T) {
	path := mockLibrary(t, 6)
	_, named := openLibrary(path)
	_, found := findAmong([]string{path}, func() (*Solver, error) { return nil, ErrNotInstalled })
	for _, err := range []error{named, found} {
		if !fault.Is(err) || !strings.Contains(err.Error(), "is HiGHS 1.6.0, but 1.7 or later is needed") {
			t.Errorf("got the error: %v", err)
		}
	}
	other := &Solver{}
	if s, err := findAmong([]string{path}, func() (*Solver, error) { return other, nil }); s != other {
		t.Errorf("the old library hid another HiGHS: %v", err)
	}
}
