package frontier_test

import (
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/frontier"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
)

// With one stock and cash, each unit of CVaR buys the same expected wealth, so the frontier is a straight line whose slope is the shadow price.
func TestTheFrontierOfOneStockIsALine(t *testing.T) {
	r, err := frontier.Case(t.Context(), casetest.Load(t, casetest.Stock(t)), frontier.Options{})
	if err != nil || len(r.Points) != 10 {
		t.Fatalf("got %+v and %v, want 10 points", r, err)
	}
	first := r.Points[1]
	for _, p := range r.Points[2:9] {
		if want := first.ExpectedWealth + first.ShadowPrice*(p.Limit-first.Limit); math.Abs(p.ExpectedWealth-want) > 1e-4 {
			t.Errorf("at a limit of %v expected wealth is %v, want %v", p.Limit, p.ExpectedWealth, want)
		}
	}
}

func TestSharesMergeToTheWhole(t *testing.T) {
	c, folder := casetest.Load(t, casetest.Stock(t)), t.TempDir()
	trace := func(tasks analysis.Tasks) (*frontier.Result, error) {
		return frontier.Case(t.Context(), c, frontier.Options{Points: 3, Options: analysis.Options{Tasks: tasks}})
	}
	for shard := 1; shard <= 2; shard++ {
		_, err := trace(analysis.Tasks{Folder: folder, Shard: shard, Shards: 2})
		if left, ok := errors.AsType[*analysis.Unfinished](err); !ok || left.Done != 2 || left.Total != 4 {
			t.Fatalf("share %d gives %v, want 2 of 4 tasks done", shard, err)
		}
	}
	merged, errMerged := trace(analysis.Tasks{Folder: folder, Merge: true})
	whole, errWhole := trace(analysis.Tasks{})
	if err := errors.Join(errMerged, errWhole); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(merged.Points, whole.Points) {
		t.Errorf("the shares give %+v, and the whole %+v", merged.Points, whole.Points)
	}
}
