// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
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
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	file, err := createBeside(target)
	if err != nil {
		return fault.Place{File: path}.Errorf("cannot be written: %v; name a file in a folder that exists and that you may write to", cause(err))
	}
	err = errors.Join(fill(ctx, file, strings.HasSuffix(strings.ToLower(path), ".gz"), write), file.Close())
	if err == nil {
		err = replace(file.Name(), target)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error is the one to report
		return fmt.Errorf("%s was not written, and any earlier file is unchanged: %w", path, cause(err))
	}
	return nil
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
