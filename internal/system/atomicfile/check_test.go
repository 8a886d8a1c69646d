package atomicfile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

func TestAWriteProtectedFileIsRefused(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "kept.csv")
	if err := errors.Join(Check(path), os.WriteFile(path, []byte("kept"), 0o400)); err != nil {
		t.Fatal(err)
	}
	checked, written := Check(path), Write(t.Context(), path, func(io.Writer) error { return nil })
	text, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(dir); !fault.Is(checked) || !fault.Is(written) || string(text) != "kept" || len(left) != 1 {
		t.Errorf("got %v and %v, with %q among %v", checked, written, text, left)
	}
}

func TestTheTemporaryFileGoesWhileAWriterIgnoresTheInterrupt(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Write(ctx, filepath.Join(dir, "out.xlsx"), func(io.Writer) error {
		cancel()
		for range 10_000 {
			if left, _ := os.ReadDir(dir); len(left) == 0 {
				return nil
			}
			time.Sleep(time.Millisecond)
		}
		t.Error("the temporary file stayed")
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
