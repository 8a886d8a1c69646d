package mps

import (
	"io"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

// ReadFile reads the model in a file, as [Read] does.
func ReadFile(path string) (p *modeling.Problem, warnings []string, err error) {
	file, err := mpsfile.Kind.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return Read(file, path)
}

// Read reads a model in free or fixed MPS, plain or compressed with gzip, of
// at most 4 GiB after decompression. The name of its source is for messages.
// The warnings tell of whatever another solver might read differently.
func Read(source io.Reader, name string) (p *modeling.Problem, warnings []string, err error) {
	return read(source, name, modelfile.MaxFileSize)
}

func read(source io.Reader, name string, limit int64) (*modeling.Problem, []string, error) {
	var warnings modelfile.Warnings
	file, err := mpsfile.Read(source, name, limit, &warnings)
	if err != nil {
		return nil, nil, err
	}
	return file.Problem, warnings.List(), nil
}
