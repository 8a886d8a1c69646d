package smps

import (
	"bytes"
	"context"
	"io"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

var kind = modelfile.Kind{Name: "an SMPS file", LongestLine: mpsfile.Kind.LongestLine}

// Sample asks for a sample in place of the whole distribution. The zero value asks for none.
type Sample struct {
	// Scenarios is the most that the tree may have. They are drawn period by period, with
	// about as many branches in each, so that no decision foresees what follows it.
	Scenarios int
	Seed      uint64
}

// ReadFiles returns the deterministic equivalent of a program, or refuses one too large for memory.
//
// Its [modeling.Structure] holds the tree. The first period's rows and columns belong to node 0
// and keep their names, and the others have their node after the name, as in Y(n3). The warnings
// tell of sampling, and of whatever another solver might read differently.
func ReadFiles(ctx context.Context, files Files, sample Sample) (p *modeling.Problem, warnings []string, err error) {
	var sources [3]io.Reader
	for i, path := range []string{files.Core, files.Time, files.Stoch} {
		file, err := kind.Open(path)
		if err != nil {
			return nil, nil, err
		}
		defer func() { _ = file.Close() }() // nothing was written
		sources[i] = file
	}
	return read(ctx, sources, files, sample)
}

func read(ctx context.Context, sources [3]io.Reader, names Files, sample Sample) (*modeling.Problem, []string, error) {
	if sample.Scenarios < 0 {
		return nil, nil, fault.Errorf("a sample cannot have %d scenarios; ask for 1 or more", sample.Scenarios)
	}
	warnings := new(modelfile.Warnings)
	file, err := mpsfile.Read(sources[0], names.Core, modelfile.MaxFileSize, warnings)
	if err != nil {
		return nil, nil, err
	}
	c := newCore(file)
	if err := readTime(sources[1], names.Time, c, warnings); err != nil {
		return nil, nil, err
	}
	d, err := readStoch(sources[2], names.Stoch, c, warnings)
	if err != nil {
		return nil, nil, err
	}
	at := fault.Place{File: names.Stoch}
	nodes, err := grow(c, d, sample, at, warnings)
	if err != nil {
		return nil, nil, err
	}
	p, err := c.expand(ctx, nodes)
	if err != nil {
		return nil, nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, nil, at.Errorf("%v; only a bound may be infinite, and only on its open side", err)
	}
	return p, warnings.List(), nil
}

// cards reads the lines of a time or stoch file.
type cards interface {
	// header reads a line that starts in the first column, in upper case, and reports false if it is data after all.
	header(words []string) (bool, error)
	// data changes nothing if the line is malformed.
	data(fields [][]byte) error
}

// readCards reads up to ENDATA. A line that makes no sense as words is tried by the card columns
// of fixed MPS, in which a name may have spaces.
func readCards(lines *modelfile.Lines, to cards, warnings *modelfile.Warnings) error {
	var fields [][]byte
	ended := false
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if fields = mpsfile.SplitFree(fields[:0], line); len(fields) == 0 || line[0] == '*' {
			continue
		}
		if ended {
			warnings.Add(lines.Place(), "text after ENDATA is ignored")
			continue
		}
		var err error
		isHeader := false
		if ended = len(fields) == 1 && bytes.EqualFold(fields[0], []byte("ENDATA")); ended {
			continue
		}
		if line[0] > ' ' {
			isHeader, err = to.header(strings.Split(strings.ToUpper(string(bytes.Join(fields, []byte(" ")))), " "))
		}
		if !isHeader {
			err = readData(to, line, fields)
		}
		if err != nil {
			return lines.Finish(err)
		}
	}
	if !ended {
		return lines.Finish(modelfile.EndsWithout("ENDATA"))
	}
	return lines.Finish(nil)
}

func readData(to cards, line []byte, words [][]byte) error {
	err := to.data(words)
	if err != nil {
		if fields, fits := mpsfile.SplitFixed(nil, line); fits && len(fields) > 0 && len(fields) != len(words) && to.data(fields) == nil {
			return nil
		}
	}
	return err
}
