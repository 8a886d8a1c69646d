// Package cli is the command line: flags, streams, files and exit codes.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/version"
	"github.com/recourse-alm/recourse/solvers"
)

// The exit codes.
const (
	exitDone        = 0
	exitFailure     = 1
	exitBadInput    = 2
	exitInfeasible  = 3
	exitLimit       = 4
	exitInterrupted = 130
)

// grace is how long interrupted work has to tidy up before the program leaves without it.
const grace = 900 * time.Millisecond

// app is one invocation of the program.
type app struct {
	args           []string
	stdout, stderr io.Writer
	progress       *progress
	// started says that the command line was understood, and status how the command ended.
	started bool
	status  solvers.Status
	// loading is the time taken to read the case, nearly all of which goes on a tree file.
	loading time.Duration
	flags
}

// commands holds the constructor of each command, in the order of the help.
var commands = []func(*app) *cobra.Command{
	newInitCommand, newCheckCommand, newRunCommand, newFollowCommand, newValidateCommand, newFrontierCommand, newBacktestCommand,
	newScenariosCommand, newCalibrateCommand, newExportCommand, newSolveCommand, newSolversCommand, newVersionCommand,
}

// Main runs the program and returns its exit code.
func Main(args []string, stdout, stderr io.Writer) int {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // under nohup, the work goes on when the terminal closes
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	a := &app{args: args, stdout: stdout, stderr: stderr, progress: newProgress(stderr)}
	done := make(chan error, 1)
	go func() { done <- a.execute(ctx) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	a.progress.clear()
	if err != nil && ctx.Err() != nil {
		fmt.Fprintln(stderr, "recourse: interrupted")
		return exitInterrupted
	}
	return a.exitCode(err)
}

func (a *app) execute(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("this is a fault in recourse %s, not in your input: %v\n%s", version.String(), cause, debug.Stack())
		}
	}()
	root := a.newRoot()
	root.SetArgs(a.args)
	command, err := root.ExecuteContextC(ctx)
	if err != nil && !a.started {
		return fault.Errorf("%v\nRun '%s --help' for usage.", err, command.CommandPath())
	}
	return err
}

func (a *app) newRoot() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "recourse",
		Short: "Asset and liability management by stochastic programming",
		Long: `recourse turns a case file (assets, liabilities, risk limits) into a scenario tree,
an optimisation model and today's best portfolio, and reports it in Excel.

Exit codes: 0 done, 1 unexpected failure, 2 bad input or usage,
3 infeasible or unbounded, 4 stopped at a limit, 130 interrupted.`,
		Example: `  recourse init alm-multistage plan
  recourse run plan/case.yaml -o plan.xlsx`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			err := errors.Join(command.ValidateRequiredFlags(), command.ValidateFlagGroups(), a.apply(command))
			a.started = err == nil
			return err
		},
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	for _, newCommand := range commands {
		root.AddCommand(newCommand(a))
	}
	return root
}

// exitCode prints the error, if any, and returns the code for how the command ended.
func (a *app) exitCode(err error) int {
	for _, e := range fault.Split(err) {
		fmt.Fprintln(a.stderr, "recourse:", e)
	}
	switch {
	case fault.Is(err):
		return exitBadInput
	case errors.Is(err, context.DeadlineExceeded):
		return exitLimit
	case err != nil:
		return exitFailure
	case a.status == solvers.Infeasible || a.status == solvers.Unbounded:
		return exitInfeasible
	case a.status == solvers.Limit:
		return exitLimit
	}
	return exitDone
}
