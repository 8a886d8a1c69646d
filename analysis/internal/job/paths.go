package job

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/tree"
)

// Paths stands in for [Job.Tree] where a rule is fitted or followed. It gives the case's tree file or else
// a few paths of its generator, whose branching a rule does not use.
func (j *Job) Paths(ctx context.Context) (*tree.Tree, error) {
	const few, stream = 500, math.MaxUint64 // a stream that no fit reaches
	defer Clock(&j.Seconds.Scenarios)()
	j.Progressf("Generating scenarios")
	s, err := j.Case.PolicySettings(ctx)
	if j.tree = s.Paths; err == nil && s.Generator != nil {
		j.tree, err = s.Generator.Sample(ctx, few, stream)
	}
	if err != nil {
		return nil, err
	}
	j.doubtScenarios()
	return j.tree, nil
}

// TreeOrPaths is [Job.Paths] for a case with a policy, and otherwise [Job.Tree].
func (j *Job) TreeOrPaths(ctx context.Context) (*tree.Tree, error) {
	if j.Case.Policy != "" {
		return j.Paths(ctx)
	}
	return j.Tree(ctx)
}
