package run

import (
	"context"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/lp"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/modeling/smps"
)

// ReadModel reads a model in the format that the file's name shows: LP, SMPS or else MPS.
func ReadModel(path string, options analysis.Options) (*Model, error) {
	switch {
	case smps.HasEnding(path):
		files, err := smps.Find(path, smps.Files{})
		if err != nil {
			return nil, err
		}
		return ReadStochastic(context.Background(), files, smps.Sample{}, options)
	case strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".lp"):
		return readWith(lp.ReadFile, path, options)
	}
	m, err := readWith(mps.ReadFile, path, options)
	if stoch := stochOf(path); err == nil && stoch != "" {
		m.Warnings = append(m.Warnings, path+" is the core of a stochastic program, and is solved alone, as one scenario; to solve the whole program, name "+stoch)
	}
	return m, err
}

// stochOf returns the stoch file whose core is the MPS file at path, if there is one.
func stochOf(path string) string {
	files, err := smps.Find(path, smps.Files{})
	if err != nil {
		return ""
	}
	if own, err := smps.Find(files.Stoch, smps.Files{}); err == nil && smps.HasEnding(own.Core) {
		return ""
	}
	return files.Stoch
}

// ReadStochastic reads a stochastic program in SMPS. The model is its deterministic equivalent, or that of a sample.
func ReadStochastic(ctx context.Context, files smps.Files, sample smps.Sample, options analysis.Options) (*Model, error) {
	m, err := readWith(func(string) (*modeling.Problem, []string, error) { return smps.ReadFiles(ctx, files, sample) }, files.Core, options)
	if err == nil {
		m.SMPS = files
	}
	return m, err
}

func readWith(read func(path string) (*modeling.Problem, []string, error), path string, options analysis.Options) (*Model, error) {
	j := job.New(nil, options)
	j.Progressf("Reading %s", path)
	stop := job.Clock(&j.Seconds.Build)
	p, warnings, err := read(path)
	if stop(); err != nil {
		return nil, err
	}
	j.Warn(warnings...)
	return newModel(j, p, path), nil
}
