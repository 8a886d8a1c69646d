package mindegree

// queue holds vertices in doubly linked lists, one for each key from 0 to n.
// The head of the list of key d is the extra link n+d.
type queue struct {
	next, previous []int32
	n, lowest      int32
}

func newQueue(n int) queue {
	q := queue{next: make([]int32, 2*n+1), previous: make([]int32, n), n: int32(n)}
	for i := range q.next {
		q.next[i] = none
	}
	return q
}

func (q *queue) add(i, key int32) {
	head := q.n + key
	q.next[i], q.previous[i] = q.next[head], head
	if q.next[i] != none {
		q.previous[q.next[i]] = i
	}
	q.next[head], q.lowest = i, min(q.lowest, key)
}

func (q *queue) remove(i int32) {
	q.next[q.previous[i]] = q.next[i]
	if q.next[i] != none {
		q.previous[q.next[i]] = q.previous[i]
	}
}

// least returns the newest vertex with the least key. The queue must not be empty.
func (q *queue) least() int32 {
	for q.next[q.n+q.lowest] == none {
		q.lowest++
	}
	return q.next[q.n+q.lowest]
}
