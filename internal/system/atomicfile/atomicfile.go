// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

const bufferSize = 1 << 18

// Write gives write a temporary file beside path, and renames it to path once
// it is complete and on disk. If write fails or ctx ends, an earlier file at
// path stays as it was. A path that ends in .gz is compressed. A link is
// followed, and an earlier file's permissions are kept.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	file, target, err := create(path)
	if err != nil {
		return err
	}
	// Work that cannot be interrupted may outlive the program, which then leaves nothing behind.
	defer context.AfterFunc(ctx, func() { discard(file) })()
	err = errors.Join(fill(ctx, file, strings.HasSuffix(strings.ToLower(path), ".gz"), write), file.Close())
	if err == nil {
		err = replace(file.Name(), target)
	}
	if err != nil {
		discard(file)
		return fmt.Errorf("%s was not written, and any earlier file is unchanged: %w", path, cmp.Or(ctx.Err(), cause(err)))
	}
	return nil
}

// Check reports what would keep [Write] from starting, so that it is known before any work is done.
func Check(path string) error {
	file, _, err := create(path)
	if err == nil {
		discard(file)
	}
	return err
}

// create returns a temporary file, and the target that it is to replace.
func create(path string) (file *os.File, target string, err error) {
	target = path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	if isProtected(target) {
		return nil, "", fault.Place{File: path}.Errorf("is write-protected, and is left as it is; name another file, or allow writing to this one")
	}
	if file, err = createBeside(target); err != nil {
		return nil, "", fault.Place{File: path}.Errorf("cannot be written: %v; name a file in a folder that exists and that you may write to", cause(err))
	}
	return file, target, nil
}

// isProtected reports whether a file may not be written, which would not stop a rename from replacing it.
func isProtected(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close() // nothing was written
	}
	return info.Mode().Perm()&0o222 == 0 || errors.Is(err, fs.ErrPermission)
}

// discard removes a temporary file, which may be closed or gone already.
func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}

// replace renames a file on to the target. Windows refuses that while the target is open, as it is in Excel.
func replace(temporary, target string) error {
	if err := os.Rename(temporary, target); err != nil {
		return fmt.Errorf("it cannot be replaced (%w); if it is open in Excel or another program, close it and try again", errors.Unwrap(err))
	}
	return nil
}

func createBeside(target string) (*os.File, error) {
	earlier, err := os.Stat(target)
	if err == nil && !earlier.Mode().IsRegular() {
		return nil, errors.New("it is not an ordinary file")
	}
	name := filepath.Join(filepath.Dir(target), ".recourse-"+rand.Text()[:10]+".tmp")
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil && earlier != nil {
		_ = file.Chmod(earlier.Mode().Perm()) // not every file system keeps permissions
	}
	return file, err
}

func fill(ctx context.Context, file *os.File, compress bool, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(interruptible{ctx, file}, bufferSize)
	var err error
	if compress {
		zipped, _ := gzip.NewWriterLevel(buffer, gzip.BestSpeed) // fails only on a bad level
		err = errors.Join(write(zipped), zipped.Close())
	} else {
		err = write(buffer)
	}
	if err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	return file.Sync()
}

// cause drops the name of the temporary file from an error of the system.
func cause(err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}

type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(p)
}
