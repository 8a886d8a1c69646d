package atomicfile_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

func TestOpenFileIsKeptAndTheRemedyGiven(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "plan.xlsx")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	open, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = open.Close() }() // The file is only read.

	err = atomicfile.Write(t.Context(), path, func(w io.Writer) error {
		_, err := io.WriteString(w, "new")
		return err
	})
	if err == nil || !strings.Contains(err.Error(), "close it") || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("error %v, want one that says to close the file, and does not name the temporary one", err)
	}
	got, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(dir); string(got) != "old" || len(files) != 1 {
		t.Errorf("the folder has %d files and the output %q, want only the old one", len(files), got)
	}
}
