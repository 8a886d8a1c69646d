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
	// The Go runtime reserves about this much address space that it never fills.
	const reserved = 1.3e9
	var rlimit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &rlimit) == nil {
		limit = min(limit, max(float64(rlimit.Cur)-reserved, float64(rlimit.Cur)/8))
	}
	if unix.Getrlimit(unix.RLIMIT_DATA, &rlimit) == nil {
		limit = min(limit, float64(rlimit.Cur))
	}
	return limit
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
