package cli_test

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

var (
	codeBlock        = regexp.MustCompile("(?s)((?:<!-- test: [^\n]* -->\n)*)```(sh|output)\n(.*?)```")
	exitDirective    = regexp.MustCompile(`test: exits (\d+) -->`)
	flagDirective    = regexp.MustCompile(`test: (\w+) adds (.*) -->`)
	localLink        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	packageInCommand = regexp.MustCompile(`go (?:test|run|doc) .*?\./([a-z][\w/]*)`)
	heading          = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor      = regexp.MustCompile(`[^\w -]`)
)

// TestManual runs each page's sh blocks in order, in an empty folder. An output block must be part of
// what the sh block before it printed, with ... for any text. Comments above an sh block, which a
// reader does not see, give its exit code, or flags that make a command quick:
//
//	<!-- test: exits 3 -->
//	<!-- test: validate adds --paths 100 -->
func TestManual(t *testing.T) {
	shell := testenv.Program(t, "bash")
	for _, page := range manualPages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir, printed := t.TempDir(), ""
			for _, block := range codeBlock.FindAllStringSubmatch(readPage(t, page), -1) {
				if directives, kind, text := block[1], block[2], block[3]; kind == "sh" {
					printed = runBlock(t, shell, dir, directives, text)
				} else {
					requireExcerpt(t, printed, text)
				}
			}
		})
	}
}

func TestManualLinks(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, link := range localLink.FindAllStringSubmatch(readPage(t, page), -1) {
			target, anchor := filepath.Join(filepath.Dir(page), cmp.Or(link[1], filepath.Base(page))), link[2]
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s has a broken link: %v", page, err)
			} else if anchor != "" && !hasAnchor(readPage(t, target), anchor) {
				t.Errorf("%s links to #%s, which is not a heading of %s", page, anchor, target)
			}
		}
	}
}

func TestManualNamesPackagesThatExist(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, match := range packageInCommand.FindAllStringSubmatch(readPage(t, page), -1) {
			if _, err := os.Stat(testenv.Root(t, match[1])); err != nil {
				t.Errorf("%s: %q names no package", page, match[0])
			}
		}
	}
}

func manualPages(t *testing.T) []string {
	pages, _ := filepath.Glob(testenv.Root(t, "docs", "*.md")) // The pattern is well formed.
	return append(pages, testenv.Root(t, "README.md"))
}

func readPage(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func hasAnchor(page, anchor string) bool {
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		if strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}

// runBlock returns what a script prints on both streams.
func runBlock(t *testing.T, shell, dir, directives, script string) string {
	t.Helper()
	for _, match := range flagDirective.FindAllStringSubmatch(directives, -1) {
		script = strings.ReplaceAll(script, "recourse "+match[1], "recourse "+match[1]+" "+match[2])
	}
	want := "0"
	if match := exitDirective.FindStringSubmatch(directives); match != nil {
		want = match[1]
	}
	command := exec.CommandContext(t.Context(), shell, "-euo", "pipefail", "-c", script)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if exit := new(exec.ExitError); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	if code := command.ProcessState.ExitCode(); strconv.Itoa(code) != want {
		t.Fatalf("%sexit code %d, want %s\n%s", script, code, want, output)
	}
	return string(output)
}

// requireExcerpt requires the parts of an excerpt in order, however the lines are wrapped and padded.
func requireExcerpt(t *testing.T, printed, excerpt string) {
	t.Helper()
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	rest := words(printed)
	for part := range strings.SplitSeq(excerpt, "...") {
		var found bool
		if _, rest, found = strings.Cut(rest, words(part)); !found {
			t.Errorf("the page shows\n%s\nbut the command printed\n%s", part, printed)
			return
		}
	}
}
