package model

import (
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/report/internal/document"
)

func TestASmallDecisionIsListedBesideBillions(t *testing.T) {
	var s stochastic
	s.FirstStage.Add("invest", 5e9)
	s.FirstStage.Add("open", 1)
	s.FirstStage.Add("rounding", 3e-7)
	var listed []string
	for _, row := range s.decision()[0].(*document.Table).Rows {
		listed = append(listed, row[0].String())
	}
	if want := []string{"invest", "open"}; !slices.Equal(listed, want) {
		t.Errorf("listed %v, want %v", listed, want)
	}
}
