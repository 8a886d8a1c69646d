package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func systemLimit() float64 {
	limit := cgroupLimit()
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		limit = min(limit, float64(info.Totalram)*float64(info.Unit))
	}
	return min(limit, underCap(unix.RLIMIT_AS, addressField), underCap(unix.RLIMIT_DATA, dataField))
}

// The fields of /proc/self/statm that count against each cap.
const addressField, dataField = 0, 5

func capOn(resource int) float64 {
	var rlimit unix.Rlimit
	if unix.Getrlimit(resource, &rlimit) != nil || rlimit.Cur == unix.RLIM_INFINITY {
		return math.Inf(1)
	}
	return float64(rlimit.Cur)
}

// underCap returns what a cap of ulimit leaves for the heap, after the code, the
// threads' stacks and what the runtime has reserved but will never fill.
func underCap(resource, field int) float64 {
	const heapStep = 64 << 20 // the heap grows by this much at a time
	limit := capOn(resource)
	text, _ := os.ReadFile("/proc/self/statm") // no file, nothing to take off
	if fields := strings.Fields(string(text)); len(fields) > field {
		pages, _ := strconv.ParseFloat(fields[field], 64)
		limit -= pages*float64(os.Getpagesize()) - metric("/memory/classes/total:bytes")
	}
	return max(limit-heapStep, heapStep)
}

// restartIfCapped restarts the program with one malloc arena if its address space
// is capped. Otherwise glibc reserves 64 MB for each thread, and it reads the
// setting only at the start.
func restartIfCapped() {
	const arenas = "MALLOC_ARENA_MAX"
	program, err := os.Executable()
	if err == nil && os.Getenv(arenas) == "" && !math.IsInf(capOn(unix.RLIMIT_AS), 1) {
		_ = unix.Exec(program, os.Args, append(os.Environ(), arenas+"=1")) // if it fails, this process carries on
	}
}

// cgroupLimit returns the tightest limit on this process's control groups and their ancestors.
func cgroupLimit() float64 {
	limit := math.Inf(1)
	groups, _ := os.ReadFile("/proc/self/cgroup") // no file, no limit
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		for dir := path.Join("/", fields[2]); ; dir = path.Dir(dir) {
			limit = min(limit, readLimit("/sys/fs/cgroup"+dir+"/memory.max"), readLimit("/sys/fs/cgroup/memory"+dir+"/memory.limit_in_bytes"))
			if dir == "/" {
				break
			}
		}
	}
	return limit
}

func readLimit(file string) float64 {
	text, _ := os.ReadFile(file) // no file, no limit
	if limit, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
		return limit
	}
	return math.Inf(1)
}

// adviseHuge asks for huge pages, which a kernel may or may not have.
func adviseHuge(block []byte) { _ = unix.Madvise(block, unix.MADV_HUGEPAGE) }
