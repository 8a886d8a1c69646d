package lu

import "slices"

// entry is a nonzero in a row or column.
type entry struct {
	index int32
	value float64
}

// lines holds many short lists in one array. A list that outgrows its room moves to the end.
type lines[T any] struct {
	spans []span
	pool  []T
}

type span struct{ start, end, limit int32 }

// layOut empties the lists and gives list i room for counts[i] + spare items.
func (l *lines[T]) layOut(counts []int32, spare int32) {
	l.spans = resize(l.spans, len(counts))
	at := int32(0)
	for i, count := range counts {
		l.spans[i] = span{at, at, at + count + spare}
		at += count + spare
	}
	l.pool = resize(l.pool, int(at))
}

func (l *lines[T]) line(i int32) []T { return l.pool[l.spans[i].start:l.spans[i].end] }

func (l *lines[T]) count(i int32) int32 { return l.spans[i].end - l.spans[i].start }

// put adds an item to a list that is known to have room.
func (l *lines[T]) put(i int32, item T) {
	s := &l.spans[i]
	l.pool[s.end] = item
	s.end++
}

// reserve makes room for more items in list i.
func (l *lines[T]) reserve(i, more int32) {
	if s := &l.spans[i]; s.end+more > s.limit {
		l.move(s, more)
	}
}

func (l *lines[T]) move(s *span, more int32) {
	start, count := int32(len(l.pool)), s.end-s.start
	room := count + count/2 + more + 3
	l.pool = slices.Grow(l.pool, int(room))[:start+room]
	copy(l.pool[start:], l.pool[s.start:s.end])
	*s = span{start, start + count, start + room}
}

// removeAt removes the k'th item of list i, putting the last in its place.
func (l *lines[T]) removeAt(i int32, k int) {
	s := &l.spans[i]
	s.end--
	l.pool[int(s.start)+k] = l.pool[s.end]
}

func (l *lines[T]) empty(i int32) { l.spans[i].end = l.spans[i].start }

// take removes the entry with the given index from list i and returns its value.
func take(l *lines[entry], i, index int32) float64 {
	for k, e := range l.line(i) {
		if e.index == index {
			l.removeAt(i, k)
			return e.value
		}
	}
	return 0
}

// resize returns a slice of length n and any content, in s's memory if it fits.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// buckets groups the rows or the columns of a matrix by their count of entries,
// in doubly linked lists.
type buckets struct{ first, next, previous []int32 }

const none = -1

func (b *buckets) reset(items, largestCount int) {
	b.first, b.next, b.previous = resize(b.first, largestCount+1), resize(b.next, items), resize(b.previous, items)
	for count := range b.first {
		b.first[count] = none
	}
}

func (b *buckets) insert(i, count int32) {
	head := b.first[count]
	b.first[count], b.next[i], b.previous[i] = i, head, none
	if head != none {
		b.previous[head] = i
	}
}

func (b *buckets) remove(i, count int32) {
	next, previous := b.next[i], b.previous[i]
	if previous == none {
		b.first[count] = next
	} else {
		b.next[previous] = next
	}
	if next != none {
		b.previous[next] = previous
	}
}
