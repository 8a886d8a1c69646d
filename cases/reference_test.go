package cases

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// Every key that a reader asks for, in any example, must be in the manual as code.
func TestManualNamesEveryKey(t *testing.T) {
	pages, _ := filepath.Glob(testenv.Root(t, "docs", "*.md")) // the pattern is well formed
	word := regexp.MustCompile(`[a-z_]+`)                      // factor_1 stands for all its like
	var documented []string
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, code := range regexp.MustCompile("`[^`\n]+`").FindAllString(string(text), -1) {
			documented = append(documented, word.FindAllString(code, -1)...)
		}
	}
	for _, e := range Examples() {
		c, err := Load(t.Context(), filepath.Join("examples", e.Name, "case.yaml"))
		if err != nil || len(c.Warnings) > 0 || e.Summary == "" {
			t.Fatalf("example %s, %q: %v", e.Name, e.Summary, err)
		}
		for _, key := range c.doc.Asked() {
			last := key[strings.LastIndex(key, ".")+1:]
			if last != "*" && last == strings.ToLower(last) && !slices.Contains(documented, word.FindString(last)) {
				t.Errorf("the manual does not name %s", key)
			}
		}
	}
}
