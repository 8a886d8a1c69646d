package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

// excelExample is the example that --excel writes when none is named.
const excelExample = "alm-multistage"

func newInitCommand(a *app) *cobra.Command {
	var excel bool
	command := &cobra.Command{
		Use:   "init [EXAMPLE] [DIR]",
		Short: "List the example cases, or write one out to edit",
		Long:  "List the example cases, or write one to DIR/case.yaml. DIR is the current folder unless given.\nNo file is ever replaced.",
		Example: `  recourse init
  recourse init alm-multistage plan
  recourse init --excel alm-anticipative plan`,
		Args:              cobra.MaximumNArgs(2),
		ValidArgsFunction: completeExample,
		RunE: func(command *cobra.Command, args []string) error {
			if excel && len(args) == 0 {
				args = []string{excelExample}
			}
			if len(args) == 0 {
				return a.listExamples()
			}
			return a.writeExample(command.Context(), args[0], append(args, ".")[1], excel)
		},
	}
	command.Flags().BoolVar(&excel, "excel", false, "put the example's tables on the sheets of one workbook")
	a.addJSON(command)
	return command
}

func completeExample(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveFilterDirs
	}
	var names []cobra.Completion
	for _, e := range cases.Examples() {
		names = append(names, cobra.CompletionWithDesc(e.Name, e.Summary))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func (a *app) listExamples() error {
	type entry struct {
		Name    string `json:"name"`
		Summary string `json:"summary"`
	}
	var entries []entry
	for _, e := range cases.Examples() {
		entries = append(entries, entry{e.Name, e.Summary})
	}
	if a.json {
		return printJSON(a.stdout, map[string][]entry{"examples": entries})
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	for _, e := range entries {
		fmt.Fprintf(table, "%s\t%s\n", e.Name, e.Summary)
	}
	fmt.Fprintln(table, "\nWrite one out with: recourse init EXAMPLE DIR")
	return table.Flush()
}

func (a *app) writeExample(ctx context.Context, name, dir string, excel bool) error {
	example, err := cases.FindExample(name)
	if err != nil {
		return err
	}
	files := example.Files
	if excel {
		if files, err = example.InExcel(); err != nil {
			return err
		}
	}
	var paths []string
	for _, file := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(dir, file)
		if _, err := os.Lstat(path); err == nil {
			return fault.Place{File: path}.Errorf("this file exists, and nothing was written; name another folder, or move the file")
		}
		paths = append(paths, path)
	}
	if err := writeAll(ctx, dir, paths, files); err != nil {
		return err
	}
	if a.json {
		return printJSON(a.stdout, map[string][]string{"files": paths})
	}
	for _, path := range paths {
		fmt.Fprintln(a.stdout, "Wrote", path)
	}
	_, err = fmt.Fprintln(a.stdout, "Next:", commandLine([]string{"run", filepath.Join(dir, "case.yaml"), "-o", filepath.Join(dir, "result.xlsx")}))
	return err
}

// writeAll writes new files to a folder. If it fails, it removes them and the folders that it made.
func writeAll(ctx context.Context, dir string, paths []string, files map[string][]byte) (err error) {
	var made []string // the innermost first
	for folder := filepath.Clean(dir); folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Lstat(folder); errors.Is(err, fs.ErrNotExist) {
			made = append(made, folder)
		}
	}
	defer func() {
		for i := 0; err != nil && i < len(made); i++ {
			_ = os.Remove(made[i]) // the first error is the one to report
		}
	}()
	if err := os.MkdirAll(dir, fs.ModePerm); err != nil {
		return fault.Errorf("%v; name a folder that you may write to", err)
	}
	for _, path := range paths {
		err := atomicfile.Write(ctx, path, func(w io.Writer) error {
			_, err := w.Write(files[filepath.Base(path)])
			return err
		})
		if err != nil {
			return err
		}
		made = slices.Insert(made, 0, path)
	}
	return nil
}
