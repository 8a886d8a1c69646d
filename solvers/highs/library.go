package highs

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

const (
	libraryVariable = "HIGHS_LIBRARY"
	// leastMinor is that of 1.7, the first version that tells the size of its integers.
	leastMinor = 7
	// resetScheduler is the one function that only a library needs.
	resetScheduler = "Highs_resetGlobalScheduler"
)

// The kinds of callback.
const (
	onLog     = 0
	onSimplex = 1
	onIPM     = 2
	onMIP     = 6
)

// library holds the addresses of a shared library's functions.
type library map[string]uintptr

// usualLibraries returns the libraries that exist where conda, Homebrew, a
// system package or `cmake --install` puts one. The working folder is never searched.
func usualLibraries() []string {
	conda := os.Getenv("CONDA_PREFIX")
	var folders, names []string
	if conda != "" {
		folders = []string{filepath.Join(conda, "lib"), filepath.Join(conda, "Library", "bin")}
	}
	switch runtime.GOOS {
	case "windows":
		names, folders = []string{"highs.dll", "libhighs.dll"}, append(folders, filepath.SplitList(os.Getenv("PATH"))...)
	case "darwin":
		names, folders = []string{"libhighs.dylib"}, append(folders, "/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib")
	default:
		names, folders = []string{"libhighs.so.1", "libhighs.so"}, append(folders, filepath.SplitList(os.Getenv("LD_LIBRARY_PATH"))...)
		folders = append(folders, "/usr/local/lib", "/usr/local/lib64", "/usr/lib", "/usr/lib64",
			"/usr/lib/x86_64-linux-gnu", "/usr/lib/aarch64-linux-gnu", "/home/linuxbrew/.linuxbrew/lib")
	}
	var found []string
	for _, folder := range folders {
		for _, name := range names {
			path := filepath.Join(folder, name)
			if _, err := os.Stat(path); err == nil && filepath.IsAbs(path) {
				found = append(found, path)
			}
		}
	}
	return found
}

func openLibrary(path string) (*Solver, error) {
	const remedy = "set " + libraryVariable + " to the shared library of a recent HiGHS, or unset it and run `recourse solvers install highs`"
	place := fault.Place{File: path}
	handle, err := loadLibrary(path)
	if err != nil {
		return nil, place.Errorf("cannot be loaded as HiGHS: %v; %s", err, remedy)
	}
	l, missing := library{}, ""
	for _, name := range append(slices.Sorted(maps.Keys(functions)), resetScheduler) {
		if l[name], err = findSymbol(handle, name); err != nil {
			missing = name
		}
	}
	version := ""
	if l["Highs_versionMajor"] != 0 && l["Highs_versionMinor"] != 0 && l["Highs_versionPatch"] != 0 {
		major, minor := int32(l.invoke("Highs_versionMajor")), int32(l.invoke("Highs_versionMinor"))
		version = fmt.Sprintf("%d.%d.%d", major, minor, int32(l.invoke("Highs_versionPatch")))
		if major == 1 && minor < leastMinor {
			return nil, place.Errorf("is HiGHS %s, but 1.%d or later is needed; %s", version, leastMinor, remedy)
		}
	}
	if missing != "" {
		return nil, place.Errorf("has no function %s, so it is not HiGHS 1.%d or later; %s", missing, leastMinor, remedy)
	}
	return &Solver{loader: l, version: version, path: path}, nil
}

func (l library) invoke(function string, args ...uint64) uint64 {
	words := make([]uintptr, len(args))
	for i, arg := range args {
		words[i] = uintptr(arg)
	}
	result, _, _ := purego.SyscallN(l[function], words...)
	return uint64(result)
}

// nativeMachine lends pinned Go memory to a library.
type nativeMachine struct {
	library
	ctx    context.Context
	log    io.Writer
	number uintptr // by which a callback finds the machine
	blocks map[uint64][]byte
	pinner runtime.Pinner
}

var (
	machines     sync.Map // of *nativeMachine, by number
	machineCount atomic.Uintptr
)

func (l library) start(ctx context.Context, log io.Writer) (machine, error) {
	m := &nativeMachine{library: l, ctx: ctx, log: log, number: machineCount.Add(1), blocks: map[uint64][]byte{}}
	machines.Store(m.number, m)
	return m, nil
}

func (m *nativeMachine) call(function string, args ...uint64) (uint64, error) {
	return m.invoke(function, args...), nil
}

func (m *nativeMachine) alloc(size int) (uint64, error) {
	words := make([]uint64, size/8+1) // aligned for doubles, and never empty
	m.pinner.Pin(&words[0])
	address := uint64(uintptr(unsafe.Pointer(&words[0])))
	m.blocks[address] = unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), size)
	return address, nil
}

func (m *nativeMachine) bytes(address uint64, size int) []byte { return m.blocks[address][:size] }

func (m *nativeMachine) attach(instance uint64, logging bool) (first, last []Option) {
	m.invoke("Highs_setCallback", instance, uint64(callback()), uint64(m.number))
	for _, kind := range []uint64{onLog, onSimplex, onIPM, onMIP} {
		m.invoke("Highs_startCallback", instance, kind)
	}
	first = []Option{{"log_to_console", "false"}}
	if !logging {
		return first, nil
	}
	// Up to 1.13, HiGHS logs nothing, even to a callback, unless it has a console or
	// a file. It closes the file only when it is given another name.
	return append(first, Option{"log_file", os.DevNull}), []Option{{"log_file", ""}}
}

// close also ends the thread's scheduler. Up to 1.11 that outlives the instance, and
// a later solve on the thread would be refused any other number of threads.
func (m *nativeMachine) close() {
	const blocking = 1
	m.invoke(resetScheduler, blocking)
	machines.Delete(m.number)
	m.pinner.Unpin()
}

// callback is made once, as a program can have only so many. The first field of
// its reply, in every version of HiGHS, is an int that asks for an interrupt.
var callback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(kind int32, message *byte, _ uintptr, interrupt *int32, number uintptr) uintptr {
		found, _ := machines.Load(number)
		switch m, known := found.(*nativeMachine); {
		case !known:
		case kind == onLog:
			_, _ = m.log.Write(cString(message)) // a log that fails does not fail the solve
		case interrupt != nil && m.ctx.Err() != nil:
			*interrupt = 1
		}
		return 0
	})
})

func cString(start *byte) []byte {
	length := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(start), length)) != 0 {
		length++
	}
	return unsafe.Slice(start, length)
}
