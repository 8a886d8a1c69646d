package cases

import (
	"os"
	"path/filepath"
	"testing"
)

// writeFiles puts some files in a new folder, and returns the path of case.yaml there.
func writeFiles[T string | []byte](t testing.TB, files map[string]T) string {
	t.Helper()
	dir := t.TempDir()
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "case.yaml")
}
