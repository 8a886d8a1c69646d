package mindegree

import (
	"math/rand/v2"
	"slices"
	"testing"
)

type edge struct{ a, b int32 }

// orderAndFill orders a graph, and counts the edges that eliminating it in that order adds.
func orderAndFill(t *testing.T, edges []edge, roles []Role) (order []int32, fill int) {
	t.Helper()
	lists, sets := make([][]int32, len(roles)), make([]map[int32]bool, len(roles))
	for i := range sets {
		sets[i] = map[int32]bool{}
	}
	for _, e := range edges {
		lists[e.a], lists[e.b] = append(lists[e.a], e.b), append(lists[e.b], e.a)
		sets[e.a][e.b], sets[e.b][e.a] = true, true
	}
	order, err := Order(t.Context(), lists, roles)
	if err != nil {
		t.Fatal(err)
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(order))); len(order) != len(roles) || len(distinct) != len(roles) {
		t.Fatalf("%v is not a permutation", order)
	}
	for _, pivot := range order {
		for a := range sets[pivot] {
			delete(sets[a], pivot)
			for b := range sets[pivot] {
				if a < b && !sets[a][b] {
					sets[a][b], sets[b][a] = true, true
					fill++
				}
			}
		}
	}
	return order, fill
}

func TestATreeMakesNoFill(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var edges []edge
	for i := int32(1); i < 500; i++ {
		edges = append(edges, edge{i, random.Int32N(i)})
	}
	if _, fill := orderAndFill(t, edges, make([]Role, 500)); fill != 0 {
		t.Errorf("the fill is %d", fill)
	}
}

func TestAGridFillsFarLessThanItsBand(t *testing.T) {
	const side = 40
	var edges []edge
	for i := range int32(side * side) {
		if i%side > 0 {
			edges = append(edges, edge{i, i - 1})
		}
		if i >= side {
			edges = append(edges, edge{i, i - side})
		}
	}
	if _, fill := orderAndFill(t, edges, make([]Role, side*side)); fill > side*side*side/3 {
		t.Errorf("the fill is %d, where row by row it is about %d", fill, side*side*side)
	}
}

func TestRolesComeBeforeDegrees(t *testing.T) {
	star := []edge{{0, 1}, {0, 2}, {0, 3}}
	if order, _ := orderAndFill(t, star, []Role{First, Ordinary, Ordinary, Ordinary}); order[0] != 0 {
		t.Errorf("the order is %v, want the first vertex first", order)
	}
	if order, _ := orderAndFill(t, star, []Role{Releasing, Held, Held, Ordinary}); !slices.Equal(order[:2], []int32{3, 0}) {
		t.Errorf("the order is %v, want the held vertices last", order)
	}
}
