package highs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
)

// The build's minified exports, beside those of the C API.
const (
	exportConstructors = "v"
	exportMalloc       = "uc"
)

const maxMemory = 2 << 30 // the most that the build can address

var errOutOfMemory = errors.New("the model needs more than the 2 GiB of memory that HiGHS has as WebAssembly; set " +
	libraryVariable + " to the shared library of HiGHS, or choose another solver")

// webAssembly compiles the build when it is first needed.
type webAssembly struct {
	compile     func() (compiledBuild, error)
	memoryLimit uint64
}

type compiledBuild struct {
	runtime wazero.Runtime
	module  wazero.CompiledModule
}

// builds holds a *webAssembly for each path, so that a program compiles it once.
var builds sync.Map

func findWebAssembly() (*Solver, error) {
	path, err := installedPath()
	if err == nil {
		_, err = os.Stat(path)
	}
	if err != nil {
		return nil, ErrNotInstalled
	}
	build, _ := builds.LoadOrStore(path, &webAssembly{
		compile:     sync.OnceValues(func() (compiledBuild, error) { return compile(path) }),
		memoryLimit: maxMemory,
	})
	return &Solver{loader: build.(*webAssembly), version: buildVersion, path: path}, nil
}

func compile(path string) (compiledBuild, error) {
	code, err := os.ReadFile(path)
	if err == nil {
		err = verify(code)
	}
	if err != nil {
		return compiledBuild{}, fmt.Errorf("%s: %w; run `recourse solvers install highs` again", path, err)
	}
	ctx, config := context.Background(), wazero.NewRuntimeConfig()
	if cache, err := wazero.NewCompilationCacheWithDir(filepath.Dir(path)); err == nil { // else it compiles each time
		config = config.WithCompilationCache(cache)
	}
	runtime := wazero.NewRuntimeWithConfig(ctx, config)
	module, err := runtime.CompileModule(ctx, code)
	if err != nil { // the cache may be full, read-only or damaged
		runtime = wazero.NewRuntime(ctx)
		module, err = runtime.CompileModule(ctx, code)
	}
	if err == nil {
		err = provideImports(ctx, runtime, module)
	}
	if err != nil {
		return compiledBuild{}, fmt.Errorf("compiling %s: %w", path, err)
	}
	return compiledBuild{runtime, module}, nil
}

// wasmMachine is a fresh instance of the build, whose memory goes when it closes.
type wasmMachine struct {
	ctx         context.Context
	module      api.Module
	log         io.Writer
	memoryLimit uint64
	outOfMemory bool
}

// machineKey is where an import finds its machine in the context of a call.
type machineKey struct{}

func (w *webAssembly) start(ctx context.Context, log io.Writer) (machine, error) {
	build, err := w.compile()
	if err != nil {
		return nil, err
	}
	m := &wasmMachine{log: log, memoryLimit: w.memoryLimit}
	m.ctx = context.WithValue(ctx, machineKey{}, m)
	if m.module, err = build.runtime.InstantiateModule(m.ctx, build.module, wazero.NewModuleConfig().WithName("")); err != nil {
		return nil, err
	}
	if _, err := m.callExport(exportConstructors); err != nil {
		m.close()
		return nil, err
	}
	return m, nil
}

func (m *wasmMachine) call(function string, args ...uint64) (uint64, error) {
	return m.callExport(functions[function], args...)
}

func (m *wasmMachine) callExport(name string, args ...uint64) (uint64, error) {
	results, err := m.module.ExportedFunction(name).Call(m.ctx, args...)
	switch {
	case m.outOfMemory:
		return 0, errOutOfMemory
	case errors.Is(err, errAborted):
		return 0, errAborted // without its stack trace of nameless functions
	case err != nil:
		return 0, fmt.Errorf("HiGHS crashed: %w", err)
	case len(results) == 0:
		return 0, nil
	}
	return uint64(uint32(results[0])), nil
}

func (m *wasmMachine) alloc(size int) (uint64, error) {
	if size >= maxMemory {
		return 0, errOutOfMemory
	}
	return m.callExport(exportMalloc, uint64(size))
}

func (m *wasmMachine) bytes(address uint64, size int) []byte {
	view, _ := m.module.Memory().Read(uint32(address), uint32(size)) // in range, as alloc gave it
	return view
}

// attach has nothing to connect: the log is the build's standard output, and its
// clock watches the context.
func (m *wasmMachine) attach(uint64, bool) (first, last []Option) {
	return []Option{{"threads", "1"}}, nil
}

func (m *wasmMachine) close() { _ = m.module.Close(context.Background()) } // it holds only memory
