// Package testenv finds what tests need from outside their package: fixtures,
// the public data beside the checkout, and other programs.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Root returns the path of a file in the checkout.
func Root(t testing.TB, path ...string) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for !exists(filepath.Join(dir, "go.mod")) {
		if filepath.Dir(dir) == dir {
			t.Fatal("no go.mod above the working directory")
		}
		dir = filepath.Dir(dir)
	}
	return filepath.Join(append([]string{dir}, path...)...)
}

// Shared returns the path of a file in the folder "shared" beside the checkout.
// Without that folder the test is skipped.
func Shared(t testing.TB, path ...string) string {
	t.Helper()
	dir := Root(t, "..", "shared")
	if !exists(dir) {
		t.Skip("needs the public test data in ../shared: see docs/development.md")
	}
	file := filepath.Join(append([]string{dir}, path...)...)
	if !exists(file) {
		Missing(t, file)
	}
	return file
}

// Program returns the path of a program on PATH, or calls Missing.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" on PATH")
	}
	return path
}

// Missing skips a test that lacks something. In the project's CI, which
// installs everything, it fails the test instead.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("needs %s, which CI must provide", what)
	}
	t.Skipf("needs %s", what)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
