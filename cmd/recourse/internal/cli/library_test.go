package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// The manual's Go examples must need nothing but what a module of the user's own can import.
func TestGoExamplesRunInAnotherModule(t *testing.T) {
	const module = "github.com/recourse-alm/recourse"
	dir := t.TempDir()
	read := func(path string) string {
		text, err := os.ReadFile(testenv.Root(t, path))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	files := map[string]string{
		"go.sum": read("go.sum"),
		"go.mod": strings.Replace(read("go.mod"), module, "example.com/study", 1) +
			fmt.Sprintf("\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, testenv.Root(t)),
	}
	for _, from := range []string{"modeling", "tree", "formulations/portfolio", "report"} {
		name := filepath.Base(from) + "_test"
		files[name+".go"] = strings.Replace(read(from+"/example_test.go"), "package "+name, "package study_test", 1)
	}
	if err := os.CopyFS(filepath.Join(dir, "testdata"), os.DirFS(testenv.Root(t, "report", "testdata"))); err != nil {
		t.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.CommandContext(t.Context(), testenv.Program(t, "go"), "test", "-v", "-vet=off", ".")
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil || strings.Count(string(output), "--- PASS") != 6 {
		t.Errorf("%v\n%s", err, output)
	}
}
