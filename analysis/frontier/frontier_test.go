package frontier_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/frontier"
	"github.com/recourse-alm/recourse/cases"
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

// The share goes from 10 to 14 or 8. The limit lets 10 be held in it, which gain 1, and each 1 that the sponsor
// pays lets 5 more be held, which gain 0.5. That is worth paying at a cost of 1, and not at 2.
func TestContributionsAreDeductedAlongTheFrontier(t *testing.T) {
	path := casetest.Write(t, map[string]string{
		"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm: {cash: 100, contributions: {max: 10}, benchmark: {return: 0, confidence: 50%, cvar_limit: 2%}}\n",
		"tree.csv":  "node,parent,time,probability,cash_growth,price:share\n0,,0,1,1,10\n1,0,1,0.5,1,14\n2,0,1,0.5,1,8\n",
	})
	for cost, want := range map[string]struct{ wealth, contribution float64 }{"1": {106, 10}, "2": {101, 0}} {
		r, err := frontier.Case(t.Context(), casetest.Load(t, path, "alm.contributions.cost="+cost), frontier.Options{Points: 3})
		if err != nil {
			t.Fatal(err)
		}
		own := r.Points[slices.IndexFunc(r.Points, func(p frontier.Point) bool { return p.Stated })]
		if math.Abs(own.ExpectedWealth-want.wealth) > 1e-6 || math.Abs(own.Contribution-want.contribution) > 1e-6 {
			t.Errorf("at a cost of %s the case's point is %+v, want %+v", cost, own, want)
		}
	}
	_, err := frontier.Case(t.Context(), casetest.Load(t, path, "alm.contributions={}"), frontier.Options{})
	if _, ok := errors.AsType[*cases.InputError](err); !ok {
		t.Errorf("contributions without a max give %v, want a fault in the case", err)
	}
}
