package highs

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/atomicfile"
)

// The one WebAssembly build that the loader knows: its names are minified, and
// differ from one build to another.
const (
	npmVersion    = "1.15.4"
	npmPackage    = "highs@" + npmVersion
	buildVersion  = "1.15.1" // of the HiGHS in it
	buildFile     = "package/build/highs.wasm"
	buildChecksum = "f13134e3e335e7bad984ff12abeb41e86e0eeeb1752ae8a85322cc6839df8acd"
)

const maxUnpacked = 64 << 20 // many times the package's size

// Install checks the WebAssembly build of HiGHS against its SHA-256, keeps it in
// the user's cache folder and returns it, compiled. It takes the build from a
// tarball of the npm package highs; with none named, it runs npm to fetch one.
func Install(ctx context.Context, tarball string) (*Solver, error) {
	path, err := installedPath()
	if err != nil {
		return nil, fault.Errorf("there is no cache folder to keep HiGHS in: %v", err)
	}
	code, err := obtain(ctx, tarball, path)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	err = atomicfile.Write(ctx, path, func(w io.Writer) error {
		_, err := w.Write(code)
		return err
	})
	if err != nil {
		return nil, err
	}
	builds.Delete(path)
	s, err := findWebAssembly()
	if err != nil {
		return nil, err
	}
	return s, s.withSession(ctx, nil, func(*session) error { return nil })
}

func installedPath() (string, error) {
	cache, err := os.UserCacheDir()
	return filepath.Join(cache, "recourse", "highs-"+npmVersion, "highs.wasm"), err
}

func obtain(ctx context.Context, tarball, installed string) ([]byte, error) {
	if tarball != "" {
		return unpack(tarball)
	}
	if code, err := os.ReadFile(installed); err == nil && verify(code) == nil {
		return code, nil
	}
	return download(ctx)
}

// download runs `npm pack`, which honours the user's registry and proxy settings
// and runs none of the package's code.
func download(ctx context.Context) ([]byte, error) {
	const remedy = "run `npm pack " + npmPackage + "` on another machine, and here `recourse solvers install highs TARBALL`"
	npm, err := exec.LookPath("npm")
	if err != nil {
		return nil, fault.Errorf("npm is needed to fetch HiGHS; install Node.js, or %s", remedy)
	}
	folder, err := os.MkdirTemp("", "recourse-highs-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }() // the system clears what is left
	command := exec.CommandContext(ctx, npm, "pack", npmPackage, "--ignore-scripts", "--loglevel=error")
	command.Dir, command.WaitDelay = folder, time.Second
	output, err := command.CombinedOutput()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, fmt.Errorf("npm could not fetch %s (%w); %s\n%s", npmPackage, err, remedy, bytes.TrimSpace(output))
	}
	return unpack(filepath.Join(folder, "highs-"+npmVersion+".tgz"))
}

func unpack(tarball string) ([]byte, error) {
	code, err := extract(tarball)
	if err == nil {
		err = verify(code)
	}
	if err != nil {
		return nil, fault.Place{File: tarball}.Errorf("%v; name the file that `npm pack %s` writes", err, npmPackage)
	}
	return code, nil
}

func extract(tarball string) ([]byte, error) {
	file, err := os.Open(tarball)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer func() { _ = file.Close() }() // nothing was written
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		return nil, errors.New("it is not a compressed tarball")
	}
	archive := tar.NewReader(io.LimitReader(unzipped, maxUnpacked))
	for {
		header, err := archive.Next()
		if err != nil {
			return nil, errors.New("it has no " + buildFile)
		}
		if header.Name == buildFile {
			return io.ReadAll(io.LimitReader(archive, maxUnpacked))
		}
	}
}

func verify(code []byte) error {
	if sum := fmt.Sprintf("%x", sha256.Sum256(code)); sum != buildChecksum {
		return fmt.Errorf("its build of HiGHS has the SHA-256 %s, not %s", sum, buildChecksum)
	}
	return nil
}
