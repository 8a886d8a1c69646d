package cases

import (
	"embed"
	"path"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

//go:embed examples
var examples embed.FS

// Example is a case that comes with the program.
type Example struct {
	Name string
	// Summary is the first line of the case's opening comment.
	Summary string
	// Files holds the content of case.yaml and of the files that it names.
	Files map[string][]byte
}

// Examples returns the examples, in order of name.
func Examples() []Example {
	// What is embedded is fixed at build time, and a test reads it all.
	folders, _ := examples.ReadDir("examples")
	var all []Example
	for _, folder := range folders {
		dir, files := path.Join("examples", folder.Name()), map[string][]byte{}
		entries, _ := examples.ReadDir(dir)
		for _, entry := range entries {
			files[entry.Name()], _ = examples.ReadFile(path.Join(dir, entry.Name()))
		}
		first, _, _ := strings.Cut(string(files["case.yaml"]), "\n")
		all = append(all, Example{folder.Name(), strings.Trim(first, "# \r"), files})
	}
	return all
}

// FindExample returns the example with a name.
func FindExample(name string) (Example, error) {
	var names []string
	for _, e := range Examples() {
		if e.Name == name {
			return e, nil
		}
		names = append(names, e.Name)
	}
	return Example{}, fault.Errorf("there is no example %q; use one of %s", name, strings.Join(names, ", "))
}
