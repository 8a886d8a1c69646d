package ipm_test

import (
	"testing"

	"github.com/recourse-alm/recourse/solvers/internal/conformance"
	"github.com/recourse-alm/recourse/solvers/ipm"
)

func TestConformance(t *testing.T) { conformance.LP(t, ipm.Solver{}) }
