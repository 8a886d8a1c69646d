// Command notices prints the licences of Go and of every module that is linked into recourse on a platform.
//
//	go run ./tools/notices windows/amd64
package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const program = "github.com/recourse-alm/recourse/cmd/recourse"

// legalName matches the files that carry terms, and a folder of them such as gonum's THIRD_PARTY_LICENSES.
var legalName = regexp.MustCompile(`(?i)^(third.party.)?(licen[cs]es?|copying|notices?|patents)(\.(txt|md)|-\w+)?$`)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: notices OS/ARCH")
	}
	if err := writeNotices(os.Stdout, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func writeNotices(w io.Writer, platform string) error {
	toolchain, err := goLines(platform, "env", "GOVERSION", "GOROOT")
	if err != nil {
		return err
	}
	modules, err := goLines(platform, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", program)
	if err != nil {
		return err
	}
	slices.Sort(modules)
	var text strings.Builder
	text.WriteString("recourse contains the following software, each under its own terms.\n")
	for _, component := range slices.Insert(slices.Compact(modules), 0, "The Go standard library, "+strings.Join(toolchain, "\t")) {
		name, dir, _ := strings.Cut(component, "\t")
		terms, err := readTerms(dir)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Fprintf(&text, "\n%s\n%s\n%[1]s\n%[3]s", strings.Repeat("=", 78), name, terms)
	}
	_, err = io.WriteString(w, text.String())
	return err
}

// readTerms returns the licences and notices at the top of a folder. It is an error if there are none.
func readTerms(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	var files []string
	for _, entry := range entries {
		switch path := filepath.Join(dir, entry.Name()); {
		case !legalName.MatchString(entry.Name()):
		case entry.IsDir():
			within, err := os.ReadDir(path)
			if err != nil {
				return "", err
			}
			for _, file := range within {
				files = append(files, filepath.Join(path, file.Name()))
			}
		default:
			files = append(files, path)
		}
	}
	if len(files) == 0 {
		return "", fmt.Errorf("%s has no licence file, so it cannot be shipped", dir)
	}
	var terms strings.Builder
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&terms, "\n--- %s\n\n%s\n", filepath.Base(file), strings.TrimRight(string(text), "\r\n"))
	}
	return terms.String(), nil
}

// goLines runs the go command for a platform, and returns the lines that it prints.
func goLines(platform string, args ...string) ([]string, error) {
	system, architecture, _ := strings.Cut(platform, "/")
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture)
	command.Stderr = os.Stderr
	out, err := command.Output()
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' }), err
}
