package highs

import (
	"context"
	"errors"
	"time"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
)

const (
	pageSize     = 1 << 16
	notSupported = 52 // WASI's ENOSYS
)

var errAborted = errors.New("HiGHS stopped on an internal error")

// anImport takes its arguments from the stack and returns its result, if it has one.
type anImport func(m *wasmMachine, memory api.Memory, stack []uint64) uint64

// imports are all that the build can ask of the world, under their minified
// names. It gets clocks, memory and a log, and no files or network.
var imports = map[string]anImport{
	"a": abort,        // __cxa_throw
	"b": abort,        // exit
	"c": milliseconds, // emscripten_get_now
	"d": refuse,       // fd_close
	"e": refuseCall,   // fcntl64
	"f": write,        // fd_write
	"g": refuse,       // fd_read
	"h": refuseCall,   // ioctl
	"i": refuseCall,   // openat
	"j": milliseconds, // emscripten_date_now
	"k": abort,        // abort
	"l": ignore,       // setitimer
	"m": ignore,       // tzset
	"n": ignore,       // environ_get
	"o": noVariables,  // environ_sizes_get
	"p": nanoseconds,  // clock_time_get
	"q": growMemory,   // emscripten_resize_heap
	"r": abort,        // proc_exit
	"s": ignore,       // emscripten_runtime_keepalive_clear
	"t": refuse,       // fd_seek
}

func provideImports(ctx context.Context, runtime wazero.Runtime, build wazero.CompiledModule) error {
	host := runtime.NewHostModuleBuilder("a")
	for _, wanted := range build.ImportedFunctions() {
		_, name, _ := wanted.Import()
		provide, hasResult := imports[name], len(wanted.ResultTypes()) > 0
		function := func(ctx context.Context, caller api.Module, stack []uint64) {
			// HiGHS reads its clock all the time, so this is where a solve is stopped.
			// Having wazero watch the context would slow every loop.
			if err := ctx.Err(); err != nil {
				panic(err)
			}
			if result := provide(ctx.Value(machineKey{}).(*wasmMachine), caller.Memory(), stack); hasResult {
				stack[0] = result
			}
		}
		host.NewFunctionBuilder().WithGoModuleFunction(api.GoModuleFunc(function), wanted.ParamTypes(), wanted.ResultTypes()).Export(name)
	}
	_, err := host.Instantiate(ctx)
	return err
}

// abort unwinds the call, which wazero returns as an error.
func abort(*wasmMachine, api.Memory, []uint64) uint64      { panic(errAborted) }
func ignore(*wasmMachine, api.Memory, []uint64) uint64     { return 0 }
func refuse(*wasmMachine, api.Memory, []uint64) uint64     { return notSupported }
func refuseCall(*wasmMachine, api.Memory, []uint64) uint64 { return api.EncodeI32(-notSupported) }

// epoch makes the clocks monotonic. HiGHS uses only their differences.
var epoch = time.Now()

func milliseconds(*wasmMachine, api.Memory, []uint64) uint64 {
	return api.EncodeF64(time.Since(epoch).Seconds() * 1000)
}

func nanoseconds(_ *wasmMachine, memory api.Memory, stack []uint64) uint64 {
	memory.WriteUint64Le(uint32(stack[2]), uint64(time.Since(epoch)))
	return 0
}

func noVariables(_ *wasmMachine, memory api.Memory, stack []uint64) uint64 {
	memory.WriteUint32Le(uint32(stack[0]), 0)
	memory.WriteUint32Le(uint32(stack[1]), 0)
	return 0
}

// write sends a list of buffers, each an address and a length, to the log.
func write(m *wasmMachine, memory api.Memory, stack []uint64) uint64 {
	list, count, total := uint32(stack[1]), uint32(stack[2]), uint32(0)
	for i := range count {
		address, _ := memory.ReadUint32Le(list + 8*i)
		length, _ := memory.ReadUint32Le(list + 8*i + 4)
		text, _ := memory.Read(address, length)
		_, _ = m.log.Write(text) // a log that fails does not fail the solve
		total += length
	}
	memory.WriteUint32Le(uint32(stack[3]), total)
	return 0
}

// growMemory grows by at least half, as growing may copy the whole memory.
func growMemory(m *wasmMachine, memory api.Memory, stack []uint64) uint64 {
	wanted, size := uint64(uint32(stack[0])), uint64(memory.Size())
	if wanted <= m.memoryLimit {
		target := min(max(wanted, size+size/2), m.memoryLimit)
		if _, grown := memory.Grow(uint32((target - size + pageSize - 1) / pageSize)); grown {
			return 1
		}
	}
	m.outOfMemory = true
	panic(errOutOfMemory)
}
