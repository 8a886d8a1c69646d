package job

import (
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/tree/credit"
)

// doubtTail warns where a limit on CVaR may be out of reach only because the tree's tail is rough.
func (j *Job) doubtTail(conflict portfolio.Conflict) {
	onCVaR := func(l portfolio.Limit) bool { return strings.HasSuffix(l.Key, "cvar_limit") }
	g := j.Case.Generator
	if g == nil || len(conflict.Limits) > 0 && !slices.ContainsFunc(conflict.Limits, onCVaR) {
		return
	}
	if process, ok := g.Process.(*credit.Process); ok {
		if warning := process.TailWarning(*g); warning != "" {
			j.Warn(warning)
		}
	}
}
