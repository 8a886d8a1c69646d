//go:build linux

package cli_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// TestSlurm submits studies to a real Slurm of one node.
func TestSlurm(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	// Every character here means something to a shell or to sbatch.
	work := filepath.Join(t.TempDir(), `it's 100%j $HOME "x"`)
	c.must(t, "", "recourse", "init", "alm-multistage", work)
	study := []string{"validate", "--paths=60", "--seeds=2", "--json", "--set", "scenarios.branching=[2x3, 1, 2, 1, 1, 1]"}
	submit := func(folder string, flags ...string) (merged, log string) {
		args := slices.Concat(study, []string{"--slurm", "--jobs=2", "--sbatch=--time=5", "--tasks", folder}, flags, []string{"--", "case.yaml"})
		var job struct {
			Merge string `json:"merge_job"`
		}
		if err := json.Unmarshal([]byte(c.must(t, work, "recourse", args...)), &job); err != nil {
			t.Fatal(err)
		}
		if !c.await("", "squeue", "--noheader") {
			t.Fatalf("job %s did not end\n%s", job.Merge, c.logs())
		}
		return readIn(t, work, folder, "result.txt"), readIn(t, work, folder, "merge.log")
	}

	local := c.must(t, work, "recourse", append(study, "case.yaml")...)
	merged, log := submit("tasks %a", "-o", "out.xlsx")
	if diff := cmp.Diff(withoutSeconds(t, local), withoutSeconds(t, merged)); diff != "" {
		t.Errorf("the merged result differs from the local one:\n%s\n%s", diff, log)
	}
	if readIn(t, work, "out.xlsx") == "" {
		t.Error("the merge wrote an empty workbook")
	}

	// A share that fails must not leave the merge waiting, nor go unnoticed.
	if err := os.MkdirAll(filepath.Join(work, "broken", "task-0002.json"), 0o777); err != nil {
		t.Fatal(err)
	}
	if merged, log = submit("broken"); merged != "" || !strings.Contains(log, "task-0004.json: missing") || !strings.Contains(log, "nothing was merged") {
		t.Errorf("after a failed share the merge printed %q and %q", merged, log)
	}

	refused, err := c.run(work, "recourse", append(study, "case.yaml", "--slurm", "--tasks=refused", "--sbatch=--partition=none")...)
	if err == nil || !strings.Contains(err.Error(), "invalid partition") {
		t.Errorf("an unknown partition gave %q and %v", refused, err)
	}
}

