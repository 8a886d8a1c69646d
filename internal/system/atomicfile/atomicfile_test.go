package atomicfile_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

func TestEarlierFileStaysWholeUntilTheNewOneIs(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.txt")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	requireOnly := func(want string) {
		t.Helper()
		got, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(dir); string(got) != want || len(files) != 1 {
			t.Fatalf("the folder has %d files and the output %q, want 1 and %q", len(files), got, want)
		}
	}
	big := make([]byte, 1<<20)

	err := atomicfile.Write(t.Context(), path, func(w io.Writer) error {
		_, _ = w.Write(big)
		if got, _ := os.ReadFile(path); string(got) != "old" {
			t.Error("a kill at this moment would lose the earlier file")
		}
		return syscall.ENOSPC
	})
	if !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("error %v, want the full disk", err)
	}
	requireOnly("old")

	ctx, cancel := context.WithCancel(t.Context())
	err = atomicfile.Write(ctx, path, func(w io.Writer) error {
		cancel()
		_, err := w.Write(big)
		return err
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want cancellation", err)
	}
	requireOnly("old")

	err = atomicfile.Write(t.Context(), path, func(w io.Writer) error {
		_, err := io.WriteString(w, "new")
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	requireOnly("new")
}
