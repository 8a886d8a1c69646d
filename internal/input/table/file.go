package table

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

// readSize is the number of bytes that are read between checks for cancellation.
const readSize = 1 << 20

// ReadFile returns the bytes of a file, decompressed if it is gzipped. It is an error if there are
// more than limit.
func ReadFile(path string, limit int64) ([]byte, error) {
	return readFile(context.Background(), path, limit)
}

func readFile(ctx context.Context, path string, limit int64) ([]byte, error) {
	data, err := readAtMost(ctx, path, limit)
	var pathErr *fs.PathError
	switch file := (fault.Place{File: path}); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, file.Errorf("there is no such file")
	case errors.Is(err, errTooLarge):
		return nil, file.Errorf("holds more than %s, which is the limit for this file", memory.Format(float64(limit)))
	case errors.As(err, &pathErr):
		return nil, file.Errorf("cannot be read: %v", pathErr.Err)
	case err != nil:
		return nil, file.Errorf("is damaged or cut short: %v", err)
	}
	return data, nil
}

var errTooLarge = errors.New("too large")

func readAtMost(ctx context.Context, path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // The file is only read.
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	var data []byte
	if size := info.Size(); size > readSize && size <= limit {
		data, err = readInParallel(ctx, file, int(size))
	} else {
		data, err = readLimited(interruptible{ctx, file}, size, limit)
	}
	if err != nil || !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, err
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	// A first pass only measures, so that a file beyond the limit takes no memory.
	size, err := io.Copy(io.Discard, io.LimitReader(interruptible{ctx, unzipped}, limit+1))
	if err != nil {
		return nil, err
	}
	if err := unzipped.Reset(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	return readLimited(interruptible{ctx, unzipped}, size, limit)
}

// readInParallel reads a file on all cores, since most of the time goes to page faults in the new
// buffer.
func readInParallel(ctx context.Context, file io.ReaderAt, size int) ([]byte, error) {
	data := make([]byte, size)
	return data, parallel.Chunks(ctx, 0, size, readSize, func(_, from, to int) error {
		_, err := file.ReadAt(data[from:to], int64(from))
		return err
	})
}

// interruptible reads a little at a time, until its context ends.
type interruptible struct {
	ctx context.Context
	r   io.Reader
}

func (i interruptible) Read(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.r.Read(p[:min(len(p), readSize)])
}

func readLimited(r io.Reader, expected, limit int64) ([]byte, error) {
	if expected > limit {
		return nil, errTooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	n, err := buffer.ReadFrom(io.LimitReader(r, limit+1))
	if n > limit {
		return nil, errTooLarge
	}
	return buffer.Bytes(), err
}