func readIn(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func withoutSeconds(t *testing.T, document string) map[string]json.RawMessage {
	t.Helper()
	var keys map[string]json.RawMessage
	if err := json.Unmarshal([]byte(document), &keys); err != nil {
		t.Errorf("%v in %q", err, document)
	}
	delete(keys, "seconds")
	return keys
}

// cluster is a Slurm controller, one node and their munge, all in a folder of their own.
type cluster struct {
	ctx     context.Context
	dir     string
	daemons []*exec.Cmd
}

const slurmConf = `ClusterName=test
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
SlurmUser=root
AuthInfo=socket=%[2]s/munge.socket
StateSaveLocation=%[2]s/state
SlurmdSpoolDir=%[2]s/spool
SlurmctldPidFile=%[2]s/slurmctld.pid
SlurmdPidFile=%[2]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MessageTimeout=60
BatchStartTimeout=120
ReturnToService=2
NodeName=node NodeHostname=%[1]s NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=node Default=YES State=UP
`

func startCluster(t *testing.T) *cluster {
	t.Helper()
	for _, program := range []string{"munged", "munge", "slurmctld", "slurmd", "sbatch", "sinfo", "squeue"} {
		testenv.Program(t, program)
	}
	if os.Getuid() != 0 {
		t.Skip("needs to be root, to start Slurm")
	}
	// Another test may take a port between its being found free and being used.
	const attempts = 3
	for attempt := 1; ; attempt++ {
		c := &cluster{ctx: t.Context(), dir: t.TempDir()}
		t.Cleanup(c.stop)
		if c.start(t) {
			return c
		}
		if c.stop(); attempt == attempts {
			t.Fatalf("Slurm did not start\n%s", c.logs())
		}
	}
}

func (c *cluster) start(t *testing.T) bool {
	t.Helper()
	host, err := os.Hostname()
	if err != nil {
		t.Fatal(err)
	}
	short, _, _ := strings.Cut(host, ".")
	ports := freePorts(t, 2)
	conf := fmt.Sprintf(slurmConf, short, c.dir, ports[0], ports[1])
	// Slurm can listen only on the address of the host's name, or on all.
	if hosts, _ := os.ReadFile("/etc/hosts"); slices.ContainsFunc(strings.Split(string(hosts), "\n"), func(line string) bool {
		return strings.HasPrefix(line, "127.0.0.1") && slices.Contains(strings.Fields(line), host)
	}) {
		conf += "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\n"
	}
	for name, text := range map[string]string{"slurm.conf": conf, "munge.key": rand.Text() + rand.Text()} {
		if err := os.WriteFile(c.path(name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	c.spawn(t, "munged", "--foreground", "--force", "--origin=127.0.0.1", "--socket="+c.path("munge.socket"), "--key-file="+c.path("munge.key"),
		"--pid-file="+c.path("munged.pid"), "--seed-file="+c.path("munged.seed"))
	if !c.await("", "munge", "--no-input", "--socket="+c.path("munge.socket"), "--output="+c.path("credential")) {
		return false
	}
	c.spawn(t, "slurmctld", "-D", "-c")
	c.spawn(t, "slurmd", "-D", "-N", "node")
	return c.await("idle", "sinfo", "--noheader", "--format=%t")
}

func freePorts(t *testing.T, n int) []int {
	t.Helper()
	var ports []int
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = listener.Close() }() // held until all are chosen, so that they differ
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func (c *cluster) path(name string) string { return filepath.Join(c.dir, name) }

// environment points Slurm's programs at this cluster, and at no other.
func (c *cluster) environment() []string {
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SLURM") || strings.HasPrefix(v, "SBATCH") })
	return append(inherited, "SLURM_CONF="+c.path("slurm.conf"))
}

func (c *cluster) spawn(t *testing.T, program string, args ...string) {
	t.Helper()
	log, err := os.Create(c.path(program + ".log"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = log.Close() }() // the daemon has its own copy
	daemon := exec.Command(program, args...)
	daemon.Env, daemon.Dir, daemon.Stdout, daemon.Stderr = c.environment(), c.dir, log, log
	if err := daemon.Start(); err != nil {
		t.Fatal(err)
	}
	c.daemons = append(c.daemons, daemon)
}

// stop ends the daemons. They hold nothing worth saving.
func (c *cluster) stop() {
	for _, daemon := range slices.Backward(c.daemons) {
		_ = daemon.Process.Signal(syscall.SIGKILL) // it may have ended already
		_ = daemon.Wait()
	}
	c.daemons = nil
}

func (c *cluster) logs() string {
	var all strings.Builder
	for _, program := range []string{"munged", "slurmctld", "slurmd"} {
		text, _ := os.ReadFile(c.path(program + ".log")) // it may not have been started
		fmt.Fprintf(&all, "--- %s\n%s", program, text)
	}
	return all.String()
}

func (c *cluster) run(dir, program string, args ...string) (string, error) {
	command := exec.CommandContext(c.ctx, program, args...)
	var complaint bytes.Buffer
	command.Env, command.Dir, command.Stderr = c.environment(), dir, &complaint
	out, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", program, err, &complaint)
	}
	return strings.TrimSpace(string(out)), err
}

func (c *cluster) must(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	out, err := c.run(dir, program, args...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// await repeats a command until it prints what is wanted. It is patient, as the machine may be busy.
func (c *cluster) await(want, program string, args ...string) bool {
	const patience, pause = 90 * time.Second, 200 * time.Millisecond
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pause) {
		if out, err := c.run("", program, args...); err == nil && out == want {
			return true
		}
	}
	return false
}
