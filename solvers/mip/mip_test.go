package mip_test

import (
	"testing"

	"github.com/recourse-alm/recourse/solvers/internal/conformance"
	"github.com/recourse-alm/recourse/solvers/mip"
)

func TestConformance(t *testing.T) { conformance.MIP(t, mip.Solver{}) }
