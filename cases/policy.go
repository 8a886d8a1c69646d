package cases

import (
	"context"

	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree"
)

// policyPaths is how many paths [Case.Tree] gives for a case with a policy and no branching or paths of its own.
const policyPaths = 1000

// readPolicy lets a rule trade at every date, unless the block names the dates.
func (c *Case) readPolicy(v settings.Value, s *portfolio.Settings) {
	if !v.Key("policy").Exists() {
		return
	}
	c.Policy = policy.Kind(v.Key("policy").Choice("hold", "hold", "fixed_mix", "glide_path", "adaptive"))
	switch rebalance := v.Key("rebalance"); {
	case c.Policy == policy.Hold:
	case !rebalance.Exists():
		s.RebalanceAll = true
	case !s.RebalanceAll && len(s.RebalanceDates) == 0:
		rebalance.Warnf("with none, the %s policy can only trade today, like policy: hold; write all to let it rebalance", c.Policy)
	}
}

// hasPolicy looks ahead to the model block, which is read after the scenarios.
func (c *Case) hasPolicy() bool {
	root := c.doc.Root()
	return root.Key("alm").Key("policy").Exists() || root.Key("tracking").Key("policy").Exists()
}

// checkPolicy reports the settings that the policy cannot honour, once the model itself is sound.
func (c *Case) checkPolicy(outline *tree.Tree) error {
	if c.Policy == "" {
		return nil
	}
	program, err := c.Model.(Portfolio).Program(outline)
	if err != nil {
		return err
	}
	return c.Policy.Validate(program, c.fromFile)
}

// PolicySettings returns what a rule for the case's alm or tracking block is fitted to, or measured on.
func (c *Case) PolicySettings(ctx context.Context) (policy.Settings, error) {
	s := policy.Settings{Kind: c.Policy}
	if model, ok := c.Model.(Portfolio); ok {
		s.Program = model.Program
	}
	if c.Generator == nil {
		s.Paths = c.fromFile
		return s, nil
	}
	s.Generator, s.Threads = c.Generator, c.Generator.Threads
	return s, c.priceOptions(ctx)
}
