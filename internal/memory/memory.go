// Package memory refuses work that would not fit, before anything is allocated.
package memory

import (
	"fmt"
	"runtime/debug"

	"github.com/recourse-alm/recourse/internal/fault"
)

// Limit returns the bytes that this process may use: the least of the
// machine's memory, its container's, its address space and GOMEMLIMIT.
func Limit() float64 {
	return min(systemLimit(), float64(debug.SetMemoryLimit(-1)))
}

// Require returns a fault in the setting key unless the bytes fit.
func Require(bytes float64, key, what, remedy string) error {
	const alwaysFits = 32 << 20 // spares small jobs the questions to the system
	if bytes < alwaysFits {
		return nil
	}
	if limit := Limit(); bytes > limit {
		return fault.Setting(key, "%s would need %s of memory, and there is %s; %s", what, Format(bytes), Format(limit), remedy)
	}
	return nil
}

// Format writes a size such as "1.5 GB".
func Format(bytes float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB"}
	for len(units) > 1 && bytes >= 999.5 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
