// Command apicheck fails if the exported Go API is incompatible with that of the last release.
//
//	go run ./tools/apicheck               compare, from the root of the checkout
//	go run ./tools/apicheck -save FOLDER  take the API of the checkout in FOLDER as the released one
//
// The comparison is that of golang.org/x/exp/apidiff. The released API is kept as export data in
// the format of x/tools, which go.mod pins, and today's is read by the toolchain's own importer.
// So the check needs no git history, and outlives the toolchain that saved the release.
package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
)

const (
	module   = "github.com/recourse-alm/recourse"
	savedAPI = "testdata/released/api.zip"
)

func main() {
	release := flag.String("save", "", "take the API of the checkout in this `folder` as the released one")
	flag.Parse()
	var err error
	if *release != "" {
		err = save(*release)
	} else {
		err = check()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "apicheck:", err)
		os.Exit(1)
	}
}

func check() error {
	released, err := readSaved()
	if err != nil {
		return err
	}
	current, err := load(token.NewFileSet(), ".")
	if err != nil {
		return err
	}
	report := apidiff.ModuleChanges(&apidiff.Module{Path: module, Packages: released}, &apidiff.Module{Path: module, Packages: current})
	if !slices.ContainsFunc(report.Changes, func(c apidiff.Change) bool { return !c.Compatible }) {
		fmt.Printf("The %d released packages are compatible.\n", len(released))
		return nil
	}
	return errors.Join(report.TextIncompatible(os.Stdout, false), errors.New("these changes break programs written against the last release"))
}

func save(dir string) error {
	files := token.NewFileSet()
	packages, err := load(files, dir)
	if err != nil {
		return err
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, pkg := range packages {
		entry, err := archive.Create(pkg.Path())
		if err != nil {
			return err
		}
		if err := gcexportdata.Write(entry, files, pkg); err != nil {
			return err
		}
	}
	if err := archive.Close(); err != nil {
		return err
	}
	return os.WriteFile(savedAPI, data.Bytes(), 0o644)
}

func readSaved() ([]*types.Package, error) {
	archive, err := zip.OpenReader(savedAPI)
	if err != nil {
		return nil, err
	}
	defer archive.Close() //nolint:errcheck // It is only read.
	files, known := token.NewFileSet(), map[string]*types.Package{}
	packages := make([]*types.Package, len(archive.File))
	for i, entry := range archive.File {
		data, err := entry.Open()
		if err != nil {
			return nil, err
		}
		if packages[i], err = gcexportdata.Read(data, files, known, entry.Name); err != nil {
			return nil, err
		}
	}
	return packages, nil
}

// load compiles the packages in dir that another module can import, and returns their types.
func load(files *token.FileSet, dir string) ([]*types.Package, error) {
	paths, err := list(dir, "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return nil, err
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return strings.Contains(path+"/", "/internal/") })
	lines, err := list(dir, append([]string{"-export", "-f", "{{.ImportPath}} {{.Export}}"}, paths...)...)
	if err != nil {
		return nil, err
	}
	exports := map[string]string{}
	for _, line := range lines {
		path, file, _ := strings.Cut(line, " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	packages := make([]*types.Package, len(paths))
	for i, path := range paths {
		if packages[i], err = compiled.Import(path); err != nil {
			return nil, err
		}
	}
	return packages, nil
}

// list returns the lines that "go list" prints in dir.
func list(dir string, args ...string) ([]string, error) {
	command := exec.Command("go", append([]string{"list"}, args...)...)
	command.Dir, command.Stderr = dir, os.Stderr
	out, err := command.Output()
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' }), err
}
