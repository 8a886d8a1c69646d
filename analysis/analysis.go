// Package analysis holds what the analyses in its folders share: their options,
// and the outcome with which each result starts.
//
// An analysis takes a case from [cases.Load], leaves it unchanged, and returns a
// typed result, which package report turns into text, JSON or a workbook. A model
// that is infeasible, or a solve that reaches its time limit, is a result with that
// status and not an error. An error that is due to the input holds a [*cases.InputError].
//
// Options and results gain fields over time, so name the fields in their literals.
package analysis

import (
	"fmt"
	"io"
	"time"

	"github.com/recourse-alm/recourse/solvers"
)

// Options say how an analysis is carried out. The zero value uses the automatic
// solver on all cores, in silence.
type Options struct {
	// Solver should check its own answers, as those of [auto.Named] do. Nil means "auto".
	Solver solvers.Solver
	// Threads is the most cores to use, or 0 for all.
	Threads int
	// TimeLimit, if not 0, is the time allowed for each solve.
	TimeLimit time.Duration
	// Log, if set, receives the solver's log.
	Log io.Writer
	// Progress, if set, is told what is being done.
	Progress func(line string)
	// Tasks applies to the analyses that are sets of independent tasks: validate, frontier and backtest.
	Tasks Tasks
}

// Tasks says where the tasks of an analysis are carried out. The zero value does
// them all at once, and keeps none.
type Tasks struct {
	// Folder keeps the finished tasks, and supplies those finished earlier. The fields below all need it.
	Folder string
	// Shard, counted from 1, is the only one of Shards shares to do. The analysis then returns an [*Unfinished].
	Shard, Shards int
	// Prepare says only to make the folder and count the tasks, which an [*Unfinished] reports. Nothing is solved.
	Prepare bool
	// Merge says to do no task, and give the result of those that the folder holds.
	Merge bool
	// SolverOptions name the solver's own options, so that tasks done under others are refused.
	SolverOptions []string
	// Warn, if set, is told of trouble with the folder that does not touch the result.
	Warn func(message string)
}

// Unfinished is the error of an analysis that did what [Tasks] asked, and so has no result until its folder is merged.
type Unfinished struct {
	// Done is the number of tasks in the share that was asked for, and Total the number in all.
	Done, Total int
}

func (u *Unfinished) Error() string {
	return fmt.Sprintf("%d of %d tasks were asked for and are done; do the other shares, and merge the folder", u.Done, u.Total)
}
