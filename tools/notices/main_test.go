package main

import (
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func TestNoticesCoverWhatIsLinkedAndNoMore(t *testing.T) {
	testenv.Program(t, "go")
	var notices strings.Builder
	if err := writeNotices(&notices, "windows/amd64"); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		"The Go standard library":              true,
		"github.com/xuri/excelize/v2 v":        true,
		"github.com/inconshreveable/mousetrap": true, // It is linked on Windows alone.
		"--- NOTICE":                           true,
		"--- Cephes-LICENSE":                   true,
		"pgregory.net/rapid":                   false, // Only tests use it.
	} {
		if got := strings.Contains(notices.String(), text); got != want {
			t.Errorf("the notices hold %q: %v, want %v", text, got, want)
		}
	}
}

func TestModuleWithoutLicenceIsRefused(t *testing.T) {
	if _, err := readTerms(t.TempDir()); err == nil {
		t.Error("a folder without a licence gave no error")
	}
}
