// Package slurm hands a study to the Slurm scheduler: a job array that does the
// tasks in shares, and a job that merges them once the array has ended.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

// The files that the merge leaves in the folder: its standard output and error.
const (
	ResultFile = "result.txt"
	MergeLog   = "merge.log"
)

// Study is a command that takes the flags --shard and --merge.
type Study struct {
	// Command is the program and its arguments, and Tail the words that must
	// follow any flag added. Both jobs run it in the present working directory.
	Command, Tail []string
	// Jobs is the size of the array.
	Jobs int
	// Options are passed to sbatch for both jobs.
	Options []string
}

// Jobs are Slurm's numbers for what was submitted.
type Jobs struct {
	Array string `json:"array_job"`
	Merge string `json:"merge_job"`
	// Cluster is set if sbatch named the one that it chose.
	Cluster string `json:"cluster,omitempty"`
}

// reserved are the options of sbatch that would undo what is set here.
var reserved = []string{"--array", "-a", "--wrap", "--output", "-o", "--error", "-e", "--dependency", "-d", "--test-only", "--quiet", "-Q"}

// CheckOption refuses an option that cannot be passed to sbatch.
func CheckOption(option string) error {
	name, _, _ := strings.Cut(option, "=")
	if len(name) < 2 || name[0] != '-' || option == "--" || strings.Contains(name, " ") {
		return fault.Errorf("%q is not one option of sbatch; write each as in --sbatch=--time=30", option)
	}
	// sbatch takes any start of a long option's name, and short options in one word, as in -Hd.
	const withoutValue = "HOsvVW"
	if letters := strings.TrimLeft(name[1:], withoutValue); name[1] != '-' && letters != "" {
		name = "-" + letters[:1]
	}
	if slices.ContainsFunc(reserved, func(full string) bool { return strings.HasPrefix(full, name) }) {
		return fault.Errorf("sbatch's %s would undo how the jobs are linked and logged; leave it out, or use --shard in a script of your own", name)
	}
	return nil
}

// Submit writes the jobs' scripts to the folder, which also takes their logs, and submits them.
func (s Study) Submit(ctx context.Context, folder string) (Jobs, error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return Jobs{}, fault.Errorf("--slurm needs Slurm's sbatch, which is not on the PATH; run this on the cluster's login node, or use --shard with another scheduler")
	}
	folder, err := filepath.Abs(folder)
	if err != nil {
		return Jobs{}, err
	}
	if strings.Contains(folder, `\`) {
		return Jobs{}, fault.Place{File: folder}.Errorf("Slurm cannot write logs to a path with a backslash; name another folder")
	}
	logs := strings.ReplaceAll(folder, "%", "%%") + "/" // sbatch reads the name of a log as a pattern
	// An earlier study's report must not pass for this one's while the jobs wait.
	if err := os.Remove(filepath.Join(folder, ResultFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Jobs{}, err
	}
	array, cluster, err := s.submit(ctx, folder, "shard", fmt.Sprintf(`--shard "$SLURM_ARRAY_TASK_ID/%d"`, s.Jobs),
		fmt.Sprintf("--array=1-%d", s.Jobs), "--output="+logs+"shard-%a.log")
	if err != nil {
		return Jobs{}, err
	}
	// Of several clusters, sbatch chooses anew for each job, but a job's number holds on its own cluster only.
	if cluster != "" {
		s.Options = append(slices.Clone(s.Options), "--clusters="+cluster) // the last one given counts
	}
	// With afterok, one failed share would leave the merge waiting for ever. With
	// afterany it runs, and names what is missing.
	merge, _, err := s.submit(ctx, folder, "merge", "--merge", "--dependency=afterany:"+array, "--output="+logs+ResultFile, "--error="+logs+MergeLog)
	if err != nil {
		return Jobs{}, fmt.Errorf("job array %s was submitted, but not its merge, so give --merge in place of --slurm once it ends: %w", array, err)
	}
	return Jobs{array, merge, cluster}, nil
}

// jobNumber finds what sbatch --parsable prints: the number, and perhaps ";cluster".
var jobNumber = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*).*)?$`)

func (s Study) submit(ctx context.Context, folder, role, flags string, options ...string) (job, cluster string, err error) {
	script := filepath.Join(folder, role+".sh")
	if err := atomicfile.Write(ctx, script, func(w io.Writer) error { return s.writeScript(w, flags) }); err != nil {
		return "", "", err
	}
	args := slices.Concat([]string{"--parsable", "--job-name=recourse-" + role}, options, s.Options, []string{script})
	sbatch := exec.CommandContext(ctx, "sbatch", args...)
	var complaint bytes.Buffer
	sbatch.Stderr = &complaint
	out, err := sbatch.Output()
	if found := jobNumber.FindSubmatch(out); found != nil { // with --wait, sbatch exits as the job did
		return string(found[1]), string(found[2]), nil
	}
	if ctx.Err() != nil {
		return "", "", ctx.Err()
	}
	said := strings.TrimSpace(complaint.String() + string(out))
	if said == "" && err != nil {
		said = err.Error()
	}
	return "", "", fault.Errorf("sbatch did not take %s; see to what it says:\n%s", script, said)
}

func (s Study) writeScript(w io.Writer, flags string) error {
	here, err := os.Getwd()
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, `#!/bin/sh
cd %s || exit 1
# Use the cores that Slurm gave, even where it does not enforce them.
export GOMAXPROCS="${SLURM_CPUS_ON_NODE:-1}"
exec %s
`, quote(here), strings.TrimSpace(quote(s.Command...)+" "+flags+" "+quote(s.Tail...)))
	return err
}

// quote writes words so that a shell reads them back unchanged.
func quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}
