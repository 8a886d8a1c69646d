package ldl

import "context"

const (
	// targetTasks is about how many tasks the work is cut into, if each then has
	// minTaskWork (in entries of L), enough to pay for waking a goroutine.
	targetTasks = 128
	minTaskWork = 40_000
	// copyGap keeps the copies of two tasks out of one cache line.
	copyGap = 8
)

// task is a run of whole subtrees of fronts. It refers to the unknowns of the
// top fronts through private copies, slots of its own past the end of each vector, so
// that no two tasks write to one place.
type task struct{ from, to int32 }

// schedule cuts the tree of fronts into tasks and a top.
func (f *Factor) schedule(ctx context.Context) {
	work, total := make([]int, len(f.fronts)), 0
	for i := range f.fronts {
		fr := &f.fronts[i]
		own := fr.packedSize() + fr.updateSize() + 4*len(f.entriesOf(fr.thinFrom, fr.thinTo))
		work[i], total = work[i]+own, total+own
		if fr.parent != none {
			work[fr.parent] += work[i]
		}
	}
	limit := max(total/targetTasks, minTaskWork)
	onTop := make([]bool, len(f.Position))
	from, load := int32(0), 0
	closeTask := func(to int32) {
		if from < to {
			f.tasks = append(f.tasks, task{from, to})
		}
		from, load = to, 0
	}
	for i := range int32(len(f.fronts)) {
		switch fr := &f.fronts[i]; {
		case work[i] > limit && !fr.batch:
			closeTask(i)
			from, f.top = i+1, append(f.top, i)
			for k := fr.from; k < fr.to; k++ {
				onTop[k] = true
			}
		case fr.parent == none || work[fr.parent] > limit:
			fr.handsOver = true
			if load += work[i]; load >= limit/2 {
				closeTask(i + 1)
			}
		}
	}
	closeTask(int32(len(f.fronts)))
	f.addCopies(ctx, onTop)
}

// addCopies points every reference from a task to the top at a copy.
func (f *Factor) addCopies(ctx context.Context, onTop []bool) {
	n := int32(len(f.Position))
	latest := make([]int32, n) // the latest copy of each unknown
	for _, t := range f.tasks {
		if ctx.Err() != nil {
			return
		}
		first := n + int32(len(f.copyOf))
		redirect := func(unknowns []int32) {
			for s, i := range unknowns {
				if !onTop[i] {
					continue
				}
				if latest[i] < first {
					latest[i] = n + int32(len(f.copyOf))
					f.copyOf = append(f.copyOf, i)
				}
				unknowns[s] = latest[i]
			}
		}
		for i := t.from; i < t.to; i++ {
			fr := &f.fronts[i]
			redirect(f.entriesOf(fr.thinFrom, fr.thinTo))
			redirect(f.entriesOf(fr.from, fr.to))
			redirect(f.boundaryOf(fr))
		}
		for range copyGap {
			f.copyOf = append(f.copyOf, none)
		}
	}
}

// allocate places each front's factor and update. An update that stays in its
// task, or in the top, goes on a stack, from which the parent takes its children's.
func (f *Factor) allocate() {
	var packed, handed, stack int
	place := func(fr *front, height int) int {
		for c := fr.child; c != none; c = f.fronts[c].sibling {
			if child := &f.fronts[c]; !child.handsOver {
				height -= child.updateSize()
			}
		}
		fr.packedAt, packed = packed, packed+fr.packedSize()
		if fr.handsOver {
			fr.updateAt, handed = handed, handed+fr.updateSize()
			return height
		}
		fr.updateAt, stack = height, max(stack, height+fr.updateSize())
		return height + fr.updateSize()
	}
	var matrix, vector int
	run := func(fr *front, height int) int {
		matrix, vector = max(matrix, fr.height()*fr.width()), max(vector, fr.height())
		return place(fr, height)
	}
	newWorkspace := func() workspace {
		return workspace{make([]float64, matrix), make([]float64, stack), make([]float64, vector)}
	}
	for _, t := range f.tasks {
		for i, height := t.from, 0; i < t.to; i++ {
			height = run(&f.fronts[i], height)
		}
	}
	f.workers = make([]workspace, max(1, min(f.threads, len(f.tasks))))
	for w := 1; w < len(f.workers); w++ {
		f.workers[w] = newWorkspace()
	}
	height := 0
	for _, i := range f.top {
		height = run(&f.fronts[i], height)
	}
	f.workers[0] = newWorkspace() // which serves the top too
	f.packed, f.handed = make([]float64, packed), make([]float64, handed)
	f.inverse = make([]float64, len(f.Position))
}
