// Package memory refuses work that would not fit, before anything is allocated,
// and allocates the largest arrays.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Limit returns the bytes that this process may use: the least of the
// machine's memory, its container's, its address space and GOMEMLIMIT.
func Limit() float64 {
	return min(systemLimit(), float64(debug.SetMemoryLimit(-1)))
}

// Require returns a fault in the setting key unless the bytes fit beside what is in use.
func Require(bytes float64, key, what, remedy string) error {
	const alwaysFits = 32 << 20 // small jobs skip the system calls
	if bytes < alwaysFits {
		return nil
	}
	limit := Limit()
	if bytes <= limit && bytes > limit-inUse() {
		runtime.GC() // some of what is in use may be garbage
	}
	if free := max(limit-inUse(), 0); bytes > free {
		return fault.Setting(key, "%s would need %s of memory, and %s is free; %s", what, Format(bytes), Format(free), remedy)
	}
	return nil
}

func inUse() float64 { return metric("/memory/classes/heap/objects:bytes") }

func metric(name string) float64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

// Confine sets the runtime's memory limit to [Limit], and is called first in main.
// The garbage collector then works harder near the limit, rather than pass it.
func Confine() {
	restartIfCapped()
	if limit := Limit(); limit < math.MaxInt64 {
		debug.SetMemoryLimit(int64(limit))
	}
}

// Format writes a size such as "1.5 GB".
func Format(bytes float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB"}
	for len(units) > 1 && bytes >= 999.5 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
