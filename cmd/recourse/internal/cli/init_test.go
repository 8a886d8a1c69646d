package cli

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAFailedInitLeavesNothing(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "new", "plan")
	err := writeAll(t.Context(), dir, []string{filepath.Join(dir, "case.yaml"), filepath.Join(dir, "no folder", "data.csv")}, nil)
	if left, unread := os.ReadDir(root); err == nil || unread != nil || len(left) > 0 {
		t.Errorf("got %v, and %v is left (%v)", err, left, unread)
	}
}
