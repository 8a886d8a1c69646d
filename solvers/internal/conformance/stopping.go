package conformance

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// soon falls in the middle of a long solve. A solver that ignores its context
// then fails by finishing, or by never finishing; the clock is not asserted on.
const soon = 20 * time.Millisecond

// stopping ends the solve of a hard problem before it starts, and during it.
func stopping(t *testing.T, s solvers.Solver, p *modeling.Problem) {
	for _, after := range []time.Duration{0, soon} {
		ctx, cancel := context.WithTimeout(t.Context(), after)
		solution, err := solvers.Solve(ctx, s, p, solvers.Options{})
		cancel()
		if err != nil {
			t.Errorf("a deadline after %v gave the error: %v", after, err)
		} else if solution.Status != solvers.Limit {
			t.Errorf("a deadline after %v gave the status %s", after, solution.Status)
		}

		ctx, cancel = context.WithCancel(t.Context())
		if time.AfterFunc(after, cancel); after == 0 {
			cancel()
		}
		if _, err := solvers.Solve(ctx, s, p, solvers.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelling after %v gave the error: %v", after, err)
		}
	}
}
