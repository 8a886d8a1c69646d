package memory

import "unsafe"

// Make is make([]T, n) for an array that may be very large. It is then backed by
// huge pages where the system allows, which are much quicker to fill and to sweep.
func Make[T any](n int) []T {
	const worthwhile = 8 << 20 // a block of this size also starts on a page
	s := make([]T, n)
	if bytes := n * int(unsafe.Sizeof(*new(T))); bytes >= worthwhile {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), bytes))
	}
	return s
}
