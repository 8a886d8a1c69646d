package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/solvers/auto"
	"github.com/recourse-alm/recourse/solvers/highs"
)

// maxThreads is far above any machine's cores, and keeps a slip of the finger from exhausting memory.
const maxThreads = 4096

// flags are those that several commands share, with one meaning everywhere.
type flags struct {
	json         bool
	output       string
	overrides    []string
	seed         uint64
	seedGiven    bool
	threads      int
	solver       string
	highsOptions []string
	timeLimit    duration
	log          bool
	detail       bool
}

func (f *flags) addJSON(command *cobra.Command) {
	command.Flags().BoolVar(&f.json, "json", false, "print the result as one JSON object")
}

func (f *flags) addThreads(command *cobra.Command) {
	command.Flags().IntVar(&f.threads, "threads", 0, "use at most `N` cores (default: all)")
}

// addOutput adds -o, for a file with one of the endings.
func (f *flags) addOutput(command *cobra.Command, usage string, endings ...string) {
	command.Flags().StringVarP(&f.output, "output", "o", "", usage+" to `FILE` ("+strings.Join(endings, ", ")+")")
	command.Annotations = map[string]string{endingsKey: strings.Join(endings, " ")}
}

// addCase makes a command take one case file, with the flags that go with it.
func (f *flags) addCase(command *cobra.Command) {
	command.Args = oneArgument("a case file")
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt)
	command.Flags().StringArrayVar(&f.overrides, "set", nil, "override a setting of the case, as `KEY=VALUE` (repeatable)")
	command.Flags().Uint64Var(&f.seed, "seed", 0, "generate scenarios from seed `N`, in place of the case's")
	f.addThreads(command)
	f.addJSON(command)
}

// addSolver adds the flags that choose and steer the solver.
func (f *flags) addSolver(command *cobra.Command) {
	names := []string{"auto", "highs", "simplex", "ipm"}
	command.Flags().StringVar(&f.solver, "solver", "auto", "solve with `NAME`: "+strings.Join(names, ", "))
	_ = command.RegisterFlagCompletionFunc("solver", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	command.Flags().Var(&f.timeLimit, "time-limit", "stop a solve after this long, such as 30s or 5m")
	command.Flags().StringArrayVar(&f.highsOptions, "highs-option", nil, "pass `NAME=VALUE` to HiGHS, with --solver highs (repeatable)")
	command.Flags().BoolVar(&f.log, "log", false, "print the solver's log on standard error")
}

// apply checks the flags once they are parsed, and limits the cores.
func (f *flags) apply(command *cobra.Command) error {
	f.seedGiven = command.Flags().Changed("seed")
	if f.threads < 0 || f.threads > maxThreads {
		return fmt.Errorf("--threads is %d; give 1 to %d, or 0 for all cores", f.threads, maxThreads)
	}
	if f.threads > 0 {
		runtime.GOMAXPROCS(f.threads)
	}
	if command.Flags().Changed("output") {
		return checkOutputName(f.output, strings.Fields(command.Annotations[endingsKey]))
	}
	return nil
}

func oneArgument(what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes %s, and was given %d arguments", command.Name(), what, len(args))
		}
		return nil
	}
}

// options turns the flags into the options of an analysis.
func (a *app) options() (analysis.Options, error) {
	var passed []highs.Option
	for _, text := range a.highsOptions {
		name, value, ok := strings.Cut(text, "=")
		if !ok {
			return analysis.Options{}, fault.Errorf("--highs-option %s has no value; write NAME=VALUE", text)
		}
		passed = append(passed, highs.Option{Name: name, Value: value})
	}
	solver, err := auto.Named(cmp.Or(a.solver, "auto"), passed...)
	o := analysis.Options{Solver: solver, Threads: a.threads, TimeLimit: time.Duration(a.timeLimit)}
	if a.log {
		o.Log = a.stderr
	} else if a.progress.terminal {
		o.Progress = a.progress.show
	}
	return o, err
}

// load reads the case, and makes sure that the output would replace none of its files.
func (a *app) load(ctx context.Context, path string) (*cases.Case, analysis.Options, error) {
	options, err := a.options()
	if err != nil {
		return nil, options, err
	}
	if options.Progress != nil {
		options.Progress("Reading the case")
	}
	start := time.Now()
	c, err := cases.Load(ctx, path, a.overrides...)
	if a.loading = time.Since(start); err != nil {
		return nil, options, err
	}
	if a.seedGiven && c.Generator != nil {
		c.Generator.Seed = a.seed
	}
	return c, options, protect(a.output, c.Files()...)
}

// commandLine writes arguments as they could be typed again.
func commandLine(args []string) string {
	words := []string{"recourse"}
	for _, arg := range args {
		if arg == "" || strings.ContainsAny(arg, " \t\"'$[]{}()<>|&;*?") {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}

// duration is a flag such as 30s or 5m, in which a bare number is seconds.
type duration time.Duration

func (*duration) Type() string { return "TIME" }

func (d *duration) String() string {
	if *d == 0 {
		return ""
	}
	return time.Duration(*d).String()
}

func (d *duration) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	parsed, err := time.ParseDuration(text)
	if err != nil || parsed <= 0 {
		return errors.New("give a time above 0, such as 30s, 5m or 1h")
	}
	*d = duration(parsed)
	return nil
}
