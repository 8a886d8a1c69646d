package interior

import (
	"fmt"
	"time"

	"github.com/recourse-alm/recourse/solvers"
)

// progressInterval is the least time between two lines of progress.
const progressInterval = 200 * time.Millisecond

// logger counts the iterations of a solve, and tells the caller how it is going.
type logger struct {
	options    solvers.Options
	iterations int
	doing      string
	lastShown  time.Time
}

func (l *logger) printf(format string, args ...any) {
	if l.options.Log != nil {
		fmt.Fprintf(l.options.Log, format+"\n", args...)
	}
}

// phase names the work that the next iterations belong to.
func (l *logger) phase(doing string) {
	if l.doing = ""; doing != "" {
		l.doing = " (" + doing + ")"
		l.printf("%s", doing)
	}
}

// report describes the current point.
func (m *method) report() {
	l, s := m.log, m.status
	if l.options.Log == nil && (l.options.Progress == nil || time.Since(l.lastShown) < progressInterval) {
		return
	}
	objective := m.objective()
	l.printf("%4d  objective %.9e  gap %.1e  infeasibility: primal %.1e, dual %.1e", l.iterations, objective, s.gap, s.residual[primal], s.residual[dual])
	if l.options.Progress != nil && time.Since(l.lastShown) >= progressInterval {
		l.lastShown = time.Now()
		l.options.Progress(fmt.Sprintf("interior point%s: iteration %d, objective %.8g, gap %.0e", l.doing, l.iterations, objective, s.gap))
	}
}
