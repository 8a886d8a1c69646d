package highs

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strconv"
	"sync"
	"time"
)

// grace is how long HiGHS has, after a deadline, to hand over its best solution.
const grace = 700 * time.Millisecond

// session is one instance of HiGHS. After an error its methods do nothing and
// return zeros, so a run of calls needs one check at its end.
type session struct {
	machine  machine
	instance uint64
	intSize  int // of HighsInt, which is 4 or 8 bytes by build
	err      error
}

// withSession runs work on a new instance of HiGHS. HiGHS does not always stop
// when asked, so once ctx ends the work is left to wind down by itself, and the
// error is that of ctx.
func (s *Solver) withSession(ctx context.Context, log io.Writer, work func(*session) error) error {
	wanted, abandon := context.WithCancel(context.Background())
	defer abandon()
	gate := &gatedWriter{w: log}
	defer gate.shut()

	done := make(chan error, 1)
	go func() { done <- runSession(wanted, s.loader, gate, work) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		select {
		case err := <-done:
			return err
		case <-time.After(grace):
		}
	}
	return ctx.Err()
}

func runSession(ctx context.Context, l loader, log *gatedWriter, work func(*session) error) error {
	runtime.LockOSThread() // HiGHS keeps its scheduler in thread-local storage
	defer runtime.UnlockOSThread()
	m, err := l.start(ctx, log)
	if err != nil {
		return err
	}
	defer m.close()
	h := &session{machine: m}
	if h.instance, err = m.call("Highs_create"); err != nil {
		return err
	}
	defer h.call("Highs_destroy")
	h.intSize = int(h.call("Highs_getSizeofHighsInt"))
	h.set("output_flag", "false")
	first, last := m.attach(h.instance, log.isOpen())
	h.setAll(first)
	defer h.setAll(last)
	h.set("output_flag", strconv.FormatBool(log.isOpen()))
	if err := work(h); h.err == nil {
		return err
	}
	return h.err
}

// call returns the status or the small integer that a function returns.
func (h *session) call(function string, args ...uint64) int32 {
	if h.err != nil {
		return 0
	}
	var result uint64
	result, h.err = h.machine.call(function, append([]uint64{h.instance}, args...)...)
	return int32(result)
}

// must calls a function that may warn but must not fail.
func (h *session) must(function string, args ...uint64) {
	if h.call(function, args...) < 0 {
		h.err = fmt.Errorf("HiGHS refused the model in %s; its log gives the cause", function)
	}
}

// set reports whether HiGHS took an option, whatever its type.
func (h *session) set(name, value string) bool {
	return h.call("Highs_setStringOptionValue", h.text(name), h.text(value)) == 0
}

func (h *session) setAll(options []Option) {
	for _, option := range options {
		h.set(option.Name, option.Value)
	}
}

// space returns the address of count values of the given size, and has fill write each.
func (h *session) space(count, size int, fill func(i int, value []byte)) (address uint64) {
	if h.err == nil {
		address, h.err = h.machine.alloc(count * size)
	}
	if h.err == nil {
		block := h.machine.bytes(address, count*size)
		for i := range count {
			fill(i, block[i*size:(i+1)*size])
		}
	}
	return address
}

func (h *session) text(s string) uint64 {
	s += "\x00"
	return h.space(len(s), 1, func(i int, value []byte) { value[0] = s[i] })
}

// doubles passes count numbers, which it asks for in order.
func (h *session) doubles(count int, at func(i int) float64) uint64 {
	return h.space(count, 8, func(i int, value []byte) { binary.LittleEndian.PutUint64(value, math.Float64bits(at(i))) })
}

// ints passes count values of HighsInt, none of them negative.
func (h *session) ints(count int, at func(i int) int) uint64 {
	return h.space(count, h.intSize, func(i int, value []byte) {
		clear(value)
		binary.LittleEndian.PutUint32(value, uint32(at(i)))
	})
}

// output returns room for count results of up to 8 bytes each, all zero.
func (h *session) output(count int) uint64 {
	return h.space(count, 8, func(_ int, value []byte) { clear(value) })
}

func (h *session) readDoubles(address uint64, count int) []float64 {
	values := make([]float64, count)
	if h.err == nil {
		block := h.machine.bytes(address, 8*count)
		for i := range values {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(block[8*i:]))
		}
	}
	return values
}

// readInt reads an output that is below 2^31, whatever its width.
func (h *session) readInt(address uint64) int {
	if h.err != nil {
		return 0
	}
	return int(int32(binary.LittleEndian.Uint32(h.machine.bytes(address, 4))))
}

// info returns the address of one figure about the last run.
func (h *session) info(getter, name string) uint64 {
	address := h.output(1)
	h.call(getter, h.text(name), address)
	return address
}

// count returns a figure that is 0 if HiGHS does not have it.
func (h *session) count(name string) int {
	return max(h.readInt(h.info("Highs_getIntInfoValue", name)), 0)
}

// gatedWriter keeps an abandoned solve from writing to its caller's log.
type gatedWriter struct {
	mutex sync.Mutex
	w     io.Writer
}

func (g *gatedWriter) Write(text []byte) (int, error) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.w == nil {
		return len(text), nil
	}
	return g.w.Write(text)
}

func (g *gatedWriter) isOpen() bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.w != nil
}

func (g *gatedWriter) shut() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.w = nil
}
