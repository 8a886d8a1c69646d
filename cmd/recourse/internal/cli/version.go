package cli

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/system/version"
)

func newVersionCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: `  recourse version`,
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			platform := runtime.GOOS + "/" + runtime.GOARCH
			if a.json {
				return printJSON(a.stdout, map[string]string{"version": version.String(), "platform": platform})
			}
			_, err := fmt.Fprintln(a.stdout, "recourse", version.String(), platform)
			return err
		},
	}
	a.addJSON(command)
	return command
}
