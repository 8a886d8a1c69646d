package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

var (
	shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	localLink  = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

// Each page's sh blocks run in order in an empty folder, and its links lead somewhere.
func TestManual(t *testing.T) {
	shell := testenv.Program(t, "bash")
	pages, _ := filepath.Glob(testenv.Root(t, "docs", "*.md")) // the pattern is well formed
	for _, page := range append(pages, testenv.Root(t, "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			for _, link := range localLink.FindAllSubmatch(text, -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), string(link[1]))); err != nil {
					t.Errorf("broken link: %v", err)
				}
			}
			var script strings.Builder
			for _, block := range shellBlock.FindAllSubmatch(text, -1) {
				script.Write(block[1])
			}
			command := exec.CommandContext(t.Context(), shell, "-euxo", "pipefail", "-c", script.String())
			command.Dir = t.TempDir()
			if output, err := command.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
}
