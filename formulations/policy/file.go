package policy

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	input "github.com/recourse-alm/recourse/internal/input/table"
)

const (
	fileFormat = "recourse policy"
	// fileVersion is the newest version of the policy file.
	fileVersion   = 1
	mostFileBytes = 256 << 20
)

type fileHead struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type file struct {
	fileHead
	*Rule
}

// Write writes the policy file.
func (r *Rule) Write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(file{fileHead{fileFormat, fileVersion}, r})
}

// ReadFile reads a policy file.
func ReadFile(path string) (*Rule, error) {
	data, err := input.ReadFile(path, mostFileBytes)
	if err != nil {
		return nil, err
	}
	text, _, err := input.Decode(data, "")
	if err != nil {
		return nil, fault.Place{File: path}.Errorf("%v", err)
	}
	place := fault.Place{File: path}
	const remedy = "give a file written by recourse run --save-policy"
	var head fileHead
	var syntax *json.SyntaxError
	switch err := json.Unmarshal(text, &head); {
	case errors.As(err, &syntax):
		return nil, fault.Line(path, 1+bytes.Count(text[:syntax.Offset], []byte("\n"))).Errorf("this is not JSON (%v); %s", err, remedy)
	case err != nil || head.Format != fileFormat:
		return nil, place.Errorf("this is not a policy file; %s", remedy)
	case head.Version != fileVersion:
		return nil, place.Errorf("the file is of version %d, and this program reads version %d; install a newer recourse", head.Version, fileVersion)
	}
	whole, decoder := file{Rule: new(Rule)}, json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&whole); err != nil {
		return nil, place.Errorf("the policy is damaged (%v); %s", err, remedy)
	}
	if err := whole.validate(); err != nil {
		return nil, errors.Join(place.Errorf("the policy is damaged; %s", remedy), err)
	}
	return whole.Rule, nil
}

// validate reports whatever would keep a rule, which may have been edited, from being followed.
func (r *Rule) validate() error {
	var faults fault.List
	n := len(r.Assets)
	faults.Require(slices.Contains(kinds, r.Kind), "policy", "found %q, which is no kind of rule", r.Kind)
	faults.Require(len(r.Prices) == n, "prices", "there are %d for %d assets", len(r.Prices), n)
	faults.Require(len(r.Tilts) == 0 || len(r.Tilts) == n, "tilts", "there are %d for %d assets", len(r.Tilts), n)
	faults.Require(len(r.Times) > 1 && increasing(r.Times), "times", "they must run from today to the horizon")
	faults.Require(!r.Exact || r.Kind == Hold, "exact", "only a hold rule can be")
	faults.Require(r.Kind != Hold || len(r.Dates) == 1, "dates", "a hold rule has only today's")
	var times []float64
	for i, d := range r.Dates {
		times = append(times, d.Time)
		faults.Require(slices.Contains(r.Times, d.Time), fmt.Sprint("dates.", i, ".time"), "found %g, which is not one of the times", d.Time)
		r.validateDate(&faults, fmt.Sprint("dates.", i, "."), d)
	}
	faults.Require(len(times) > 0 && len(r.Times) > 0 && times[0] == r.Times[0] && increasing(times), "dates", "they must start today, and be in order")
	return faults.Err()
}

func (r *Rule) validateDate(faults *fault.List, key string, d Date) {
	const rounding = 1e-6
	n := len(r.Assets)
	amounts := func(values []float64) bool {
		return !slices.ContainsFunc(values, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 1) })
	}
	faults.Require(len(d.Levels) > 0 && increasing(d.Levels), key+"levels", "there must be at least one, and they must increase")
	faults.Require(len(d.Shares) == len(d.Levels), key+"shares", "there are %d rows for %d levels", len(d.Shares), len(d.Levels))
	for k, row := range d.Shares {
		at := fmt.Sprint(key, "shares.", k)
		if faults.Require(len(row) == n+1, at, "there are %d shares for %d assets and cash", len(row), n) {
			sum := floats.Sum(row)
			for i, share := range row {
				if slices.Contains(r.Swaps, i) {
					sum -= share
				}
			}
			// An exact purchase leaves out its costs, and may borrow.
			faults.Require(amounts(row[:n]) && (r.Exact || row[n] >= 0 && math.Abs(sum-1) < rounding), at, "they must be 0 or more, and sum to 1")
		}
	}
	faults.Require(d.Contributions == nil || len(d.Contributions) == len(d.Levels) && amounts(d.Contributions), key+"contributions", "there must be one for each level, of 0 or more")
	faults.Require(d.Pace == nil || *d.Pace >= 0 && *d.Pace <= 1, key+"pace", "it must be from 0 to 1")
	faults.Require(d.UsualMoves == nil && d.UsualPrices == nil || len(d.UsualMoves) == n && len(d.UsualPrices) == n && len(r.Tilts) > 0 && amounts(d.UsualMoves),
		key+"usual_moves", "usual prices, usual moves and tilts go together, with one of each for each asset")
}

func increasing(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] > values[i-1]) {
			return false
		}
	}
	return true
}
