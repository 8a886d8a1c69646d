package cli

import (
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/system/version"
	"github.com/recourse-alm/recourse/solvers/highs"
)

// backEnd is one line of the list of solvers.
type backEnd struct {
	Name      string `json:"name"`
	Available bool   `json:"available"`
	Version   string `json:"version,omitempty"`
	// Kind is "built in", "shared library" or "WebAssembly".
	Kind     string `json:"kind,omitempty"`
	Path     string `json:"path,omitempty"`
	Integers bool   `json:"integers"`
	// Reason says why the back end is not available, and how to get it.
	Reason string `json:"reason,omitempty"`
}

func newSolversCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "solvers",
		Short: "List the solvers, or install HiGHS",
		Example: `  recourse solvers
  recourse solvers install highs`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return a.listSolvers() },
	}
	a.addJSON(command)
	command.AddCommand(newInstallCommand(a))
	return command
}

func newInstallCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "install highs [TARBALL]",
		Short: "Install the WebAssembly build of HiGHS",
		Long: `Install the WebAssembly build of HiGHS in your cache folder, after checking its
SHA-256. It is fetched with npm, or taken from a tarball of the npm package highs.

A shared library of HiGHS is faster and has no limit on memory. It is used instead
if HIGHS_LIBRARY names one, or one is in a usual place.`,
		Example:   `  recourse solvers install highs`,
		ValidArgs: []string{"highs"},
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 || len(args) > 2 || args[0] != "highs" {
				return errors.New("install takes the word highs, and after it at most one tarball")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			a.progress.show("Installing HiGHS")
			_, err := highs.Install(command.Context(), append(args, "")[1])
			if a.progress.clear(); err != nil {
				return err
			}
			return a.listSolvers()
		},
	}
	a.addJSON(command)
	return command
}

func (a *app) listSolvers() error {
	all := []backEnd{
		describeHiGHS(),
		{Name: "simplex", Available: true, Version: version.String(), Kind: "built in", Integers: true},
		{Name: "ipm", Available: true, Version: version.String(), Kind: "built in"},
	}
	if a.json {
		return printJSON(a.stdout, map[string][]backEnd{"solvers": all})
	}
	w := tabwriter.NewWriter(a.stdout, 0, 0, 3, ' ', 0)
	fmt.Fprintln(w, "Solver\tSolves\tVersion\tWhere")
	for _, b := range all {
		solves, where := "LP", b.Kind
		if b.Integers {
			solves = "LP, MIP"
		}
		if b.Path != "" {
			where += ", " + b.Path
		} else if !b.Available {
			where = "not available"
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", b.Name, solves, b.Version, where)
	}
	if reason := all[0].Reason; reason != "" {
		fmt.Fprintf(w, "\n%s\n", reason)
	}
	return w.Flush()
}

func describeHiGHS() backEnd {
	b := backEnd{Name: "highs", Integers: true}
	s, err := highs.Find()
	if err != nil {
		b.Reason = err.Error()
		return b
	}
	b.Available, b.Version, b.Path, b.Kind = true, s.Version(), s.Path(), "shared library"
	if s.IsWebAssembly() {
		b.Kind = "WebAssembly"
	}
	return b
}
